package mux

import (
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

const (
	// newlineMode has a line feed return the cursor too, for text that has passed through no pty.
	newlineMode = "\x1b[20h"
	// unlimited is a size of history that no text to be shown reaches.
	unlimited = 1 << 30
	// maxPageText fits a message even with every byte escaped.
	maxPageText = 2 << 20
)

// Page shows text in a dialog to scroll through. Colours in it stay; it can do nothing else.
func (c *Client) Page(title, text string) {
	if len(text) > maxPageText {
		text = text[:maxPageText] + "\n" + LeftOut
	}
	c.openPager(&socket.Pager{Title: title}, text)
}

// PageFromEnd is Page for a text whose end matters most.
func (c *Client) PageFromEnd(title, text string) {
	if excess := len(text) - maxPageText; excess > 0 {
		_, text, _ = strings.Cut(text[excess:], "\n")
	}
	c.openPager(&socket.Pager{Title: title, AtEnd: true}, text)
}

func (c *Client) openPager(pager *socket.Pager, text string) {
	const maxRows = 1 << 20
	screen := vt.New(vt.MaxSize, 1, vt.Config{HistoryLines: maxRows, HistoryBytes: unlimited}, new(vt.MemoryStore))
	screen.Write([]byte(newlineMode + strings.TrimSuffix(Abridged(text), "\n")))
	rows := screen.Snapshot(vt.Everything)
	defer rows.Release()
	for y := range rows.Len() {
		line := rows.Line(y)
		pager.Lines = append(pager.Lines, format.CellsANSI(line.Cells[:line.Width()], line.Table))
	}
	c.OpenDialog(socket.Dialog{Pager: pager}, func(socket.DialogView) {})
}

// Abridged returns as many lines of a command's output as are shown to a person.
func Abridged(text string) string {
	const maxLines = 100_000
	end := 0
	lines := 0
	for line := range strings.Lines(text) {
		if lines == maxLines {
			return text[:end] + LeftOut
		}
		end += len(line)
		lines++
	}
	return text
}

// LeftOut ends a text that was too long to show.
const LeftOut = "[the rest is left out]\n"
