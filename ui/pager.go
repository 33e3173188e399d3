package ui

import (
	"fmt"
	"sort"
	"strings"

	"charm.land/bubbles/v2/viewport"
	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/belay/belay/socket"
)

// pager shows a command's output.
type pager struct {
	socket.Pager
	port      viewport.Model
	widest    int   // the columns of the longest line
	starts    []int // the first row of each line, once wrapped, and last the number of rows
	query     field
	searching bool // keys go to query
	found     int  // the line of the last match, or -1
	missing   bool // the search has found nothing
}

func newPager(content socket.Pager) *pager {
	p := &pager{Pager: content, port: viewport.New(), query: newField(""), found: -1}
	for _, line := range content.Lines {
		p.widest = max(p.widest, lipgloss.Width(line))
	}
	return p
}

func (*pager) refill(*socket.Dialog) bool { return false }

func (p *pager) update(msg tea.Msg) outcome {
	k, _ := msg.(keyMsg)
	if e, ok := msg.(mouseMsg); ok {
		const wheelRows = 3
		p.port.SetYOffset(p.port.YOffset() + map[string]int{"wheel-up": -wheelRows, "wheel-down": wheelRows}[e.kind])
		return outcome{}
	}
	if p.searching {
		p.searching = k.name != "Enter" && k.name != "Escape"
		if k.name == "Escape" {
			p.query.set("")
		}
		changed := p.query.edit(msg)
		if changed {
			p.found = p.lineAt(p.port.YOffset()) - 1
			p.find(1)
		}
		return outcome{}
	}
	switch k.name {
	case "q", "Escape", "Enter", "C-c", "C-g":
		return closed
	case "Up", "k", "C-p", "C-y":
		p.port.ScrollUp(1)
	case "Down", "j", "C-n", "C-e":
		p.port.ScrollDown(1)
	case "PPage", "b", "C-b", "M-v":
		p.port.PageUp()
	case "NPage", "Space", "C-f", "C-v":
		p.port.PageDown()
	case "C-u":
		p.port.HalfPageUp()
	case "C-d":
		p.port.HalfPageDown()
	case "g", "Home", "M-<":
		p.port.GotoTop()
	case "G", "End", "M->":
		p.port.GotoBottom()
	case "/", "?", "C-s", "C-r":
		p.query = newField("")
		p.searching = true
		p.missing = false
	case "n":
		p.find(1)
	case "N":
		p.find(-1)
	}
	return outcome{}
}

// lineAt returns the line that a wrapped row is part of.
func (p *pager) lineAt(row int) int { return sort.SearchInts(p.starts, row+1) - 1 }

// matches returns the columns of a line that the search finds, whatever their case.
func (p *pager) matches(line string) (found []lipgloss.Range) {
	text := strings.ToLower(ansi.Strip(line))
	query := strings.ToLower(p.query.value())
	x := 0
	for query != "" && strings.Contains(text, query) {
		before, after, _ := strings.Cut(text, query)
		from := x + lipgloss.Width(before)
		text = after
		x = from + lipgloss.Width(query)
		found = append(found, lipgloss.NewRange(from, x, lipgloss.NewStyle().Reverse(true)))
	}
	return found
}

// find scrolls to the next line that matches, down for 1 and up for -1, around the ends.
func (p *pager) find(step int) {
	n := len(p.Lines)
	p.missing = false
	at := p.found
	for range n {
		at = (at + step + 2*n) % n
		if len(p.matches(p.Lines[at])) > 0 {
			p.found = at
			p.port.SetYOffset(p.starts[at])
			return
		}
	}
	p.missing = p.query.value() != ""
}

func wrapped(line string, width int) []string {
	if lipgloss.Width(line) <= width {
		return []string{line}
	}
	return strings.Split(lipgloss.Wrap(line, width, ""), "\n")
}

func (p *pager) setWidth(width int) {
	var rows []string
	p.starts = []int{0}
	for _, line := range p.Lines {
		rows = append(rows, wrapped(line, width)...)
		p.starts = append(p.starts, len(rows))
	}
	p.port.SetWidth(width)
	p.port.SetContentLines(rows)
}

// visible returns the rows that show, with the matches marked.
func (p *pager) visible() []string {
	const mostMarks = 200 // each takes a pass over its line
	rows := strings.Split(p.port.View(), "\n")
	top := p.port.YOffset()
	for i := p.lineAt(top); i < len(p.Lines) && p.starts[i] < top+len(rows); i++ {
		if found := p.matches(p.Lines[i]); len(found) > 0 {
			marked := wrapped(lipgloss.StyleRanges(p.Lines[i], found[:min(len(found), mostMarks)]...), p.port.Width())
			copy(rows[max(p.starts[i]-top, 0):], marked[min(max(top-p.starts[i], 0), len(marked)):])
		}
	}
	return rows
}

func (p *pager) view(cols, rows int) socket.DialogView {
	const minWidth = 44
	_, _, width, _ := centred(cols, rows, max(p.widest+boxMargins, lipgloss.Width(p.Title)+8, minWidth), rows)
	if inner := max(width-boxMargins, 1); inner != p.port.Width() {
		p.setWidth(inner)
	}
	total := p.starts[len(p.Lines)]
	x, y, width, height := centred(cols, rows, width, total+2)
	p.port.SetHeight(max(height-2, 1))
	if p.AtEnd {
		p.AtEnd = false
		p.port.GotoBottom()
	}
	lines := p.visible()
	footer := legend(width-6, keyLabel{"/", "search"}, keyLabel{"q", "close"})
	if total > len(lines) {
		footer = faint(fmt.Sprintf("%d/%d  ", p.port.YOffset()+len(lines), total)) +
			legend(width-18, keyLabel{"↑↓", "scroll"}, keyLabel{"/", "search"}, keyLabel{"n", "next"}, keyLabel{"q", "close"})
	}
	var view socket.DialogView
	if p.searching {
		var cursor int
		footer, cursor = p.query.line(accent("/"), max(min(lipgloss.Width(p.query.value())+2, width/2), 2))
		view.Cursor = &socket.Layer{X: x + 3 + cursor, Y: y + len(lines) + 1}
	}
	if p.missing {
		footer += bold(" not found")
	}
	view.Layers = []socket.Layer{boxLayer(x, y, width, accent(p.Title), footer, lines)}
	return view
}
