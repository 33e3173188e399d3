package mux

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/term/vt"
)

// CommandMarks is when a pane's shell last made each mark of OSC 133.
type CommandMarks struct {
	Prompt, Start, End time.Time
	Running            bool
	HasStatus          bool
	Status             int
}

// Duration returns how long the last command took, or has taken.
func (c CommandMarks) Duration() time.Duration {
	if c.Running {
		return time.Since(c.Start)
	}
	return max(c.End.Sub(c.Start), 0)
}

// noteMark makes an event of a mark.
func (p *Pane) noteMark(body string) {
	marks := &p.Marks
	kind, rest, _ := strings.Cut(body, ";")
	e := Event{Pane: p}
	switch {
	case kind == "A" || kind == "N":
		marks.Prompt = time.Now()
		e.Kind = PaneShellPrompt
	case kind == "C" && marks.Running && vt.IsOwnMark(body): // exec's, after the shell's for the line that it typed
		return
	case kind == "C":
		*marks = CommandMarks{Prompt: marks.Prompt, Start: time.Now(), Running: true}
		e.Kind = PaneCommandStarted
	case kind != "D" && kind != "E", vt.IsOwnMark(body) && !marks.Running: // belay's hooks mark an empty line's end too
		return
	default:
		marks.End = time.Now()
		marks.Running = false
		marks.HasStatus = true
		marks.Status = markedStatus(rest)
		e.Kind = PaneCommandFinished
		e.Details = []Detail{number("command_status", marks.Status)}
		if !marks.Start.IsZero() {
			e.Details = append(e.Details, number("command_duration", int(marks.Duration().Seconds())))
		}
	}
	p.m.touchQuietly(p)
	p.m.NotifyIfWanted(e)
}

// markedStatus is 0 if the mark has none, and 255 if it has one that no process could.
func markedStatus(fields string) int {
	first, _, _ := strings.Cut(fields, ";")
	if first == "" || strings.Contains(first, "=") {
		return 0
	}
	n, err := strconv.ParseUint(first, 10, 8)
	if err != nil {
		return math.MaxUint8
	}
	return int(n)
}
