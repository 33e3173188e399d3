package command

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/belay/belay/session/internal/cell"
	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/terminal"
	"github.com/belay/belay/session/internal/vt"
)

// candidate is a line that matches, at least if its part from typed on is output.
type candidate struct {
	text     string
	typed    int
	finished bool
}

// matcher looks for a line. Its tap runs on the pane's reader.
type matcher struct {
	re          *regexp.Regexp
	lines       vt.Transcript
	mu          sync.Mutex
	found       []candidate
	watchScreen bool // what shows counts, not only what is printed
}

func (m *matcher) consider(text []byte, typed int, finished bool) {
	const most = 64
	if len(m.found) < most && (m.re.Match(text) || m.re.Match(text[:typed]) || m.re.Match(bytes.TrimRight(text, " "))) && (finished || len(text) > 0) {
		if c := (candidate{string(text), typed, finished}); !slices.Contains(m.found, c) {
			m.found = append(m.found, c)
		}
	}
}

// scan considers the logical lines of a snapshot, from a place up to row end.
func (m *matcher) scan(s *vt.Snapshot, y, x, end int) {
	var text []byte
	typed := -1
	for ; y < end; y, x = y+1, 0 {
		line := s.Line(y)
		for ; x < line.Extent(s.Cols); x++ {
			if typed < 0 && line.At(x).Style().Attr()&cell.Typed != 0 {
				typed = len(text)
			}
			text = line.Table.AppendText(text, line.At(x).Char())
		}
		if line.Wrapped && y+1 < end {
			continue
		}
		if typed < 0 {
			typed = len(text)
		} else if s.Line(y+1).Marks&vt.OutputMark != 0 {
			text = text[:typed] // it was run, so it was a command line
		}
		m.consider(text, typed, y < s.HistoryRows+s.CursorY)
		text, typed = text[:0], -1
	}
}

// result returns the first line that matches by something other than a command line.
func (m *matcher) result(p *mux.Pane) (string, bool) {
	m.mu.Lock()
	found := m.found
	m.found = nil
	m.mu.Unlock()
	for _, c := range found {
		text, rest := c.text, c.text[c.typed:]
		// Keys sent before a shell is ready are echoed by the terminal, with no mark at all.
		if rest != "" && (p.Typed.Explains(rest) || !c.finished && p.Typed.Started(rest)) {
			text = text[:c.typed]
		} else if p.Hooked && p.Typed.Ahead(text) {
			continue
		}
		if trimmed := strings.TrimRight(text, " "); m.re.MatchString(text) || m.re.MatchString(trimmed) {
			return trimmed, true
		}
	}
	return "", false
}

// awaitLine returns the first line that matches. look considers what the terminal
// holds at the start.
func (t *Task) awaitLine(p *mux.Pane, re *regexp.Regexp, deadline time.Time, look func(*matcher, *vt.Terminal)) (line string, err error) {
	m := &matcher{re: re}
	m.lines = vt.Transcript{MaxLine: 1 << 20, Line: func(text []byte, typed int) { m.consider(text, typed, true) }}
	m.lines.Replaced = func(text []byte, typed int) { m.consider(text, typed, false) }
	tap := &terminal.Tap{Output: func(data []byte, _ *vt.Terminal) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.lines.Write(data)
		text, typed := m.lines.Pending()
		m.consider(text, typed, false)
	}}
	p.Terminal.AddTap(tap, func(screen *vt.Terminal) { look(m, screen) })
	defer p.Terminal.RemoveTap(tap)
	err = t.until(p, deadline, func() (found bool, _ time.Duration, _ error) {
		// A full-screen program's rows exist only on the screen, not in the order that it wrote them.
		p.Terminal.View(func(screen *vt.Terminal) {
			if screen.OnAlt && m.watchScreen {
				m.scanScreen(screen)
			}
		})
		if line, found = m.result(p); !found && ended(p) != nil {
			return false, 0, fmt.Errorf("pane %s closed before it showed %s", p.Ref(), re)
		}
		return found, 0, nil
	})
	return line, err
}

func (m *matcher) scanScreen(screen *vt.Terminal) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.watchScreen = true
	m.scan(screen.Snapshot(vt.ScreenOnly), 0, 0, screen.Rows)
}

// lookAtScreen is for awaitLine: what shows now counts, and the line at the cursor goes on.
func lookAtScreen(m *matcher, screen *vt.Terminal) {
	m.scanScreen(screen)
	m.lines.Start(screen.CommandLine())
}
