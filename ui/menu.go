package ui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"

	"github.com/belay/belay/socket"
)

// The parts of socket.Menu's Border.
const (
	across = iota
	upright
	topLeft
	topRight
	bottomLeft
	bottomRight
	middleLeft
	middleRight
	borderParts
)

// menu is a box of items, one of which is chosen by its key, Enter or the mouse. An item
// without text is a line across. Selected is negative while none is.
type menu struct {
	socket.Menu
	shown socket.Layer // as it was last drawn
	top   int          // the first item on the screen
	moved bool         // the mouse has, since the menu opened
}

func newMenu(content socket.Menu) *menu {
	m := &menu{Menu: content}
	m.Border = append(m.Border, make([]string, borderParts)...) // so that every part has an entry
	if m.Selected >= 0 && !m.usable(m.Selected) {
		m.step(1)
	}
	return m
}

func (*menu) refill(*socket.Dialog) bool { return false }

func (m *menu) usable(i int) bool {
	return i >= 0 && i < len(m.Items) && m.Items[i].Text != "" && !m.Items[i].Disabled
}

// step selects the next usable item, down for 1 and up for -1, around the ends.
func (m *menu) step(by int) {
	at := m.Selected
	n := len(m.Items)
	if at < 0 && by < 0 {
		at = 0
	}
	for range n {
		at = (at + by + n) % n
		if m.usable(at) {
			m.Selected = at
			return
		}
	}
}

func (m *menu) choose(i int) outcome {
	if !m.usable(i) {
		return closed
	}
	return outcome{action: "choose", items: []string{m.Items[i].ID}, closed: true}
}

func (m *menu) update(msg tea.Msg) outcome {
	switch msg := msg.(type) {
	case mouseMsg:
		return m.mouse(msg)
	case keyMsg:
		if i := slices.IndexFunc(m.Items, func(item socket.Item) bool { return item.Key == msg.name }); i >= 0 {
			return m.choose(i)
		}
		switch msg.name {
		case "Enter":
			return m.choose(m.Selected)
		case "Escape", "q", "C-c", "C-g":
			return closed
		case "g", "Home", "PPage":
			m.Selected = -1
			fallthrough
		case "Down", "j", "C-n", "Tab":
			m.step(1)
		case "G", "End", "NPage":
			m.Selected = -1
			fallthrough
		case "Up", "k", "C-p", "BTab":
			m.step(-1)
		}
	}
	return outcome{}
}

func (m *menu) mouse(e mouseMsg) outcome {
	at := m.shown
	inside := e.x >= at.X && e.x < at.X+at.Width && e.y >= at.Y && e.y < at.Y+at.Height
	under := -1
	if inside && e.y > at.Y && e.y < at.Y+at.Height-1 && m.usable(m.top+e.y-at.Y-1) {
		under = m.top + e.y - at.Y - 1
	}
	switch e.kind {
	case "wheel-up":
		m.step(-1)
	case "wheel-down":
		m.step(1)
	case "move":
		m.Selected = under
		m.moved = true
	case "down":
		m.Selected = under
		m.moved = true
		if !inside {
			return closed
		}
	case "up":
		// A click that opened the menu, and did not move, leaves it open.
		held := m.Held
		m.Held = false
		if m.moved && (under >= 0 || held) {
			return m.choose(under)
		}
	}
	return outcome{}
}

func (m *menu) view(cols, rows int) socket.DialogView {
	width := max(min(m.Width, cols), boxMargins)
	height := max(min(len(m.Items), rows-2), 1)
	m.top = scrollTo(m.top, max(m.Selected, 0), height, len(m.Items))
	edge := func(part, n int) string { return styled(m.BorderStyle, strings.Repeat(m.Border[part], max(n, 0))) }
	title := fit(m.Title, min(lipgloss.Width(m.Title), width-4))
	indent := 1
	if m.Centred {
		indent = (width - 2 - lipgloss.Width(title)) / 2
	}
	afterTitle := width - 2 - indent - lipgloss.Width(title)
	lines := []string{edge(topLeft, 1) + edge(across, indent) + title + edge(across, afterTitle) + edge(topRight, 1)}
	for i := m.top; i < min(m.top+height, len(m.Items)); i++ {
		item := m.Items[i]
		key := ""
		style := m.Style
		if item.Key != "" {
			key = " (" + item.Key + ")"
		}
		if item.Disabled && style == "" {
			style = grey
		} else if item.Disabled {
			style += "\x1b[2m" // grey might not show on the menu's own colours
		} else if i == m.Selected {
			style = m.SelectedStyle
		}
		if item.Text == "" {
			lines = append(lines, edge(middleLeft, 1)+edge(across, width-2)+edge(middleRight, 1))
		} else {
			text := " " + fit(item.Text, width-boxMargins-lipgloss.Width(key)) + key
			lines = append(lines, edge(upright, 1)+styled(style, fit(text, width-2))+edge(upright, 1))
		}
	}
	lines = append(lines, edge(bottomLeft, 1)+edge(across, width-2)+edge(bottomRight, 1))
	m.shown = socket.Layer{
		X: max(min(m.X, cols-width), 0), Y: max(min(m.Y, rows-len(lines)), 0),
		Width: width, Height: len(lines), Text: strings.Join(lines, "\n"),
	}
	return socket.DialogView{Layers: []socket.Layer{m.shown}}
}
