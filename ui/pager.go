package ui

import (
	"fmt"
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
	widest    int
	wrapped   []string
	query     field
	searching bool
	found     int // the row of the last match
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
		p.port.SetYOffset(p.port.YOffset() + map[string]int{"wheel-up": -3, "wheel-down": 3}[e.kind])
		return outcome{}
	}
	if p.searching {
		if p.searching = k.name != "Enter" && k.name != "Escape"; k.name == "Escape" {
			p.query.set("")
		}
		if p.query.edit(msg) {
			p.found = p.port.YOffset() - 1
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
		p.searching, p.query = true, newField("")
	case "n":
		p.find(1)
	case "N":
		p.find(-1)
	}
	return outcome{}
}

func (p *pager) matches(line string) bool {
	return p.query.Value() != "" && strings.Contains(strings.ToLower(ansi.Strip(line)), strings.ToLower(p.query.Value()))
}

func (p *pager) find(step int) {
	n := len(p.wrapped)
	for tries, at := 0, p.found; tries < n; tries++ {
		if at = (at + step + 2*n) % n; p.matches(p.wrapped[at]) {
			p.found = at
			p.port.SetYOffset(at)
			return
		}
	}
}

func (p *pager) view(cols, rows int) socket.DialogView {
	_, _, width, _ := centred(cols, rows, max(p.widest+4, lipgloss.Width(p.Title)+8, 44), rows)
	if inner := max(width-4, 1); inner != p.port.Width() {
		p.wrapped = strings.Split(lipgloss.Wrap(strings.Join(p.Lines, "\n"), inner, ""), "\n")
		p.port.SetWidth(inner)
		p.port.SetContentLines(p.wrapped)
	}
	x, y, width, height := centred(cols, rows, width, len(p.wrapped)+2)
	p.port.SetHeight(max(height-2, 1))
	lines := strings.Split(p.port.View(), "\n")
	for i, line := range lines {
		if p.matches(line) {
			lines[i] = styled("\x1b[7m", ansi.Strip(line))
		}
	}
	footer := legend(width-6, [2]string{"/", "search"}, [2]string{"q", "close"})
	if len(p.wrapped) > len(lines) {
		footer = faint(fmt.Sprintf("%d/%d  ", p.port.YOffset()+len(lines), len(p.wrapped))) + footer
	}
	var view socket.DialogView
	if p.searching {
		var cursor int
		footer, cursor = p.query.line(accent("/"), max(width/2, 2))
		view.Cursor = &socket.Layer{X: x + 3 + cursor, Y: y + len(lines) + 1}
	}
	view.Layers = []socket.Layer{box(x, y, width, accent(p.Title), footer, lines)}
	return view
}
