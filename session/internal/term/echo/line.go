package echo

import (
	"strings"
	"unicode/utf8"
)

// Line is the line of the screen that the cursor is in.
type Line struct {
	// Text has a newline after each row that is full but not known to wrap.
	Text   string
	Cursor int  // an offset in Text
	Full   bool // its last row is, so it may go on in the next
	Long   bool // it fills a row or more, so its start may be out of view
	Editor bool // a line editor says that it is reading
	// Closing says that it has stopped, and may yet draw the line once more with a shorter prompt.
	Closing bool
	// Erased says that the program erased the line and drew it anew, as an editor does when it starts.
	Erased bool
	// Draft says that Text is what a program wrote and then wrote over. It may lack the prompt.
	Draft bool
}

// view is a Line without its blanks.
type view struct {
	Line
	knownPrompt string // the last at which an editor has shown a line
	packed      string
	offsets     []int // in Text, of each byte of packed, and of its end
}

func newView(line Line) *view {
	v := &view{Line: line, offsets: make([]int, 0, len(line.Text)+1)}
	packed := make([]byte, 0, len(line.Text))
	for i := range len(line.Text) {
		if !isBlank(line.Text[i]) {
			packed = append(packed, line.Text[i])
			v.offsets = append(v.offsets, i)
		}
	}
	v.packed = string(packed)
	v.offsets = append(v.offsets, len(line.Text))
	return v
}

// lastRow returns what follows the last newline.
func lastRow(text string) string { return text[strings.LastIndexByte(text, '\n')+1:] }

// Prompt returns what stands before the cursor in its own row.
func (l Line) Prompt() string { return lastRow(l.Text[:l.Cursor]) }

func (v *view) before(i int) string { return lastRow(v.Text[:v.offsets[i]]) }

// after returns what follows the packed byte before i.
func (v *view) after(i int) string { return v.Text[v.offsets[i-1]+1:] }

// promptEnd returns where a prompt ends in the packed text, if a row starts with it.
func (v *view) promptEnd(prompt string) (end int, ok bool) {
	prompt = pack(prompt)
	start := strings.Index(v.packed, prompt)
	if prompt == "" || start < 0 || pack(v.before(start)) != "" {
		return 0, false
	}
	return start + len(prompt), true
}

// marginSigns say that an editor shows only part of a line. With all but the last, its start is hidden.
const marginSigns = "<*+>"

func (v *view) scrolled() bool {
	last := v.packed[len(v.packed)-1]
	return v.Long && last != '>' && strings.IndexByte(marginSigns, last) >= 0
}

// match is a range of a view's packed text.
type match struct {
	from, to int
	// reached is how much of the typed text has now shown, if some is still to come.
	reached int
	partial bool
}

// reachesLastRow is false of an echo that only fills the rows above a new line of output.
func (v *view) reachesLastRow(m match) bool {
	row := lastRow(v.Text)
	return v.offsets[m.to-1] >= len(v.Text)-len(row) || strings.TrimSpace(row) == "" && v.Editor && !v.Closing
}

func pack(text string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf && isBlank(byte(r)) {
			return -1
		}
		return r
	}, text)
}

func isBlank(b byte) bool { return b == ' ' || b == '\t' || b == '\n' }
