package command

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/job"
	"github.com/belay/belay/session/internal/keeper"
	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/script"
)

// maxConfig is the most bytes in a config file.
const maxConfig = 16 << 20

var backgroundFlag = Flag{"b", "", "Do not wait for it."}

var shellCommands = []*Command{
	{
		Name: "run-shell", Alias: "run", Summary: "Run a shell command without a pane, and show its output.", Example: "-b 'make >build.log'",
		Flags: []Flag{
			backgroundFlag,
			{"C", "", "It is a belay command."},
			{"E", "", "Show its standard error too."},
			dirFlag,
			{"d", "delay", "Wait this many seconds first."},
			paneFlag,
		},
		Args: Arity{0, 1, "[shell-command]"}, Target: PaneTarget | MayFail, Run: runShell,
	},
	{
		Name: "if-shell", Alias: "if", Summary: "Run one command if a shell command succeeds, else another.", Example: "'test -e ~/.local.conf' 'source ~/.local.conf'",
		Flags: []Flag{backgroundFlag, {"F", "", "The test is a format, which succeeds unless it is empty or 0."}, paneFlag},
		Args:  Arity{2, 3, "shell-command command [command]"}, Target: PaneTarget | MayFail, Run: ifShell,
	},
	{
		Name: "source-file", Alias: "source", Summary: "Run the commands in files.", Example: "~/.belay.conf",
		Flags: []Flag{
			{"F", "", "Expand formats in the paths."},
			{"n", "", "Only check them."},
			{"q", "", "Say nothing of a missing file."},
			{"v", "", "Print each command as it is parsed."},
			paneFlag,
		},
		Args: Arity{1, -1, "path ..."}, Target: PaneTarget | MayFail, Run: sourceFile,
	},
	{
		Name: "wait-for", Alias: "wait", Summary: "Wait until a channel is signalled.", Example: "build-done",
		Flags: []Flag{{"L", "", "Lock it, after waiting for its holder."}, {"S", "", "Signal it."}, {"U", "", "Unlock it."}},
		Args:  Arity{1, 1, "channel"}, Run: waitFor,
	},
}

// maybeInBackground runs work in this task, or with -b in one of its own.
func (c *Call) maybeInBackground(work func(*Call) error) error {
	if !c.Has("b") {
		return work(c)
	}
	c.detach(work)
	return nil
}

// detach runs work for the same command in a task of its own.
func (c *Call) detach(work func(*Call) error) {
	c.background(func(t *Task) error {
		own := *c
		own.Task = t
		return work(&own)
	})
}

func (c *Call) jobSpec() job.Spec {
	spec := job.Spec{Command: c.Expand(c.Arg(0)), Dir: c.workDir(c.To.Session)}
	if c.Has("c") {
		spec.Dir = c.absolute(c.expandText(c.Value("c")))
	}
	return spec
}

// runJob runs a shell command, and waits for it.
func (c *Call) runJob(spec job.Spec) (exit keeper.Exit, err error) {
	waitErr := c.Await(func(wake func()) {
		if err = c.StartJob(spec, c.To.Session, false, func(r job.Result) { exit = keeper.ExitOf(r); wake() }); err != nil {
			err = fmt.Errorf("failed to run command: %s: %w", spec.Command, err)
			wake()
		}
	})
	return exit, cmp.Or(waitErr, err)
}

func runShell(c *Call) error {
	seconds, err := strconv.ParseFloat(c.ValueOr("d", "0"), 64)
	if err != nil || math.IsNaN(seconds) {
		return fmt.Errorf("invalid delay time: %s", c.Value("d"))
	}
	spec := c.jobSpec()
	return c.maybeInBackground(func(c *Call) error {
		if c.Has("d") || c.Has("b") && c.Has("C") {
			if err := c.Sleep(time.Duration(min(seconds, 1e9) * float64(time.Second))); err != nil {
				return err
			}
			if seconds >= 0.01 {
				c.depth = 0 // a command that runs itself after a pause is a timer, not a runaway
			}
		}
		switch {
		case len(c.Words) == 0:
			return nil
		case !c.Has("C"):
			return c.runShowing(spec)
		case c.Words[0].IsBlock:
			return c.nested(c.Words[0].Block)
		}
		list, err := c.Parse(spec.Command, c.Context)
		if err != nil {
			return err
		}
		return c.nested(list)
	})
}

func (c *Call) runShowing(spec job.Spec) error {
	var output job.Output
	if spec.Stdout = &output; c.Has("E") {
		spec.Stderr = &output
	}
	exit, err := c.runJob(spec)
	if err != nil {
		return err
	}
	text := output.String()
	if text != "" && !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	if exit.Signal != 0 {
		text += fmt.Sprintf("'%s' terminated by signal %d\n", spec.Command, exit.Signal)
	} else if exit.Status != 0 {
		text += fmt.Sprintf("'%s' returned %d\n", spec.Command, exit.Status)
	}
	switch c.Status = cmp.Or(exit.Code(), c.Status); {
	case text == "":
	case c.Startup, c.Origin != nil && c.Origin.Draws() && !c.Has("t"):
		c.Write(text)
	case c.To.Valid():
		c.To.Pane.View(text)
	default:
		c.Write(text)
	}
	return nil
}

func ifShell(c *Call) error {
	spec := c.jobSpec()
	branch := func(c *Call, succeeded bool) error {
		i := 2
		if succeeded {
			i = 1
		}
		if i >= len(c.Words) {
			return nil
		}
		list, err := c.commands(c.Words[i])
		if err != nil {
			return err
		}
		return c.nested(list)
	}
	if c.Has("F") {
		return branch(c, spec.Command != "" && spec.Command[0] != '0')
	}
	return c.maybeInBackground(func(c *Call) error {
		exit, err := c.runJob(spec)
		if err != nil {
			return err
		}
		return branch(c, exit.Code() == 0)
	})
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
			if paths, _ = filepath.Glob(globEscaper().Replace(c.absolute(name))); paths == nil {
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
			if err := c.source(path); errors.Is(err, errTooDeep) || errors.Is(err, errCancelled) {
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

func globEscaper() *strings.Replacer {
	return strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`)
}

// source runs a config file's sound lines, and reports the others.
func (c *Call) source(path string) error {
	data, err := c.readFile(path, maxConfig)
	if err != nil {
		return err
	}
	outer := c.File
	defer func() { c.File = outer }()
	if c.File = path; c.Has("t") && c.To.Valid() {
		c.Current = c.To
	}
	source, faults := script.Parse(script.Decode(data), parseEnv{c.Engine, c.scopeOf(c.current(c.Context, false)), c.Has("n")})
	// Each line is compiled when its turn comes, so it may use an alias from a line above.
	for _, line := range source {
		for ; len(faults) > 0 && faults[0].Line < line[0].Line; faults = faults[1:] {
			c.report(faults[0], faults[0].Line)
		}
		list, err := first(c.Compiler().Compile(script.Script{line}))
		if fault := (script.Error{}); errors.As(err, &fault) {
			c.report(fault, fault.Line)
		} else if c.Has("v") {
			c.Print(fmt.Sprintf("%s:%d: %s", path, line[0].Line, list))
		}
		if !c.Has("n") {
			if err := c.nested(list); err != nil {
				return err
			}
		}
	}
	for _, fault := range faults {
		c.report(fault, fault.Line)
	}
	return nil
}

// Configure runs the server's first config files, for the client that started it.
func (e *Engine) Configure(paths []string, by *mux.Client, done func()) {
	command, _ := e.Commands.Find("source-file")
	var list List
	for _, path := range paths {
		list = append(list, []Invocation{{Command: command, Words: []Arg{{Text: path}}}})
	}
	e.Run(Context{Viewer: by, Startup: true}, list, func(*Task) { done() })
}

// channel is who waits on a channel of wait-for. Its state is in the model.
type channel struct{ signal, lock []*func() }

func waitFor(c *Call) error {
	name := c.Arg(0)
	state, waiting := c.Channels[name], cmp.Or(c.waiters[name], new(channel))
	var queue *[]*func()
	switch {
	case c.Has("S"):
		state.Signalled = len(waiting.signal) == 0
		for _, wake := range waiting.signal {
			(*wake)()
		}
		waiting.signal = nil
	case c.Has("U") && !state.Locked:
		return fmt.Errorf("channel %s not locked", name)
	case c.Has("U"):
		if state.Locked = len(waiting.lock) > 0; state.Locked {
			(*waiting.lock[0])()
			waiting.lock = waiting.lock[1:]
		}
	case c.Has("L") && !state.Locked:
		state.Locked = true
	case c.Has("L"):
		queue = &waiting.lock
	case state.Signalled:
		state.Signalled = false
	default:
		queue = &waiting.signal
	}
	if c.Channels[name] = state; state == (mux.Channel{}) {
		delete(c.Channels, name)
	}
	if c.Touch(); queue == nil {
		return nil
	}
	var wake func()
	*queue, c.waiters[name] = append(*queue, &wake), waiting
	defer func() {
		if *queue = slices.DeleteFunc(*queue, func(w *func()) bool { return w == &wake }); len(waiting.signal)+len(waiting.lock) == 0 && c.waiters[name] == waiting {
			delete(c.waiters, name)
		}
	}()
	return c.Await(func(w func()) { wake = w })
}
