package ui

import (
	"cmp"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"

	"github.com/belay/belay/socket"
)

// prompt is a line of input in the status line's place.
type prompt struct {
	socket.Prompt
	field
	recalled    int           // how far back in History the text is from
	draft       string        // the text before any was recalled
	quoting     bool          // the last key was C-v
	commandMode bool          // vi's command mode
	offered     []socket.Item // the completions that show
	selected    int           // among them, or -1
	offersTop   int           // the first of them on the screen
}

func newPrompt(content socket.Prompt) *prompt {
	p := &prompt{Prompt: content, field: newField(content.Initial)}
	if p.Mode == socket.PromptIncremental {
		p.set("") // Initial is the last search, which C-r and C-s bring back
	}
	return p
}

// refill takes the completions that a Tab asked for.
func (p *prompt) refill(content *socket.Dialog) bool {
	if content.Prompt == nil {
		return false
	}
	switch found := content.Prompt.Completions; len(found) {
	case 0:
	case 1:
		p.replaceWord(found[0].Text + " ")
	default:
		p.replaceWord(commonPrefix(found))
		p.offered = found
		p.selected = -1
	}
	return true
}

// commonPrefix returns what the texts of all items start with. There must be one at least.
func commonPrefix(items []socket.Item) string {
	prefix := []rune(items[0].Text)
	for _, item := range items {
		for !strings.HasPrefix(item.Text, string(prefix)) {
			prefix = prefix[:len(prefix)-1]
		}
	}
	return string(prefix)
}

// replaceWord puts word in place of the part of one that is before the cursor.
func (p *prompt) replaceWord(word string) {
	before, after := p.halves()
	before = before[:strings.LastIndexAny(before, " ;")+1] + word
	p.set(before + after)
	p.moveTo(len([]rune(before)))
}

func (p *prompt) accept() outcome { return outcome{action: "accept", text: p.typed(), closed: true} }

func (p *prompt) update(msg tea.Msg) outcome {
	k, isKey := msg.(keyMsg)
	switch _, isMouse := msg.(mouseMsg); {
	case isMouse, p.Mode == socket.PromptKey && !isKey:
		return outcome{}
	case p.Mode == socket.PromptKey && (k.name == "Escape" || k.name == "C-c") && p.Initial == "" && !p.EveryKey:
		return closed
	case p.Mode == socket.PromptKey:
		return outcome{action: "accept", text: k.text, items: []string{k.name}, closed: true}
	case p.Mode == socket.PromptNumber && isKey && (len(k.text) != 1 || !isDigit(k.text[0])):
		o := p.accept()
		o.unused = true
		return o
	case len(p.offered) > 0:
		handled := p.chooseOffer(k.name)
		if handled {
			return outcome{}
		}
	}
	before := p.value()
	p.offered = nil
	if isKey {
		k = p.literal(k)
		msg = k
	}
	if isKey && p.Vi {
		k = p.viKey(k)
		msg = k
	}
	result, done := p.command(k)
	if done {
		return result
	}
	byWords := p.editWords(k.name)
	if !byWords {
		p.edit(msg)
	}
	if p.Mode == socket.PromptIncremental && p.value() != before {
		return outcome{action: "change", text: "=" + p.typed()}
	}
	return outcome{}
}

// literal gives a key of the keypad its text, and so too a control key after C-v.
func (p *prompt) literal(k keyMsg) keyMsg {
	quoted := p.quoting
	p.quoting = k.name == "C-v" && !quoted && !p.commandMode
	if key, onKeypad := strings.CutPrefix(k.name, "KP"); onKeypad && key == "Enter" {
		return keyMsg{name: key}
	} else if onKeypad {
		return keyMsg{name: key, text: key}
	}
	name := cmp.Or(map[string]string{"Tab": "C-i", "Enter": "C-m", "Escape": "C-["}[k.name], k.name)
	if letter, isControl := strings.CutPrefix(name, "C-"); quoted && isControl && len(letter) == 1 {
		text := string(rune(quotedBase + int(letter[0]&0x1f)))
		return keyMsg{name: text, text: text}
	}
	return k
}

// chooseOffer moves among the completions, and reports whether the key did that.
func (p *prompt) chooseOffer(name string) bool {
	switch n := len(p.offered); name {
	case "Tab", "Down", "C-n":
		p.selected = (p.selected + 1) % n
	case "BTab", "Up", "C-p":
		p.selected = (max(p.selected, 0) + n - 1) % n
	case "Escape":
		p.offered = nil
		return true
	default:
		return false
	}
	p.replaceWord(p.offered[p.selected].Text)
	return true
}

func (p *prompt) words() words { return words{[]rune(p.value()), p.Separators} }

// editWords handles the keys that go by words, and reports whether the key was one.
func (p *prompt) editWords(name string) bool {
	line := p.words()
	at := p.at
	switch name {
	case "M-f", "C-Right":
		p.moveTo(line.past(at))
	case "M-b", "C-Left":
		p.moveTo(line.previous(at))
	case "C-w":
		from := line.previous(at)
		p.Yank = cmp.Or(string(line.text[from:at]), p.Yank)
		p.set(string(line.text[:from]) + string(line.text[at:]))
		p.moveTo(from)
	default:
		return false
	}
	return true
}

// viKey returns the emacs key that does what a key does with vi's.
func (p *prompt) viKey(k keyMsg) keyMsg {
	if !p.commandMode {
		p.commandMode = k.name == "Escape"
		if p.commandMode {
			return keyMsg{name: "Left"}
		}
		return k
	}
	if k.text == "" {
		return k
	}
	p.commandMode = !strings.Contains("iIaAsSC", k.text)
	line := p.words()
	at := p.at
	if k.name == strings.ToUpper(k.name) {
		line.separators = ""
	}
	switch k.name {
	case "d", "S":
		p.set("")
	case "w", "W":
		p.moveTo(line.next(at))
	case "e", "E":
		p.moveTo(line.past(at+1) - 1)
	case "b", "B":
		p.moveTo(line.previous(at))
	}
	return keyMsg{name: map[string]string{
		"h": "Left", "l": "Right", "a": "Right", "0": "C-a", "^": "C-a", "I": "C-a", "$": "C-e", "A": "C-e",
		"x": "DC", "s": "DC", "X": "BSpace", "D": "C-k", "C": "C-k", "p": "C-y",
		"k": "Up", "j": "Down", "q": "C-c",
	}[k.name]}
}

// command does what a key means beyond editing. It reports whether there is an outcome.
func (p *prompt) command(k keyMsg) (outcome, bool) {
	switch k.name {
	case "Enter", "C-j":
		return p.accept(), true
	case "Escape", "C-c", "C-g":
		return closed, true
	case "BSpace":
		return closed, p.CloseOnEmpty && p.value() == ""
	case "Tab":
		before, _ := p.halves()
		return outcome{action: "complete", text: before}, true
	case "Up", "C-p":
		p.recall(1)
	case "Down", "C-n":
		p.recall(-1)
	case "C-u":
		p.set("")
	case "C-y":
		p.edit(tea.PasteMsg{Content: p.Yank})
	case "C-t":
		text := []rune(p.value())
		if at := min(p.at+1, len(text)); at >= 2 {
			slices.Reverse(text[at-2 : at])
			p.set(string(text))
			p.moveTo(at)
		}
	case "C-r", "C-s":
		// A change starts with the way to search: - for back, + for on, and = for new text.
		direction := map[string]string{"C-r": "-", "C-s": "+"}[k.name]
		if p.value() == "" && p.Mode == socket.PromptIncremental {
			p.set(p.Initial)
			direction = "="
		}
		return outcome{action: "change", text: direction + p.value()}, p.Mode == socket.PromptIncremental
	}
	return outcome{}, false
}

// recall goes back in the history by step entries, or forward as far as the draft.
func (p *prompt) recall(step int) {
	if p.recalled == 0 {
		p.draft = p.value()
	}
	p.recalled = min(max(p.recalled+step, 0), len(p.History))
	if p.recalled == 0 {
		p.set(p.draft)
	} else {
		p.set(p.History[len(p.History)-p.recalled])
	}
}

func (p *prompt) view(cols, rows int) socket.DialogView {
	style := p.Style
	row := min(p.Row, rows-1)
	if p.commandMode {
		style = p.CommandStyle
	}
	if p.Row >= rows/2 && p.Rows > 0 {
		row = max(rows-(p.Rows-p.Row), 0) // it stays at the bottom through a resize
	}
	left := min(max(p.X, 0), cols-1)
	width := min(cmp.Or(max(p.Width, 0), cols), cols-left)
	line, x := p.line(p.Label, width)
	view := socket.DialogView{
		Layers: []socket.Layer{{X: left, Y: row, Width: width, Height: 1, Text: styled(style, line)}},
		Cursor: &socket.Layer{X: left + x, Y: row}, CommandMode: p.commandMode,
	}
	const mostOffers = 12 // that show at once
	height := min(len(p.offered), mostOffers, max(row, rows-1-row)-2)
	if height <= 0 {
		return view
	}
	nameWidth := 0
	detailWidth := 0
	for _, item := range p.offered {
		nameWidth = max(nameWidth, lipgloss.Width(item.Text))
		detailWidth = max(detailWidth, lipgloss.Width(item.Detail))
	}
	p.offersTop = scrollTo(p.offersTop, max(p.selected, 0), height, len(p.offered))
	var lines []string
	for i, item := range p.offered[p.offersTop:][:height] {
		name := fit(item.Text, nameWidth)
		if p.offersTop+i == p.selected {
			name = styled(p.Style, name)
		}
		lines = append(lines, name+"  "+faint(item.Detail))
	}
	y := row + 1
	footer := ""
	if row > rows/2 {
		y = row - height - 2
	}
	if height < len(p.offered) {
		footer = faint("Tab for more")
	}
	view.Layers = append(view.Layers, boxLayer(0, y, min(nameWidth+detailWidth+6, cols), "", footer, lines))
	return view
}
