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

// packedLine is a Line without its blanks, which is the form in which echoes are looked for.
type packedLine struct {
	Line
	knownPrompt string // the last at which an editor has shown a line
	packed      string
	offsets     []int // in Text, of each byte of packed, and of its end
}

func packLine(line Line) *packedLine {
	screen := &packedLine{Line: line, offsets: make([]int, 0, len(line.Text)+1)}
	packed := make([]byte, 0, len(line.Text))
	for i := range len(line.Text) {
		if !isBlank(line.Text[i]) {
			packed = append(packed, line.Text[i])
			screen.offsets = append(screen.offsets, i)
		}
	}
	screen.packed = string(packed)
	screen.offsets = append(screen.offsets, len(line.Text))
	return screen
}

// lastRow returns what follows the last newline.
func lastRow(text string) string { return text[strings.LastIndexByte(text, '\n')+1:] }

// Prompt returns what stands before the cursor in its own row.
func (l Line) Prompt() string { return lastRow(l.Text[:l.Cursor]) }

// before returns what stands before packed byte i in its row.
func (screen *packedLine) before(i int) string { return lastRow(screen.Text[:screen.offsets[i]]) }

// after returns what follows the packed byte before i.
func (screen *packedLine) after(i int) string { return screen.Text[screen.offsets[i-1]+1:] }

// promptEnd returns where a prompt ends in the packed text, if a row starts with it.
func (screen *packedLine) promptEnd(prompt string) (end int, ok bool) {
	prompt = pack(prompt)
	start := strings.Index(screen.packed, prompt)
	if prompt == "" || start < 0 || pack(screen.before(start)) != "" {
		return 0, false
	}
	return start + len(prompt), true
}

// marginSigns say that an editor shows only part of a line. With all but the last, its start is hidden.
const marginSigns = "<*+>"

// scrolledSideways reports whether an editor hides the start of the line. The line must not be blank.
func (screen *packedLine) scrolledSideways() bool {
	last := screen.packed[len(screen.packed)-1]
	return screen.Long && last != '>' && strings.IndexByte(marginSigns, last) >= 0
}

// match is a range of a packedLine's packed text.
type match struct {
	from, to int // to is exclusive
	// reached is how much of the typed text has now shown, if some is still to come.
	reached int
	partial bool // more of the echo is to come
}

// reachesLastRow is false of an echo that only fills the rows above a new line of output.
func (screen *packedLine) reachesLastRow(m match) bool {
	row := lastRow(screen.Text)
	endsInRow := screen.offsets[m.to-1] >= len(screen.Text)-len(row)
	return endsInRow || strings.TrimSpace(row) == "" && screen.Editor && !screen.Closing
}

// pack returns text without its blanks.
func pack(text string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf && isBlank(byte(r)) {
			return -1
		}
		return r
	}, text)
}

func isBlank(b byte) bool { return b == ' ' || b == '\t' || b == '\n' }
