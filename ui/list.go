package ui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
	"github.com/sahilm/fuzzy"

	"github.com/belay/belay/socket"
)

// list is a tree of items with a fuzzy filter: the switcher, the palette, help and the others.
type list struct {
	socket.List
	rows   []int           // the items that show, as indexes of Items
	at     int             // the selected one, among rows
	top    int             // the first on the screen, among rows
	folded map[string]bool // what the user has changed, by ID
	tagged map[string]bool // by ID

	filter    field
	filtering bool           // keys go to the filter, and are no shortcuts
	asking    *socket.Action // the action that waits for a text or a yes, if any
	answer    field          // the text typed for it

	// Where the rows were last drawn.
	left, right, firstY, height int
}

func newList(content socket.List) *list {
	l := &list{
		List: content, folded: map[string]bool{}, tagged: map[string]bool{},
		filter: newField(""), filtering: content.Typing, height: 1,
	}
	l.arrange(content.Selected)
	return l
}

func (l *list) refill(content *socket.Dialog) bool {
	if content.List != nil {
		selected := l.current().ID
		l.Title = content.List.Title
		l.Items = content.List.Items
		l.arrange(selected)
		if l.current().ID != selected { // an answer must not go to the item that has taken its place
			l.asking = nil
		}
	}
	return content.List != nil
}

func (l *list) current() socket.Item {
	if len(l.rows) == 0 {
		return socket.Item{}
	}
	return l.Items[l.rows[l.at]]
}

func (l *list) hasChildren(i int) bool {
	return i+1 < len(l.Items) && l.Items[i+1].Depth > l.Items[i].Depth
}

// isFolded reports whether an item hides its children. None does while there is a filter.
func (l *list) isFolded(i int) bool {
	folded, changed := l.folded[l.Items[i].ID]
	return l.filter.value() == "" && (folded || !changed && l.Items[i].Collapsed)
}

// parent returns the index of an item's parent, or -1.
func (l *list) parent(i int) int {
	depth := l.Items[i].Depth
	for i >= 0 && l.Items[i].Depth >= depth {
		i--
	}
	return i
}

// matches returns the items that pass the filter, best first. Those that hold its words
// as they are come alone, if there are any.
func (l *list) matches() (found []int) {
	texts := make([]string, len(l.Items))
	for i, item := range l.Items {
		if !item.Disabled {
			texts[i] = strings.ToLower(ansi.Strip(item.Text + " " + item.Detail + " " + item.Key))
		}
	}
	words := strings.Fields(strings.ToLower(l.filter.value()))
	var leading, named, exact, helped []int
	// With a space before them, only the starts of words count.
	holds := func(text, before string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, before+word) })
	}
	for i, item := range l.Items {
		switch {
		case texts[i] == "":
		case strings.HasPrefix(texts[i], strings.Join(words, " ")):
			leading = append(leading, i)
		case holds(strings.ToLower(item.Text), ""):
			named = append(named, i)
		case holds(texts[i], "") || holds(" "+texts[i]+" "+item.Words, " "):
			exact = append(exact, i)
		case holds(" "+texts[i]+" "+strings.ToLower(item.Help), " "):
			helped = append(helped, i)
		}
	}
	found = slices.Concat(leading, named, exact, helped)
	if len(found) > 0 {
		return found
	}
	for _, match := range fuzzy.Find(strings.Join(words, ""), texts) {
		found = append(found, match.Index)
	}
	return found
}

// arrange works out which items show, and keeps one selected: that with an ID, or
// with none, the best match.
func (l *list) arrange(selected string) {
	l.rows = l.rows[:0]
	best := -1
	if l.filter.value() == "" {
		for i := 0; i < len(l.Items); i++ {
			l.rows = append(l.rows, i)
			depth := l.Items[i].Depth
			folded := l.isFolded(i)
			for folded && i+1 < len(l.Items) && l.Items[i+1].Depth > depth {
				i++
			}
		}
	} else if found := l.matches(); len(found) > 0 {
		best = found[0]
		l.rows = found
		if slices.ContainsFunc(l.Items, func(item socket.Item) bool { return item.Depth > 0 }) {
			for _, i := range found {
				for i = l.parent(i); i >= 0; i = l.parent(i) {
					l.rows = append(l.rows, i)
				}
			}
			slices.Sort(l.rows)
			l.rows = slices.Compact(l.rows)
		}
	}
	wanted := func(i int) bool {
		if selected == "" {
			return i == best
		}
		return l.Items[i].ID == selected
	}
	if at := slices.IndexFunc(l.rows, wanted); at >= 0 {
		l.at = at
	} else if selected == "" {
		l.at = 0
	}
	l.move(0)
}

// move changes the selection, passing over headings that do nothing. Only a step of one
// row wraps around the ends.
func (l *list) move(by int) {
	n := len(l.rows)
	if by == 1 || by == -1 {
		l.at = (l.at + by + n) % max(n, 1)
	} else {
		l.at = max(min(l.at+by, n-1), 0)
	}
	for tries := 0; tries < n && l.current().ID == ""; tries++ {
		if by == -1 {
			l.at = (l.at + n - 1) % n
		} else {
			l.at = (l.at + 1) % n
		}
	}
}

// fold folds or unfolds the selected item. Where that has nothing to fold, its parent is folded.
func (l *list) fold(folded bool) {
	if len(l.rows) == 0 {
		return
	}
	i := l.rows[l.at]
	if folded && (!l.hasChildren(i) || l.isFolded(i)) && l.parent(i) >= 0 {
		i = l.parent(i)
	}
	l.folded[l.Items[i].ID] = folded
	l.arrange(l.Items[i].ID)
}

func (l *list) update(msg tea.Msg) outcome {
	k, _ := msg.(keyMsg)
	if e, ok := msg.(mouseMsg); ok {
		return l.mouse(e)
	}
	if l.asking != nil {
		return l.reply(msg, k)
	}
	result, handled := l.navigate(k.name)
	if !handled && !l.filtering {
		result, handled = l.shortcut(k.name)
	}
	if handled {
		return result
	}
	changed := l.filter.edit(msg)
	if changed {
		l.filtering = true
		l.arrange("")
	}
	return outcome{}
}

// navigate handles the keys that work whether or not the filter has the others.
func (l *list) navigate(name string) (o outcome, handled bool) {
	switch name {
	case "Up", "C-p", "BTab":
		l.move(-1)
	case "Down", "C-n", "Tab":
		l.move(1)
	case "PPage":
		l.move(-max(l.height, 2))
	case "NPage":
		l.move(max(l.height, 2))
	case "C-c", "C-g":
		return closed, true
	case "Escape":
		if l.Typing || !l.filtering {
			return closed, true
		}
		l.filtering = false
		selected := l.current().ID
		l.filter.set("")
		if len(l.rows) > 0 {
			for i := l.parent(l.rows[l.at]); i >= 0; i = l.parent(i) {
				l.folded[l.Items[i].ID] = false
			}
		}
		l.arrange(selected)
	case "Enter":
		return l.enter(), true
	default:
		return o, false
	}
	return o, true
}

// enter folds or unfolds an item that cannot be chosen. Any other gets Enter's action, or else is chosen.
func (l *list) enter() outcome {
	i := slices.IndexFunc(l.Actions, func(a socket.Action) bool { return a.Key == "Enter" })
	if l.current().Disabled {
		l.fold(!l.isFolded(l.rows[l.at]))
	} else if i >= 0 {
		return l.startAction(l.Actions[i])
	} else if len(l.rows) > 0 {
		return l.act(socket.Action{Name: "choose", Closes: true}, "")
	}
	return outcome{}
}

// shortcut handles the keys of tmux's tree mode.
func (l *list) shortcut(name string) (o outcome, handled bool) {
	for at, i := range l.rows {
		if name != "" && l.shortcutOf(at, i) == name {
			l.at = at
			return l.enter(), true
		}
	}
	if i := slices.IndexFunc(l.Actions, func(a socket.Action) bool { return a.Key == name }); i >= 0 {
		return l.startAction(l.Actions[i]), true
	}
	switch name {
	case "q":
		return closed, true
	case "k":
		l.move(-1)
	case "j":
		l.move(1)
	case "g", "Home":
		l.move(-len(l.rows) - 1)
	case "G", "End":
		l.move(len(l.rows) + 1)
	case "Left", "h", "-":
		l.fold(true)
	case "Right", "l", "+":
		l.fold(false)
	case "M--", "M-+":
		for _, item := range l.Items {
			l.folded[item.ID] = name == "M--"
		}
		l.arrange(l.current().ID)
	case "/", "f", "C-s":
		l.filtering = true
	case "v":
		l.Preview = !l.Preview
	case "t", "Space":
		l.tagged[l.current().ID] = !l.tagged[l.current().ID]
		l.move(1)
	case "T":
		clear(l.tagged)
	case "C-t":
		for _, item := range l.Items {
			l.tagged[item.ID] = item.Depth == 0
		}
	default:
		return o, false
	}
	return o, true
}

// shortcutOf returns the key that chooses the item in a row.
func (l *list) shortcutOf(row, i int) string {
	switch {
	case l.KeyColumn:
		return ""
	case l.Items[i].Key != "":
		return l.Items[i].Key
	case row <= 9:
		return string(rune('0' + row))
	}
	return ""
}

// targets returns what an action applies to: the tagged items if it takes those, or else the selected one.
func (l *list) targets(a socket.Action) (items []socket.Item) {
	for _, item := range l.Items {
		if a.Tagged && l.tagged[item.ID] {
			items = append(items, item)
		}
	}
	if len(items) == 0 && len(l.rows) > 0 {
		return []socket.Item{l.current()}
	}
	return items
}

// startAction acts at once, or first asks the action's question.
func (l *list) startAction(a socket.Action) outcome {
	switch {
	case len(l.rows) == 0:
	case a.Ask == "" && !a.Confirm:
		return l.act(a, "")
	case a.Prefill:
		l.answer = newField(l.current().Value)
		l.asking = &a
	default:
		l.answer = newField("")
		l.asking = &a
	}
	return outcome{}
}

func (l *list) act(a socket.Action, text string) outcome {
	o := outcome{action: a.Name, text: text, closed: a.Closes}
	for _, item := range l.targets(a) {
		o.items = append(o.items, item.ID)
	}
	if a.Tagged {
		clear(l.tagged)
	}
	return o
}

// reply takes input while a question is open.
func (l *list) reply(msg tea.Msg, k keyMsg) outcome {
	a := *l.asking
	switch {
	case a.Confirm && strings.EqualFold(k.text, "y"), !a.Confirm && k.name == "Enter":
		l.asking = nil
		return l.act(a, l.answer.value())
	case a.Confirm, k.name == "Escape", k.name == "C-c", k.name == "C-g":
		l.asking = nil
	default:
		l.answer.edit(msg)
	}
	return outcome{}
}

// mouse selects the row that is clicked, and enters it if it was selected already.
func (l *list) mouse(e mouseMsg) outcome {
	const wheelRows = 2
	row := l.top + e.y - l.firstY
	inside := e.x >= l.left && e.x < l.right && e.y >= l.firstY && e.y < l.firstY+l.height
	switch {
	case l.asking != nil:
	case e.kind == "wheel-up":
		l.move(-wheelRows)
	case e.kind == "wheel-down":
		l.move(wheelRows)
	case e.kind != "down" || !inside || row >= len(l.rows):
	case row == l.at:
		return l.enter()
	default:
		l.at = row
		l.move(0)
	}
	return outcome{}
}
