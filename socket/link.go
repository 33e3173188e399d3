package socket

// These are the messages of a client that is attached from another machine. The server keeps such a
// client through a break of its link, and each end sends again what the other has not had.

// Link is in such a client's Hello, and in the Welcome of a server that knows of links.
type Link struct {
	ID string `json:",omitempty"` // the server gives it, and the client names it when it comes back
	// Dial counts the client's tries to come back. What is left of an earlier one must not take a later one's place.
	Dial int `json:",omitempty"`
	// Input counts the client's Data and DialogView messages: those that it has sent, or in a
	// Welcome, those that have arrived.
	Input int
	// Dialogs counts the Dialog and DialogInput messages that the client has had.
	Dialogs int `json:",omitempty"`

	// These are only in a Welcome.
	Kept  bool   `json:",omitempty"` // the client is as it was, with any dialog; else Dialogs starts anew
	Place string `json:",omitempty"` // as in Echo
}

// IsInput reports whether a message of the client's counts towards a Link's Input.
func IsInput(m Message) bool {
	switch m.(type) {
	case *Data, *DialogView:
		return true
	}
	return false
}

// Alive says only that a link is. Conn.Read passes over it.
type Alive struct{}

// Echo follows each frame, and each message of Input. It has what a client needs to draw keys
// before the server has.
type Echo struct {
	Input   int // how much has arrived
	Settled int // how much of that has had the time to show
	// Place differs once keys would go to another pane, or to another job in it.
	Place string
	// Row is nil where no key should be drawn ahead, as at a password prompt.
	Row *EchoRow `json:",omitempty"`
}

// EchoRow is the part of the screen around the cursor.
type EchoRow struct {
	X, Y   int  // of the cursor
	Left   int  // the column of the first run
	Width  int  // the columns from there; those past the runs are blank
	Always bool `json:",omitempty"` // draw ahead on a quick link too
	Runs   []EchoRun
}

// EchoRun is cells of one style.
type EchoRun struct {
	Style string `json:",omitempty"` // the sequences that set it, from none
	Text  string // a character for each cell, and NUL for the second of a wide one
}

// Unsent says that the client has dropped what was typed during a long break.
type Unsent struct{}
