package engine

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
)

// WorkDir returns the folder that the command's relative paths start from.
func (c *Call) WorkDir(s *mux.Session) string {
	switch {
	case c.Origin != nil && c.Origin.Session == nil && c.Origin.Dir != "":
		return c.Origin.Dir
	case c.Startup && c.Viewer != nil:
		return c.Viewer.Dir
	case s != nil:
		return s.Dir
	}
	return mux.UsableDir("")
}

// Absolute resolves a path from WorkDir.
func (c *Call) Absolute(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(c.WorkDir(c.To.Session), path)
}

// SpawnSpec reads what a new pane runs from the arguments, -c and -e.
func (c *Call) SpawnSpec() mux.Spawn {
	s := mux.Spawn{Args: c.Texts(), Dir: c.WorkDir(c.To.Session), Env: mux.ParseEnvironment(c.Values("e"))}
	if dir := c.ExpandText(c.Value("c")); dir != "" {
		s.Dir = c.Absolute(dir)
	}
	// As in tmux, `belay new myprogram` finds what the caller's shell would.
	_, pathGiven := s.Env["PATH"]
	callerHasPath := c.Origin != nil && c.Origin.Session == nil && c.Origin.Env.Get("PATH") != ""
	if !pathGiven && callerHasPath {
		s.Env["PATH"] = c.Origin.Env["PATH"]
	}
	return s
}

// NumberFlag reads a flag's value. what starts the error, as in "width too small".
func (c *Call) NumberFlag(flag, what string, least, most, byDefault int) (int, error) {
	if !c.Has(flag) {
		return byDefault, nil
	}
	n, err := option.ParseNumber(c.Value(flag), least, most)
	if err != nil {
		return 0, fmt.Errorf("%s %w", what, err)
	}
	return n, nil
}

// Portion reads a number of cells, or a percentage of whole.
func Portion(text, what string, whole int) (int, error) {
	digits, percent := strings.CutSuffix(text, "%")
	n, err := option.ParseNumber(digits, 0, math.MaxInt32)
	if err != nil {
		return 0, fmt.Errorf("%s %w", what, err)
	}
	if percent {
		n = whole * n / 100
	}
	return n, nil
}

// Adjustment reads the optional count of resize-pane and its kin.
func (c *Call) Adjustment() (int, error) {
	n, err := option.ParseNumber(cmp.Or(c.Arg(0), "1"), 1, math.MaxInt32)
	if err != nil {
		return 0, fmt.Errorf("adjustment %w", err)
	}
	return n, nil
}

// CommandsIn returns an argument that is commands, in braces or as a string.
func (c *Call) CommandsIn(a Arg) (List, error) {
	if a.IsBlock {
		return a.Block, nil
	}
	return c.Engine.Parse(a.Text, c.Context)
}

// PathArg returns an argument that names a file, as an absolute path or "-".
func (c *Call) PathArg(i int) string {
	if path := c.ExpandText(c.Arg(i)); path != "-" {
		return c.Absolute(path)
	}
	return "-"
}
