package command

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
)

func sourceCommands(host Host) []*Command {
	return []*Command{
		{
			Name: "source-file", Alias: "source", Summary: "Run the commands in files.", Example: "~/.belay.conf",
			Flags: []Flag{
				{Name: "F", Help: "Expand formats in the paths."},
				{Name: "n", Help: "Only check them."},
				{Name: "q", Help: "Say nothing of a missing file."},
				{Name: "v", Help: "Print each command as it is parsed."},
				paneFlag,
			},
			Args: Arity{Min: 1, Max: -1, Usage: "path ..."}, Target: PaneTarget | MayFail, Run: sourceFile,
		},
		{
			Name: "reload-config", Summary: "Read the config files that a new server would.",
			Traits: Own, Run: func(c *Call) error { return reloadConfig(c, host.FindConfig()) },
		},
	}
}

func sourceFile(c *Call) error {
	var failed bool
	for _, name := range c.Texts() {
		if c.Has("F") {
			name = c.Expand(name)
		}
		paths := []string{name}
		if name != "-" {
			// A path that names a file is that file, even if it looks like a pattern.
			paths, _ = filepath.Glob(globEscaper().Replace(c.absolute(name)))
			if paths == nil {
				paths, _ = filepath.Glob(c.absolute(name))
			}
			if paths == nil && c.viaClient() && strings.Contains(name, "/fd/") {
				paths = []string{name} // it exists only in the client
			}
		}
		if paths == nil && !c.Has("q") {
			c.report(fmt.Errorf("%s: No such file or directory", name), c.Line)
			failed = true
		}
		for _, path := range paths {
			if err := sourcePath(c, path); errors.Is(err, errTooDeep) || errors.Is(err, errCancelled) {
				return err
			} else if err != nil {
				c.report(err, c.Line)
				failed = true
			}
		}
	}
	if failed {
		return errReported
	}
	return nil
}

func reloadConfig(c *Call, files []string) error {
	c.Model.ConfigFiles = files
	c.Model.Touch()
	if len(c.Model.ConfigFiles) == 0 {
		return errors.New("there is no config; write one in ~/.config/belay/belay.conf")
	}
	for _, path := range c.Model.ConfigFiles {
		if err := sourcePath(c, path); err != nil {
			return err
		}
	}
	if c.Origin != nil && c.Origin.Draws() && c.Status == 0 {
		c.Origin.Say("Read " + strings.Join(c.Model.ConfigFiles, ", "))
	}
	return nil
}

func globEscaper() *strings.Replacer {
	return strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`)
}

// sourcePath runs a config file's sound lines, and reports the others.
func sourcePath(c *Call, path string) error {
	data, err := c.readFile(path, maxConfig)
	if err != nil {
		return err
	}
	outer := c.File
	defer func() { c.File = outer }()
	c.File = path
	if c.Has("t") && c.To.Valid() {
		c.Current = c.To
	}
	env := c.Engine.ParseEnv(c.scopeOf(c.Engine.defaultTarget(c.Context, false)), c.Has("n"))
	source, faults := script.Parse(script.Decode(data), fileEnv{env, c.Task})
	// Each line is compiled when its turn comes, so it may use an alias from a line above.
	for _, line := range source {
		earlier := 0
		for earlier < len(faults) && faults[earlier].Line < line[0].Line {
			earlier++
		}
		if err := reportFaults(c, faults[:earlier]); err != nil {
			return err
		}
		faults = faults[earlier:]
		list, err := firstFault(c.Engine.Compiler().Compile(script.Script{line}))
		if fault := (script.Error{}); errors.As(err, &fault) {
			c.report(fault, fault.Line)
		} else if c.Has("v") {
			c.Print(fmt.Sprintf("%s:%d: %s", path, line[0].Line, list))
		}
		if !c.Has("n") {
			if err := c.runNested(list); err != nil {
				return err
			}
		}
	}
	return reportFaults(c, faults)
}

// reportFaults gives others their turn between any two, and afterwards.
func reportFaults(c *Call, faults []script.Error) error {
	for _, fault := range faults {
		if err := c.giveWay(); err != nil {
			return err
		}
		c.report(fault, fault.Line)
	}
	return c.giveWay()
}

// fileEnv lets other things run while a long file is parsed.
type fileEnv struct {
	script.Env
	task *Task
}

func (e fileEnv) Pause() (goOn bool) { return e.task.stillWanted() }

// Configure runs the server's first config files, for the client that started it.
func Configure(e *Engine, paths []string, by *mux.Client, done func()) {
	command, _ := e.Commands.Find("source-file")
	var list List
	for _, path := range paths {
		list = append(list, []Invocation{{Command: command, Words: []Arg{{Text: path}}}})
	}
	e.Run(Context{Viewer: by, Startup: true}, list, func(*Task) { done() })
}
