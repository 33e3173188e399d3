package mux

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/option"
)

// MaxName is the longest name of a session, window or buffer, in bytes.
const MaxName = 4096

// ErrLongName refuses a name past MaxName.
var ErrLongName = errors.New("name is too long: the limit is " + strconv.Itoa(MaxName) + " bytes")

// CleanName makes text fit to be a name: control characters are spelled out.
func CleanName(name string) (string, error) {
	if len(name) > MaxName {
		return "", ErrLongName
	}
	return script.Escape(name, ""), nil
}

// CleanSessionName also replaces what would be read as part of a target.
func CleanSessionName(name string) (string, error) {
	if name == "" {
		return "", fmt.Errorf("invalid session: %s", name)
	}
	return CleanName(asSessionName(name))
}

func asSessionName(name string) string { return strings.NewReplacer(":", "_", ".", "_").Replace(name) }

// CommandName returns the program's name in a command line.
func CommandName(line string) string {
	const maxLength = 256
	line = strings.TrimPrefix(line, `"`)
	line = strings.TrimPrefix(line, "exec ")
	line = strings.TrimLeft(line, " -") // a login shell's name starts with a dash
	name, _, _ := strings.Cut(line[:min(len(line), maxLength)], " ")
	name, _, _ = strings.Cut(name, `"`)
	if strings.HasPrefix(name, "/") {
		return filepath.Base(name)
	}
	return name
}

// Rename gives the window a name that stays.
func (w *Window) Rename(name string) {
	w.Options.SetText(option.AutomaticRename, "off")
	w.setName(name)
}

func (w *Window) setName(name string) {
	old := w.Name
	w.Name = name
	w.Touch()
	w.m.Notify(Event{Kind: WindowRenamed, Window: w, Details: nameDetails(old, name)})
}

// checkNameSoon checks the automatic name now, unless it just was, and once more after the
// output stops: a command's echo comes before the command has started.
func (w *Window) checkNameSoon() {
	w.nameStale = true
	if !w.nameCheck.Running() {
		w.checkName()
	}
}

// checkNameAfterFrame is for output, which may be an echo that should not wait for /proc.
func (w *Window) checkNameAfterFrame() {
	w.nameStale = true
	if !w.nameCheck.Running() {
		w.m.After(&w.nameCheck, time.Millisecond, w.checkName)
	}
}

// checkName looks at the foreground jobs of the active pane and of those with recent output, and
// then applies automatic-rename.
func (w *Window) checkName() {
	const interval = 400 * time.Millisecond
	if w.gone || len(w.Links) == 0 {
		return
	}
	if w.nameStale {
		w.m.After(&w.nameCheck, interval, w.checkName)
	}
	w.nameStale = false
	for _, p := range w.Panes {
		if p == w.Active || time.Since(p.Terminal.LastOutput()) < 3*interval {
			p.refreshForeground()
			p.refreshState()
		}
	}
	if !w.Options.On(option.AutomaticRename) {
		return
	}
	name, err := CleanName(w.m.Expand(w.Options.Text(option.AutomaticRenameFormat), w.Active.Target(), 0))
	if err == nil && name != w.Name {
		w.setName(name)
	}
}
