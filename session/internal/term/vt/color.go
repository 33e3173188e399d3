package vt

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/term/cell"
)

// colorQuery is a question that only the real terminal's colours can answer.
type colorQuery struct {
	slot              int
	label, terminator string // both empty if it asks whether the background is dark
	offset            int    // in the replies, while it waits
}

// schemeQuery asks whether the background is dark.
var schemeQuery = colorQuery{slot: BgSlot}

// Color returns the colour that a slot has for the program, or cell.Default if that is not known.
func (t *Terminal) Color(slot int) cell.Color {
	if c, ok := t.Colors[slot]; ok {
		return c
	}
	c := t.Config.Fg
	switch {
	case slot < specialSlot:
		c = cell.Indexed(uint8(slot))
	case slot == BgSlot:
		c = t.Config.Bg
	case slot == CursorSlot:
		c = cmp.Or(t.Config.Cursor, c)
	}
	if index, ok := c.Index(); ok {
		return cmp.Or(t.Config.Palette[index], c)
	}
	return c
}

// answerTo returns "" for a colour that is not known. A guess would be wrong for half of all terminals.
func (t *Terminal) answerTo(q colorQuery) string {
	const basicColors = 16 // which each terminal chooses for itself
	c := t.Color(q.slot)
	index, indexed := c.Index()
	guessed := indexed && index < basicColors
	if guessed {
		c = cell.VGA(index)
	}
	switch {
	case c == cell.Default && q.label == "" && t.Config.Scheme != "":
		return map[string]string{"dark": "\x1b[?997;1n", "light": "\x1b[?997;2n"}[t.Config.Scheme]
	case c == cell.Default || c == cell.Terminal || guessed && q.slot < specialSlot:
		return ""
	case q.label == "" && c.Dark():
		return "\x1b[?997;1n"
	case q.label == "":
		return "\x1b[?997;2n"
	default:
		r, g, b := c.Channels()
		return fmt.Sprintf("\x1b]%s;rgb:%02x%02x/%02x%02x/%02x%02x%s", q.label, r, r, g, g, b, b, q.terminator)
	}
}

// askColor answers a query, or if the colours are on their way, holds back its answer and all
// after it: programs take a later answer for a sign that this one will not come.
func (t *Terminal) askColor(q colorQuery) {
	const maxHeld = 1024
	if _, own := t.Colors[q.slot]; !t.Config.ColorsComing || own || len(t.heldQueries) == maxHeld {
		t.replyText(t.answerTo(q))
		return
	}
	q.offset = len(t.replies)
	t.heldQueries = append(t.heldQueries, q)
}

// takeRepliesBeforeHeld takes the replies that come before the first query that waits.
func (t *Terminal) takeRepliesBeforeHeld() []byte {
	n := t.heldQueries[0].offset
	ready := t.replies[:n:n]
	t.replies = t.replies[n:]
	for i := range t.heldQueries {
		t.heldQueries[i].offset -= n
	}
	return ready
}

// answerHeldQueries puts their answers in their places among the replies, once no colours are to come.
func (t *Terminal) answerHeldQueries() {
	if t.Config.ColorsComing {
		return
	}
	for _, q := range slices.Backward(t.heldQueries) {
		t.replies = slices.Insert(t.replies, q.offset, []byte(t.answerTo(q))...)
	}
	t.heldQueries = nil
}
