package vt

import "github.com/belay/belay/session/internal/term/cell"

// The types here are the stored form of a terminal, and serve nothing else. A field may be
// added. Any other change needs a new version of a pane's state file, and a migration.

// A checkpoint is this header as a gob, and then rows: the pens, the screens, the rows below,
// and history's open page.
type checkpoint struct {
	State        storedState
	Config       storedConfig
	Other, Below int       // how many rows these have
	Blocks, Skip int       // history's blocks, and its lines that are past the limit
	Last         storedRef // the newest block
	Tail         bool      // history's last line runs on into the screen
	Pictures     []byte    // see storedpictures.go
}

type storedRef struct{ Offset, Size int }

type storedState struct {
	Cols, Rows  int
	Cur         storedCursor
	SavedCur    [2]storedCursor
	Margins     storedMargins
	Modes       Mode
	SavedModes  Mode
	Tabs        []bool
	OnAlt       bool
	Scrolled    bool
	RowsGone    int
	SingleShift uint8
	LastRune    rune
	Level       int
	RectExtent  bool
	CursorShape int
	OtherKeys   int
	Kitty       [2][]int
	Title, Path string
	Titles      []string
	Colors      map[int]cell.Color
	Prompt      storedPrompt
	Status      storedStatus
	Parser      storedParser
}

type storedCursor struct {
	X, Y     int
	Pending  bool
	Charsets [4]byte
	Shift    uint8
	Origin   bool
	Saved    bool
}

type storedMargins struct{ Top, Bottom, Left, Right int }

type storedPosition struct{ Row, Column int }

type storedPrompt struct {
	Mark, Owner          string
	Running, Succeeded   bool
	Labelled, OutputNext bool
	AfterText            bool
	Echo                 storedPosition
	Echoed               bool
	Text                 string
	Notices              []string
	Editor, Asked        storedPosition
}

type storedParser struct {
	Phase   phase
	Private byte
	Inter   uint16
	Invalid bool
	Started bool
	Params  [maxParams]int32
	Count   int
	Colons  uint32
	Kind    byte
	Drained bool
	Data    []byte
}

type storedConfig struct {
	HistoryLines, HistoryBytes  int
	NoAltScreen                 bool
	ScrollOnClear               bool
	FixedTitle                  bool
	MarkPrompts                 bool
	LongestString               int
	Passthrough                 bool
	PictureBytes, PicturePixels int
	Fg, Bg, Cursor              cell.Color
	ColorsComing                bool
	Scheme                      string
	Palette                     map[uint8]cell.Color
	CellWidth, CellHeight       int
	Term, Version               string
	TmuxVersion                 string
}

func storeCursor(own cursor) storedCursor {
	return storedCursor{
		X:        own.X,
		Y:        own.Y,
		Pending:  own.Pending,
		Charsets: own.Charsets,
		Shift:    own.Shift,
		Origin:   own.Origin,
		Saved:    own.Saved,
	}
}

func loadCursor(stored storedCursor) cursor {
	return cursor{
		X:        stored.X,
		Y:        stored.Y,
		Pending:  stored.Pending,
		Charsets: stored.Charsets,
		Shift:    stored.Shift,
		Origin:   stored.Origin,
		Saved:    stored.Saved,
	}
}

func storePrompt(own Prompt) storedPrompt {
	return storedPrompt{
		Mark:       own.Mark,
		Owner:      own.Owner,
		Running:    own.Running,
		Succeeded:  own.Succeeded,
		Labelled:   own.Labelled,
		OutputNext: own.OutputNext,
		AfterText:  own.AfterText,
		Echo:       storedPosition(own.Echo),
		Echoed:     own.Echoed,
		Text:       own.Text,
		Notices:    own.Notices,
		Editor:     storedPosition(own.Editor),
		Asked:      storedPosition(own.Asked),
	}
}

func loadPrompt(stored storedPrompt) Prompt {
	return Prompt{
		Mark:       stored.Mark,
		Owner:      stored.Owner,
		Running:    stored.Running,
		Succeeded:  stored.Succeeded,
		Labelled:   stored.Labelled,
		OutputNext: stored.OutputNext,
		AfterText:  stored.AfterText,
		Echo:       Position(stored.Echo),
		Echoed:     stored.Echoed,
		Text:       stored.Text,
		Notices:    stored.Notices,
		Editor:     Position(stored.Editor),
		Asked:      Position(stored.Asked),
	}
}

func storeState(own state) storedState {
	return storedState{
		Cols:        own.Cols,
		Rows:        own.Rows,
		Cur:         storeCursor(own.Cur),
		SavedCur:    [2]storedCursor{storeCursor(own.SavedCur[0]), storeCursor(own.SavedCur[1])},
		Margins:     storedMargins(own.Margins),
		Modes:       own.Modes,
		SavedModes:  own.SavedModes,
		Tabs:        own.Tabs,
		OnAlt:       own.OnAlt,
		Scrolled:    own.Scrolled,
		RowsGone:    own.RowsGone,
		SingleShift: own.SingleShift,
		LastRune:    own.LastRune,
		Level:       own.Level,
		RectExtent:  own.RectExtent,
		CursorShape: own.CursorShape,
		OtherKeys:   own.OtherKeys,
		Kitty:       own.Kitty,
		Title:       own.Title,
		Path:        own.Path,
		Titles:      own.Titles,
		Colors:      own.Colors,
		Prompt:      storePrompt(own.Prompt),
		Status:      storeStatus(own.Status),
		Parser:      storedParser(own.Parser),
	}
}

func loadState(stored storedState) state {
	return state{
		Cols:        stored.Cols,
		Rows:        stored.Rows,
		Cur:         loadCursor(stored.Cur),
		SavedCur:    [2]cursor{loadCursor(stored.SavedCur[0]), loadCursor(stored.SavedCur[1])},
		Margins:     margins(stored.Margins),
		Modes:       stored.Modes,
		SavedModes:  stored.SavedModes,
		Tabs:        stored.Tabs,
		OnAlt:       stored.OnAlt,
		Scrolled:    stored.Scrolled,
		RowsGone:    stored.RowsGone,
		SingleShift: stored.SingleShift,
		LastRune:    stored.LastRune,
		Level:       stored.Level,
		RectExtent:  stored.RectExtent,
		CursorShape: stored.CursorShape,
		OtherKeys:   stored.OtherKeys,
		Kitty:       stored.Kitty,
		Title:       stored.Title,
		Path:        stored.Path,
		Titles:      stored.Titles,
		Colors:      stored.Colors,
		Prompt:      loadPrompt(stored.Prompt),
		Status:      loadStatus(stored.Status),
		Parser:      parser(stored.Parser),
	}
}
