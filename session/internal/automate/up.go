package automate

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/automate/workspace"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/sys/job"
)

// maxWorkspace is the most bytes of a workspace file.
const maxWorkspace = 1 << 20

// workspaceFiles are the names that are tried in a folder, in this order.
var workspaceFiles = []string{".belay.yaml", ".belay.yml", ".belay.json", ".tmuxp.yaml", ".tmuxp.yml", ".tmuxp.json"}

// workspacePath returns the file that up was given, or the workspace file in the folder that it was given.
func workspacePath(c *engine.Call) (string, error) {
	path := c.Absolute(c.Arg(0))
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return path, nil //nolint:nilerr // reading it says what is wrong
	}
	for _, name := range workspaceFiles {
		if _, err := os.Stat(filepath.Join(path, name)); err == nil {
			return filepath.Join(path, name), nil
		}
	}
	return "", fmt.Errorf("there is no .belay.yaml or .tmuxp.yaml in %s; name a workspace file", path)
}

// buildWorkspace is the up command. A session that has the workspace's name already is only shown.
func buildWorkspace(c *engine.Call) error {
	patience, err := durationFlag(c, "timeout", shellStartTime)
	if err != nil {
		return err
	}
	path, err := workspacePath(c)
	if err != nil {
		return err
	}
	data, err := c.ReadFile(path, maxWorkspace)
	if err != nil {
		return err
	}
	env := c.Model.Global.Env
	if c.Origin != nil {
		env = c.Origin.Env
	}
	plan, err := workspace.Parse(script.Decode(data), filepath.Dir(path), func(name string) (string, bool) {
		v, ok := env[name]
		return v.Value, ok
	})
	if err == nil {
		err = checkWorkspace(plan)
	}
	if err != nil {
		return fmt.Errorf("%s:%w", path, err)
	}
	show, err := howToShow(c)
	if err != nil {
		return err
	}
	if c.Model.SessionNamed(plan.Name) == nil && len(plan.BeforeScript.Args) > 0 {
		if err := runBeforeScript(c, plan, env); err != nil {
			return fmt.Errorf("%s:%d: %w", path, plan.BeforeScript.Line, err)
		}
	}
	s := c.Model.SessionNamed(plan.Name)
	if s == nil {
		if err := checkPaneFolders(plan); err != nil {
			return fmt.Errorf("%s:%w", path, err)
		}
		b := builder{call: c, plan: plan, patience: patience}
		if s, err = b.build(); err != nil {
			s.Kill()
			if fault := (workspace.Error{}); errors.As(err, &fault) {
				return fmt.Errorf("%s:%w", path, err)
			}
			return err
		}
	}
	c.Current = s.Target()
	return show(s)
}

// runBeforeScript runs it in the session's folder with the caller's environment, and prints its output.
func runBeforeScript(c *engine.Call, plan *workspace.Session, env mux.Environment) error {
	if err := checkFolder(plan.Dir); err != nil {
		return err
	}
	words := []string{"exec"}
	for _, arg := range plan.BeforeScript.Args {
		words = append(words, shell.Posix.Quote(arg))
	}
	var output job.Output
	exit, err := c.RunJob(job.Spec{Command: strings.Join(words, " "), Dir: plan.Dir, Env: env.List(), Stdout: &output, Stderr: &output}, nil)
	if err != nil {
		return err
	}
	c.Write(output.String())
	if exit.Code() != 0 {
		return fmt.Errorf("before_script ended with status %d, so no session was built", exit.Code())
	}
	return nil
}

// howToShow returns what brings the session before the user, or why nothing could.
func howToShow(c *engine.Call) (func(*mux.Session) error, error) {
	if c.Has("d") || c.Origin == nil {
		return func(*mux.Session) error { return nil }, nil
	}
	if c.Origin.Session == nil && c.Model.HomePane(c.Origin) != nil && c.Peer != nil {
		return func(s *mux.Session) error { return c.RunWords("switch-client", "-t", s.Ref()) }, nil
	}
	if err := c.CanAttach(nil); err != nil {
		return nil, fmt.Errorf("%w\nbelay up -d builds the session without attaching", err)
	}
	return func(s *mux.Session) error { return c.Attach(s.Target(), false, false) }, nil
}

// optionValue returns a workspace's value as set-option takes it.
func optionValue(s workspace.Setting) string {
	d, _, err := option.Find(s.Name)
	if err != nil || d.Kind != option.Flag && d.Kind != option.Choice {
		return s.Value
	}
	switch {
	case strings.EqualFold(s.Value, "true"):
		return "on"
	case strings.EqualFold(s.Value, "false"):
		return "off"
	}
	return s.Value
}

// checkWorkspace returns the first thing that would fail half way. It also cleans the plan's name.
func checkWorkspace(plan *workspace.Session) (err error) {
	fault := func(line int, problem error) {
		if problem != nil && err == nil {
			err = workspace.Error{Line: line, Message: strings.ReplaceAll(problem.Error(), "\n", "; ")}
		}
	}
	name, problem := mux.CleanSessionName(plan.Name)
	fault(1, problem)
	plan.Name = name
	settings := slices.Concat(plan.Options, plan.GlobalOptions)
	for _, w := range plan.Windows {
		settings = slices.Concat(settings, w.Options, w.OptionsAfter)
		if _, preset := layout.FindPreset(w.Layout.Value); !preset && w.Layout.Value != "" {
			if _, problem := layout.Parse(w.Layout.Value, make([]int, len(w.Panes))); problem != nil {
				fault(w.Layout.Line, engine.Suggest(fmt.Errorf("%w: %s", problem, w.Layout.Value), w.Layout.Value, layout.Presets))
			}
		}
	}
	for _, s := range settings {
		d, _, problem := engine.FindOption(s.Name)
		if problem == nil && !d.Array {
			_, problem = d.Normalize(optionValue(s))
		}
		fault(s.Line, problem)
	}
	return err
}

// checkPaneFolders is apart from checkWorkspace because before_script may make them.
func checkPaneFolders(plan *workspace.Session) error {
	for _, w := range plan.Windows {
		for _, p := range w.Panes {
			if err := checkFolder(p.Dir); err != nil {
				return workspace.Error{Line: max(p.Line, w.Line), Message: err.Error()}
			}
		}
	}
	return nil
}

func checkFolder(dir string) error {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return fmt.Errorf("start_directory %s is not a folder", dir)
	}
	return nil
}
