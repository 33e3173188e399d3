package ui

import (
	"strings"
	"unicode/utf8"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"
)

// press returns the key as bubbles' components take it.
func (k keyMsg) press() tea.KeyPressMsg {
	key := tea.KeyPressMsg{Text: k.text}
	name := k.name
	for len(name) > 2 && name[1] == '-' {
		key.Mod |= map[byte]tea.KeyMod{'C': tea.ModCtrl, 'M': tea.ModAlt, 'S': tea.ModShift}[name[0]]
		name = name[2:]
	}
	if r, size := utf8.DecodeRuneInString(name); size == len(name) {
		key.Code = r
	} else {
		key.Code = map[string]rune{
			"Left": tea.KeyLeft, "Right": tea.KeyRight, "Home": tea.KeyHome, "End": tea.KeyEnd,
			"BSpace": tea.KeyBackspace, "DC": tea.KeyDelete, "Space": tea.KeySpace,
		}[name]
	}
	return key
}

// field is a line of text that is being edited.
type field struct{ textinput.Model }

func newField(text string) field {
	f := field{textinput.New()}
	f.SetVirtualCursor(false)
	f.KeyMap.Paste.SetEnabled(false)
	f.Focus()
	f.set(text)
	return f
}

func (f *field) set(text string) {
	f.SetValue(text)
	f.CursorEnd()
}

// edit reports whether the text has changed.
func (f *field) edit(msg tea.Msg) bool {
	before := f.Value()
	if k, ok := msg.(keyMsg); ok {
		msg = k.press()
	}
	f.Model, _ = f.Update(msg)
	return f.Value() != before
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
	return withControls(f.Value(), func(r rune) string { return string(r) })
}

// halves returns the text on either side of the cursor.
func (f *field) halves() (before, after string) {
	text := []rune(f.Value())
	return string(text[:f.Position()]), string(text[f.Position():])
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
