// Package vt is a terminal emulator: bytes in, screen and history out. It follows
// xterm's documented behaviour, does no I/O and is not safe for concurrent use.
package vt

import (
	"reflect"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/status"
)

// Config is what a terminal's owner decides. It may change between writes.
type Config struct {
	HistoryLines, HistoryBytes int  // the most that history keeps: logical lines, and bytes as stored
	NoAltScreen                bool // ignore requests for the alternate screen
	ScrollOnClear              bool // clearing the screen moves it to history
	FixedTitle                 bool // ignore requests to set the title
	MarkPrompts                bool // let MarkPrompt label rows
	LongestString              int  // counts if it is more than MaxString
	Passthrough                bool // it is allowed, so its events need a Screen
	// PictureBytes is the most data of all pictures, or 0 for a terminal that knows none. PicturePixels is the largest one.
	PictureBytes, PicturePixels int

	// What queries are answered with, until a program sets its own. One that is not set gets no answer.
	Fg, Bg, Cursor        cell.Color
	ColorsComing          bool   // those that are not set may be soon, so a query waits
	Scheme                string // light or dark, if the terminal has said; it counts while Bg is not known
	Palette               map[uint8]cell.Color
	CellWidth, CellHeight int    // in pixels
	Term, Version         string // what XTGETTCAP and XTVERSION say
	TmuxVersion           string // if set, the terminal says that it is that tmux
}

// Equal reports whether two configurations are the same.
func (c Config) Equal(other Config) bool { return reflect.DeepEqual(c, other) }

// EventKind is something a program asked for that a screen cannot hold.
type EventKind uint8

// The kinds of event.
const (
	Bell            EventKind = iota
	TitleChanged              // Title has a new value
	Rename                    // Text is a name for the window
	SetClipboard              // Text is the content
	ReadClipboard             // the program asks for the content; Text is what the answer ends with
	Notify                    // Text is the body of an OSC 9 or 777, with its number
	Notice                    // Text is that of a notification by OSC 99
	Passthrough               // Text is meant for the outer terminal
	ShellMark                 // Text is the body of an OSC 133
	LongPassthrough           // one was past MaxString
	PictureRefused            // Text says which limit it was past
)

// Event is one request of a program to the terminal's owner.
type Event struct {
	Kind EventKind
	Text string
	// Selection is which clipboard, in the letters of OSC 52.
	Selection string
	// Screen is a Still from the time of a Passthrough, and At where the cursor was then.
	// Unlike other positions, its Row counts from the top of the screen.
	Screen *Terminal
	At     Position
}

// IsProgress reports whether the event is an OSC 9;4.
func (e Event) IsProgress() bool { return e.Kind == Notify && strings.HasPrefix(e.Text, "9;4;") }

// cursor is what DECSC saves.
type cursor struct {
	X, Y int
	// Pending is set when the last column has been written: the cursor stays on it,
	// and the next character wraps.
	Pending  bool
	Charsets [4]byte    // each set's final byte; zero is ASCII
	Shift    uint8      // which of them is in use
	Origin   bool       // in saved cursors only
	Saved    bool       // likewise
	pen      cell.Style // the style of what is printed next
}

// margins bound an area of the screen. They count from 0, and are inclusive.
type margins struct{ Top, Bottom, Left, Right int }

// state is the part of a Terminal that a checkpoint has in its header.
type state struct {
	Cols, Rows  int
	Cur         cursor
	SavedCur    [2]cursor // of the main and the alternate screen
	Margins     margins
	Modes       Mode
	SavedModes  Mode               // by XTSAVE
	Tabs        []bool             // by column: whether it has a tab stop
	OnAlt       bool               // the alternate screen is in use
	Scrolled    bool               // the screen's top row follows on from history
	RowsGone    int                // how many rows have ever scrolled off the top
	SingleShift uint8              // the character set for the next character alone, 2 or 3; else 0
	LastRune    rune               // what REP repeats
	Level       int                // DECSCL: 1 for a VT100 to 5 for a VT500
	RectExtent  bool               // DECSACE
	CursorShape int                // DECSCUSR
	OtherKeys   int                // modifyOtherKeys
	Kitty       [2][]int           // each screen's stack of kitty keyboard flags
	Title, Path string             // Path is the URL of OSC 7
	Titles      []string           // the stack of CSI 22 t
	Colors      map[int]cell.Color // set by OSC 4, 5 and 10 to 19; see FgSlot
	Prompt      Prompt
	Status      status.Board
	Parser      parser
}

// Values of Level.
const (
	vt300Level = 3
	vt400Level = 4
	levelBase  = 60 // DECSCL's parameter is this plus the level
)

// Terminal is one screen with its history.
type Terminal struct {
	state
	Config Config

	screen []Row // the one in use
	other  []Row // the one that is not; nil until the alternate screen is first used
	track  []Row // see slideScreen
	// below holds rows that a resize pushed off the bottom to keep the cursor in
	// view. They come back with the next resize, unless the program has written since.
	below       []Row
	table       *cell.Table // for the cells of all three, and the pens
	tableLimit  int         // the size at which table is rebuilt
	linkLimit   int         // like tableLimit, for the number of links
	joins       *joinCache  // nil until needed; valid only for this table
	history     history
	gallery     gallery
	replies     []byte
	heldQueries []colorQuery // whose answers belong among the replies
	stills      stills
	redraw      promptRedraw
	events      []Event
}

// New returns an empty terminal that keeps its history in store.
func New(cols, rows int, config Config, store Store) *Terminal {
	t := &Terminal{Config: config, history: history{store: store}}
	t.Cols, t.Rows = max(cols, 1), max(rows, 1)
	t.Reset()
	return t
}

// Reset does what RIS does. History and the title stay.
func (t *Terminal) Reset() {
	t.state = state{
		Cols: t.Cols, Rows: t.Rows, Title: t.Title, Path: t.Path, RowsGone: t.RowsGone,
		Modes: defaultModes, Level: vt400Level,
	}
	t.SavedModes = defaultModes
	t.screen = make([]Row, t.Rows)
	t.other = nil
	t.below = nil
	t.table = new(cell.Table)
	t.tableLimit = minTableLimit
	t.joins = nil
	t.linkLimit = cell.MaxLinks
	t.stills = stills{}
	t.redraw = promptRedraw{}
	t.history.endLine()
	t.resetPictures()
	t.resetMargins()
	t.resizeTabs()
}

// softReset is DECSTR.
func (t *Terminal) softReset() {
	const affected = Insert | Origin | leftRight | reverseWrap | reverseWrapAll | AppCursor | AppKeypad | keyboardLock
	t.Modes = t.Modes&^affected | AutoWrap | ShowCursor
	t.Cur = cursor{X: t.Cur.X, Y: t.Cur.Y}
	t.SavedCur[t.screenIndex()] = cursor{}
	t.CursorShape = 0
	t.OtherKeys = 0
	t.resetMargins()
}

// screenIndex returns the index in SavedCur and Kitty of the screen in use.
func (t *Terminal) screenIndex() int {
	if t.OnAlt {
		return 1
	}
	return 0
}

func (t *Terminal) resetMargins() { t.Margins = margins{Bottom: t.Rows - 1, Right: t.Cols - 1} }

// Line returns a row of the screen. It is valid until the terminal next changes.
func (t *Terminal) Line(y int) Line { return Line{t.screen[y], t.table} }

// Has reports whether any of the modes is set.
func (t *Terminal) Has(m Mode) bool { return t.Modes&m != 0 }

// KittyFlags returns the kitty keyboard protocol's enhancements in force.
func (t *Terminal) KittyFlags() int {
	if stack := t.Kitty[t.screenIndex()]; len(stack) > 0 {
		return stack[len(stack)-1]
	}
	return 0
}

// TakeReplies returns the answers to queries since the last call. They are valid
// until the next write.
func (t *Terminal) TakeReplies() []byte {
	if len(t.heldQueries) > 0 {
		return t.takeRepliesBeforeHeld()
	}
	replies := t.replies
	t.replies = t.replies[:0]
	return replies
}

// TakeEvents returns the events since the last call.
func (t *Terminal) TakeEvents() []Event {
	events := t.events
	t.events = nil
	return events
}

func (t *Terminal) emit(kind EventKind, text string) { t.addEvent(Event{Kind: kind, Text: text}) }

// addEvent queues an event. One without text that repeats the last is dropped, so a flood of bells is one.
// Of progress reports in a row, the last is kept.
func (t *Terminal) addEvent(e Event) {
	if n := len(t.events); n > 0 && e.IsProgress() && t.events[n-1].IsProgress() {
		t.events[n-1] = e
	} else if n == 0 || e.Text != "" || t.events[n-1] != e {
		t.events = append(t.events, e)
	}
}

// SetTitle sets the title as a program would.
func (t *Terminal) SetTitle(title string) {
	title = cleanTitle(title)
	if title != t.Title {
		t.Title = title
		t.emit(TitleChanged, "")
	}
}

// cursors returns the live cursor and the two saved ones. Checkpoints depend on their order.
func (t *Terminal) cursors() [3]*cursor { return [3]*cursor{&t.Cur, &t.SavedCur[0], &t.SavedCur[1]} }
