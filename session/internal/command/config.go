package command

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
)

func configCommands(host Host) []*engine.Command {
	return []*engine.Command{
		{
			Name: "source-file", Alias: "source", Summary: "Run the commands in files.", Example: "~/.belay.conf",
			Flags: []engine.Flag{
				{Name: "F", Help: "Expand formats in the paths."},
				{Name: "n", Help: "Only check them."},
				{Name: "q", Help: "Say nothing of a missing file."},
				{Name: "v", Help: "Print each command as it is parsed."},
				engine.PaneFlag,
			},
			Args: engine.Arity{Min: 1, Max: -1, Usage: "path ..."}, Target: engine.PaneTarget | engine.MayFail, Run: sourceFile,
		},
		{
			Name: "reload-config", Summary: "Read the config files that a new server would.",
			Traits: engine.BelayOnly, Run: func(c *engine.Call) error { return reloadConfig(c, host.FindConfig()) },
		},
	}
}

func sourceFile(c *engine.Call) error {
	var failed bool
	for _, name := range c.Texts() {
		if c.Has("F") {
			name = c.Expand(name)
		}
		paths := matchingPaths(c, name)
		if paths == nil && !c.Has("q") {
			c.Report(fmt.Errorf("%s: %s", "No such file or directory", name), c.Line)
			failed = true
		}
		for _, path := range paths {
			err := sourcePath(c, path)
			if errors.Is(err, engine.ErrTooDeep) || errors.Is(err, engine.ErrCancelled) {
				return err
			}
			if err != nil {
				c.Report(err, c.Line)
				failed = true
			}
		}
	}
	if failed {
		return engine.ErrReported
	}
	return nil
}

// matchingPaths returns the files that an argument of source-file stands for, or nil.
func matchingPaths(c *engine.Call, name string) []string {
	if name == "-" {
		return []string{name}
	}
	// A path that names a file is that file, even if it looks like a pattern.
	paths, _ := filepath.Glob(globEscaper().Replace(c.Absolute(name)))
	if paths == nil {
		paths, _ = filepath.Glob(c.Absolute(name))
	}
	if paths == nil && c.ViaClient() && strings.Contains(name, "/fd/") {
		return []string{name} // it exists only in the client
	}
	return paths
}

func reloadConfig(c *engine.Call, files []string) error {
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
func sourcePath(c *engine.Call, path string) error {
	data, err := c.ReadFile(path, engine.MaxConfig)
	if err != nil {
		return err
	}
	outer, verbose := c.File, c.Verbose
	defer func() { c.File, c.Verbose = outer, verbose }()
	c.File = path
	c.Verbose = verbose || c.Has("v")
	if c.Has("t") && c.To.Valid() {
		c.Current = c.To
	}
	env := c.Engine.ParseEnv(c.ScopeOf(c.Engine.DefaultTarget(c.Context, false)), c.Has("n"))
	source, faults := script.Parse(script.Decode(data), fileEnv{env, c.Task})
	// Each line is compiled when its turn comes, so it may use an alias from a line above.
	for _, line := range source {
		// The parser's faults are reported in the order of the file, among those of the commands.
		earlier := 0
		for earlier < len(faults) && faults[earlier].Line < line[0].Line {
			earlier++
		}
		if err := reportFaults(c, faults[:earlier]); err != nil {
			return err
		}
		faults = faults[earlier:]
		list, err := engine.FirstFault(c.Engine.Compiler().Compile(script.Script{line}))
		var fault script.Error
		if errors.As(err, &fault) {
			c.Report(fault, fault.Line)
		} else if c.Verbose {
			c.Print(fmt.Sprintf("%s:%d: %s", path, line[0].Line, list))
		}
		if !c.Has("n") {
			if err := c.RunNested(list); err != nil {
				return err
			}
		}
	}
	return reportFaults(c, faults)
}

// reportFaults gives others their turn between any two, and afterwards.
func reportFaults(c *engine.Call, faults []script.Error) error {
	for _, fault := range faults {
		if err := c.GiveWay(); err != nil {
			return err
		}
		c.Report(fault, fault.Line)
	}
	return c.GiveWay()
}

// fileEnv lets other things run while a long file is parsed.
type fileEnv struct {
	script.Env
	task *engine.Task
}

func (e fileEnv) Pause() (goOn bool) { return e.task.StillWanted() }

// Configure runs the server's first config files, for the client that started it.
func Configure(e *engine.Engine, paths []string, by *mux.Client, done func()) {
	command, _ := e.Commands.Find("source-file")
	var list engine.List
	for _, path := range paths {
		list = append(list, []engine.Invocation{{Command: command, Words: []engine.Arg{{Text: path}}}})
	}
	e.Run(engine.Context{Viewer: by, Startup: true}, list, func(*engine.Task) { done() })
}
