package mux

import (
	"fmt"
	"strconv"
	"strings"
)

// Flags are a client's flags, as attach-session -f sets them.
type Flags struct {
	ReadOnly, IgnoreSize, ActivePane, NoOutput, WaitExit bool
	NoDetachOnDestroy                                    bool
	Pause                                                bool // pause-after is set
	PauseAfter                                           int  // seconds
}

func (f *Flags) byName() map[string]*bool {
	return map[string]*bool{
		"read-only": &f.ReadOnly, "ignore-size": &f.IgnoreSize, "active-pane": &f.ActivePane,
		"no-output": &f.NoOutput, "wait-exit": &f.WaitExit, "pause-after": &f.Pause, "no-detach-on-destroy": &f.NoDetachOnDestroy,
	}
}

// SetFlags applies a list of flags, each of which a ! turns off.
func (c *Client) SetFlags(list string) error {
	for field := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		name, off := strings.CutPrefix(field, "!")
		name, seconds, _ := strings.Cut(name, "=")
		flag := c.byName()[name]
		if flag == nil {
			return fmt.Errorf("unknown client flag: %s", name)
		}
		*flag = !off
		if name == "pause-after" {
			c.PauseAfter, _ = strconv.Atoi(seconds)
		}
	}
	c.ReadOnly = c.ReadOnly || c.Restricted
	c.m.Changed = true
	return nil
}

// String returns the flags as SetFlags takes them.
func (f Flags) String() string {
	var names []string
	for _, name := range [...]string{"ignore-size", "no-detach-on-destroy", "no-output", "wait-exit", "pause-after", "read-only", "active-pane"} {
		if !*f.byName()[name] {
			continue
		}
		if name == "pause-after" {
			name += "=" + strconv.Itoa(f.PauseAfter)
		}
		names = append(names, name)
	}
	return strings.Join(names, ",")
}
