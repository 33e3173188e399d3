package socket

// These are the messages of a client that is attached from another machine. The server keeps such a
// client through a break of its link, and each end sends again what the other has not had.

// Link is in such a client's Hello, and in the Welcome of a server that knows of links.
type Link struct {
	ID string `json:",omitempty"` // the server gives it, and the client names it when it comes back
	// Dial counts the client's tries to come back. What is left of an earlier one must not take a later one's place.
	Dial int `json:",omitempty"`
	// Input counts the client's Data messages: those that it has sent, or in a Welcome, those that have arrived.
	Input int
	Place string `json:",omitempty"` // in a Welcome, as in Echo, if the server has kept the client
}

// Alive says only that a link is. Conn.Read passes over it.
type Alive struct{}

// Echo follows each frame, and each message of Input. It has what a client needs to draw keys
// before the server has.
type Echo struct {
	Input   int // how much has arrived
	Settled int // how much of that has had the time to show
	// Place differs once keys would go elsewhere, such as to another pane or another job in it.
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
