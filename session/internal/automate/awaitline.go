package automate

import (
	"bytes"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/term/vt"
)

// matchIn returns where an expression matches a line, with or without its trailing spaces.
func matchIn(re *pattern.Matcher, text []byte) (start int, found bool) {
	start, found = re.Find(text)
	if trimmed := bytes.TrimRight(text, " "); !found && len(trimmed) < len(text) {
		return re.Find(trimmed)
	}
	return start, found
}

// awaitLine returns the first line of output that matches. begun is told from where it looks.
func awaitLine(
	t *engine.Task, p *mux.Pane, expr *pattern.Compiled, deadline time.Time, start terminal.Start, begun func(vt.Position),
) (string, error) {
	re := t.Model.MatchTime.Matcher(expr)
	var first atomic.Pointer[string] // the pane's reader sets it
	lines := &terminal.Lines{Line: func(text []byte, _ terminal.Ending) {
		if first.Load() != nil {
			return
		}
		if _, found := matchIn(re, text); found {
			first.Store(new(string(bytes.TrimRight(text, " "))))
		}
	}}
	if since := start.Since; since == nil {
		begun(p.Terminal.AddLines(lines, start))
	} else {
		begun(*since)
		release := p.KeepHistory()
		stillLooking := func() bool {
			return first.Load() == nil && re.Renew() == nil && t.StillWanted() && time.Now().Before(deadline)
		}
		rest := p.Terminal.ReadHistory(lines, *since, stillLooking)
		if stillLooking() {
			p.Terminal.AddLines(lines, terminal.Start{Since: &rest})
		}
		release()
	}
	defer p.Terminal.RemoveLines(lines)
	err := awaitPane(t, p, deadline, func() (bool, time.Duration, error) {
		if !start.New {
			p.Terminal.ReadAlternate(lines)
		}
		if first.Load() != nil {
			return true, 0, nil
		}
		if err := re.Renew(); err != nil {
			return false, 0, err
		}
		if outputEnded(p) {
			return false, 0, fmt.Errorf("pane %s closed before it showed %s", p.Ref(), re)
		}
		return false, 0, nil
	})
	if err != nil {
		return "", err
	}
	return *first.Load(), nil
}
