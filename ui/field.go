package ui

import (
	"slices"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"
)

// field is a line of text that is being edited. The textinput of bubbles would have every command
// search PATH for a clipboard's programs as it starts.
type field struct {
	text []rune // a change makes another
	at   int
}

func newField(text string) (f field) {
	f.set(text)
	return f
}

func (f *field) value() string { return string(f.text) }

func (f *field) moveTo(at int) { f.at = min(max(at, 0), len(f.text)) }

func (f *field) set(text string) { f.replace(0, len(f.text), text) }

// replace puts text, as one line, in place of some characters, and the cursor after it.
func (f *field) replace(from, to int, text string) {
	from, to = max(from, 0), min(to, len(f.text))
	line := []rune(strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\r':
			return ' '
		case unicode.IsControl(r):
			return -1
		}
		return r
	}, text))
	f.text = slices.Concat(f.text[:from], line, f.text[to:])
	f.at = from + len(line)
}

// edit reports whether the text has changed.
func (f *field) edit(msg tea.Msg) bool {
	before := f.text
	switch msg := msg.(type) {
	case tea.PasteMsg:
		text := withControls(msg.Content, func(rune) string { return "" }) // only a key may quote one
		f.replace(f.at, f.at, strings.ReplaceAll(text, "\r\n", "\n"))
	case keyMsg:
		f.press(msg)
	}
	return !slices.Equal(f.text, before)
}

func (f *field) press(k keyMsg) {
	line := words{text: f.text}
	switch k.name {
	case "Right", "C-f":
		f.moveTo(f.at + 1)
	case "Left", "C-b":
		f.moveTo(f.at - 1)
	case "M-Right", "C-Right", "M-f":
		f.moveTo(line.past(f.at))
	case "M-Left", "C-Left", "M-b":
		f.moveTo(line.previous(f.at))
	case "Home", "C-a":
		f.moveTo(0)
	case "End", "C-e":
		f.moveTo(len(f.text))
	case "BSpace", "S-BSpace", "C-h":
		f.replace(f.at-1, f.at, "")
	case "DC", "C-d":
		f.replace(f.at, f.at+1, "")
	case "M-BSpace", "C-BSpace", "C-w":
		f.replace(line.previous(f.at), f.at, "")
	case "M-DC", "C-DC", "M-d":
		f.replace(f.at, line.past(f.at), "")
	case "C-u":
		f.replace(0, f.at, "")
	case "C-k":
		f.replace(f.at, len(f.text), "")
	default:
		f.replace(f.at, f.at, k.text)
	}
}

// quotedBase plus a control character is the noncharacter that stands for it in a field, which takes none.
const quotedBase = 0xfdd0

// withControls returns a field's text with something in place of each control character.
func withControls(text string, spell func(control rune) string) string {
	var b strings.Builder
	for _, r := range text {
		if r >= quotedBase && r < quotedBase+' ' {
			b.WriteString(spell(r - quotedBase))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// typed returns the text with its control characters.
func (f *field) typed() string {
	return withControls(f.value(), func(r rune) string { return string(r) })
}

// halves returns the text on either side of the cursor.
func (f *field) halves() (before, after string) {
	return string(f.text[:f.at]), string(f.text[f.at:])
}

// line returns the text after a label, scrolled to keep the cursor within width, and
// the cursor's column.
func (f *field) line(label string, width int) (string, int) {
	before, after := f.halves()
	caret := func(r rune) string { return "^" + string(r+'@') }
	before, after = withControls(before, caret), withControls(after, caret)
	const textRoom = 8 // columns that a long label leaves
	label = ansi.Truncate(label, max(width-textRoom, width/2), "")
	hidden := max(lipgloss.Width(label+before)-width+1, 0)
	before = label + ansi.TruncateLeft(before, hidden, "")
	return fit(before+after, width), min(lipgloss.Width(before), width-1)
}
