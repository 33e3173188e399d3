package socket

import "slices"

// A dialog is a model in the client that the server draws over the panes. All input
// still goes to the server first, which hands it back a key at a time and waits for
// the DialogView that answers each. So typing ahead lands where slow typing would.
//
// Text in a dialog is ready to show: it may hold SGR sequences, and no others.

// Dialog opens a dialog, or gives the open one with the same ID new content. With
// none of the kinds set, it closes that dialog. The client answers a DialogView.
type Dialog struct {
	ID     int
	Prompt *Prompt `json:",omitempty"`
	Menu   *Menu   `json:",omitempty"`
	List   *List   `json:",omitempty"`
	Pager  *Pager  `json:",omitempty"`
	Hints  *Hints  `json:",omitempty"`
}

// fitsAScreen reports whether a dialog can be drawn in bounded memory.
func (d *Dialog) fitsAScreen() bool {
	const mostCells, deepest = 10_000, 100
	var sizes []int
	if p := d.Prompt; p != nil {
		sizes = append(sizes, p.Row, p.Rows, p.X, p.Width)
	}
	if m := d.Menu; m != nil {
		sizes = append(sizes, m.X, m.Y, m.Width, len(m.Items), len(m.Style), len(m.SelectedStyle), len(m.BorderStyle))
		if slices.ContainsFunc(m.Border, func(piece string) bool { return len(piece) > 32 }) {
			return false
		}
	}
	if h := d.Hints; h != nil {
		sizes = append(sizes, h.Bottom)
	}
	if l := d.List; l != nil {
		sizes = append(sizes, len(l.BorderStyle), len(l.MatchStyle))
	}
	if d.List != nil && slices.ContainsFunc(d.List.Items, func(item Item) bool { return item.Depth < 0 || item.Depth > deepest }) {
		return false
	}
	return !slices.ContainsFunc(sizes, func(size int) bool { return size < -mostCells || size > mostCells })
}

// PromptMode says what ends a prompt.
type PromptMode string

// The prompt modes. Each ends with the action "accept", or closes without one.
const (
	PromptLine        PromptMode = ""            // Enter
	PromptIncremental PromptMode = "incremental" // Enter; each edit is a "change" action
	PromptKey         PromptMode = "key"         // any key: Text is what it types, and Items has its name
	PromptNumber      PromptMode = "number"      // a key that is no digit, which is then used as usual
)

// Prompt asks for a line of text. Tab makes a "complete" action, with the text up to
// the cursor, and the server answers with Completions.
type Prompt struct {
	Label, Initial      string
	Mode                PromptMode
	Row, Rows           int    // where it is, on a screen of how many
	X, Width            int    `json:",omitempty"` // its columns; a Width of 0 is all
	Style, CommandStyle string // SGR sequences; the second is for vi's command mode
	Vi                  bool
	CloseOnEmpty        bool // Backspace in an empty prompt closes it
	EveryKey            bool `json:",omitempty"` // PromptKey takes Escape and C-c too, which otherwise close it
	History             []string
	Yank                string // what the paste key inserts, until a word is cut
	Separators          string // end a word, as spaces do
	Completions         []Item
}

// Menu offers items at a position. Choosing one is a "choose" action.
type Menu struct {
	Title                             string
	Centred                           bool   // the title
	Items                             []Item // one without Text is a separator
	X, Y, Width                       int    // of the box
	Selected                          int    // or -1
	Border                            []string
	Style, SelectedStyle, BorderStyle string
	// Held says that a mouse button is down, whose release chooses or closes.
	Held bool
}

// List is a tree of items to filter and choose from. Enter is a "choose" action.
type List struct {
	Title         string
	Items         []Item
	Selected      string // an item's ID
	Actions       []Action
	Typing        bool // keys go to the filter from the start
	KeyColumn     bool // an item's Key is only shown
	Preview       bool
	SelectedStyle string
	// BorderStyle is in place of the usual, and MatchStyle for the letters that a filter finds.
	BorderStyle, MatchStyle string `json:",omitempty"`
}

// Item is a row of a menu or list, or a completion.
type Item struct {
	ID, Text  string
	Detail    string `json:",omitempty"` // shown dimly beside Text
	Key       string `json:",omitempty"` // the name of a key that chooses it, or that does the same
	Help      string `json:",omitempty"` // shown while it is selected
	Words     string `json:",omitempty"` // further ones that a filter finds it by
	Value     string `json:",omitempty"` // what an action's question starts with
	Depth     int    `json:",omitempty"`
	Rank      int    `json:",omitempty"` // lower ones stay when not all fit
	Collapsed bool   `json:",omitempty"`
	Disabled  bool   `json:",omitempty"`
}

// Action is something that a key does in a list.
type Action struct {
	Name, Key string
	Label     string `json:",omitempty"` // for the line of hints
	Ask       string `json:",omitempty"` // a question whose answer becomes the action's text
	Prefill   bool   `json:",omitempty"` // the answer starts as the item's Value
	Closes    bool   `json:",omitempty"`
	Confirm   bool   `json:",omitempty"`
	Tagged    bool   `json:",omitempty"` // it acts on the tagged items, if there are any
}

// Pager shows text to scroll through and search.
type Pager struct {
	Title string
	Lines []string
	AtEnd bool `json:",omitempty"` // it opens there
}

// Hints shows the keys of a key table. It takes no input.
type Hints struct {
	Title  string
	Items  []Item // groups at depth 0, each followed by its keys
	Bottom int    // the row below the box
}

// DialogInput is a key, a paste or a mouse event for the open dialog.
type DialogInput struct {
	ID   int
	Key  string `json:",omitempty"` // a name such as C-a or Enter
	Text string `json:",omitempty"` // what the key types, or the paste
	// Mouse is "down", "up", "move", "wheel-up" or "wheel-down", at X and Y.
	Mouse string `json:",omitempty"`
	X, Y  int    `json:",omitempty"`
}

// DialogView is how a dialog looks now, and what the user did with it.
type DialogView struct {
	ID          int
	Answer      bool // to a Dialog or DialogInput; otherwise the size has changed
	Layers      []Layer
	Cursor      *Layer `json:",omitempty"` // its X and Y
	CommandMode bool   `json:",omitempty"` // it is a prompt, in vi's command mode
	// Preview is an area for the server to fill with the item whose ID is its Text.
	Preview *Layer `json:",omitempty"`

	Action string   `json:",omitempty"`
	Text   string   `json:",omitempty"`
	Items  []string `json:",omitempty"` // IDs
	Closed bool     `json:",omitempty"`
	Unused bool     `json:",omitempty"` // the key that closed it is to be used as usual
}

// Layer is styled lines at a position on the client's screen.
type Layer struct {
	X, Y, Width, Height int
	Text                string
}
