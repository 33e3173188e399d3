package predict

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/belay/belay/socket"
)

// tail is the character of a wide one's second cell.
const tail = 0

type cell struct {
	char  rune
	style string
}

var blank = cell{char: ' '}

// row is the part of the screen around the cursor.
type row struct {
	left, y   int
	cells     []cell
	x         int  // the cursor, as an index of cells
	underline bool // characters that are put in
}

// parseRow returns nil for none, and for one that no server would send.
func parseRow(sent *socket.EchoRow) *row {
	const widest = 4096
	if sent == nil || min(sent.Left, sent.Y) < 0 || sent.Width > widest || sent.X < sent.Left || sent.X-sent.Left >= sent.Width {
		return nil
	}
	r := &row{left: sent.Left, y: sent.Y, x: sent.X - sent.Left}
	for _, run := range sent.Runs {
		for _, char := range run.Text {
			if len(r.cells) == sent.Width || len(run.Style) > maxStyle {
				return nil
			}
			r.cells = append(r.cells, cell{char, run.Style})
		}
	}
	r.cells = append(r.cells, slices.Repeat([]cell{blank}, sent.Width-len(r.cells))...)
	return r
}

// maxStyle has room for the longest link.
const maxStyle = 8 << 10

// widthOf returns 0 unless all terminals agree on a character's width.
func widthOf(r rune) int {
	switch {
	case r >= ' ' && r <= '~', r > '\u00ad' && r < '\u0300', r >= '\u0388' && r < '\u0483': // Latin, Greek, Cyrillic
		return 1
	case r >= 0x3041 && r < 0x3097, r >= 0x30a1 && r < 0x3100, r >= 0x4e00 && r < 0xa000, r >= 0xac00 && r < 0xd7a4: // kana, Han, Hangul
		return 2
	}
	return 0
}

func (r *row) clone() *row {
	clone := *r
	clone.cells = slices.Clone(r.cells)
	return &clone
}

// agrees reports whether two rows have the cursor in one place, after the same text. What follows
// it may be a suggestion, and styles change as a line grows.
func (r *row) agrees(other *row) bool {
	sameChar := func(a, b cell) bool { return a.char == b.char }
	return r.y == other.y && r.left == other.left && slices.EqualFunc(r.cells[:r.x], other.cells[:other.x], sameChar)
}

// asksSecret is a second guard, for a program that shows some of a password as it is typed.
func (r *row) asksSecret() bool {
	var before strings.Builder
	for _, c := range r.cells[:r.x] {
		before.WriteRune(unicode.ToLower(c.char))
	}
	prompt, _, isQuestion := strings.Cut(before.String(), ": ")
	return isQuestion && (strings.Contains(prompt, "password") || strings.Contains(prompt, "passphrase"))
}

// textEnd returns where the text at the cursor ends. Further on may be a right-hand prompt.
func (r *row) textEnd() int {
	end := r.x
	for end < len(r.cells) && (r.cells[end].char != ' ' || end+1 < len(r.cells) && r.cells[end+1].char != ' ') {
		end++
	}
	return end
}

// apply does what a line editor would. It changes nothing if it reports false.
func (r *row) apply(k key) (applied bool) {
	switch k.kind {
	case character:
		return r.insert(k.char)
	case backspace, left:
		return r.back(k.kind == backspace)
	case right:
		next := r.x + 1
		if next < len(r.cells) && r.cells[next].char == tail {
			next++
		}
		if r.textEnd() == r.x || next >= len(r.cells) {
			return false
		}
		r.x = next
		return true
	case other:
	}
	return false
}

// insert leaves the last column alone, where a line would wrap.
func (r *row) insert(char rune) bool {
	width := widthOf(char)
	end := r.textEnd()
	if end+width >= len(r.cells) || r.cells[r.x].char == tail {
		return false
	}
	style := r.cells[r.x].style
	if r.x > 0 {
		style = r.cells[r.x-1].style
	}
	suggested := r.cells[r.x].char == char && r.cells[r.x].style != style
	if !suggested {
		copy(r.cells[r.x+width:], r.cells[r.x:end])
	}
	if r.underline && !strings.HasSuffix(style, underlined) {
		style += underlined
	}
	copy(r.cells[r.x:], []cell{{char, style}, {tail, style}}[:width])
	r.x += width
	return true
}

const underlined = "\x1b[4m"

// back stops at what looks like the end of a prompt.
func (r *row) back(erase bool) bool {
	width := 1
	if r.x > 0 && r.cells[r.x-1].char == tail {
		width = 2
	}
	to := r.x - width
	if to < 0 || r.cells[to].char == ' ' && (to == 0 || strings.ContainsRune("$#%>", r.cells[to-1].char)) {
		return false
	}
	if erase {
		end := r.textEnd()
		copy(r.cells[to:], r.cells[r.x:end])
		copy(r.cells[end-width:end], []cell{blank, blank})
	}
	r.x = to
	return true
}

// appendOver appends what makes a screen that shows another row, in the same place, show this one.
func (r *row) appendOver(out []byte, shown *row) []byte {
	from, to := 0, len(r.cells)
	for from < to && r.cells[from] == shown.cells[from] {
		from++
	}
	for from < to && r.cells[to-1] == shown.cells[to-1] {
		to--
	}
	if from == to && r.x == shown.x {
		return out
	}
	if from < to {
		out = r.appendMove(out, from)
	}
	style := ""
	for _, c := range r.cells[from:to] {
		if c.style != style {
			out = append(appendUnstyle(out, style), c.style...)
			style = c.style
		}
		if c.char != tail {
			out = append(out, string(c.char)...)
		}
	}
	return r.appendMove(appendUnstyle(out, style), r.x)
}

func (r *row) appendMove(out []byte, x int) []byte {
	return fmt.Appendf(out, "\x1b[%d;%dH", r.y+1, r.left+x+1)
}

func appendUnstyle(out []byte, style string) []byte {
	if strings.Contains(style, "\x1b]8;") {
		out = append(out, "\x1b]8;;\x1b\\"...)
	}
	if style != "" {
		out = append(out, "\x1b[m"...)
	}
	return out
}
