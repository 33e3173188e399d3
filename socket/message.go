package socket

import (
	"reflect"
	"time"
)

// Message is one of the message types of this package, as a pointer.
type Message interface{ kind() byte }

// Stream says what the bytes of a Data are.
type Stream byte

// The streams. Each is a kind of message.
const (
	Stdout    Stream = 'o' // to the client
	Stderr    Stream = 'e'
	Frame     Stream = 'f' // to the client's terminal
	LastFrame Stream = 'F' // likewise; the client answers Taken once the terminal has room for another
	File      Stream = 'd' // either way: content for a ReadFile or WriteFile
	Keys      Stream = 'k' // from the terminal: characters, none of them ESC
	Sequence  Stream = 's' // from the terminal: one key or event that starts with ESC
	Paste     Stream = 'p' // from the terminal: part of a paste, between its start and end Sequence
)

// Data is bytes of a stream.
type Data struct {
	Stream Stream
	Bytes  []byte
}

// Hello is a client's first message. A connection runs one command line.
type Hello struct {
	Protocol int
	Version  string
	PID      int
	Dir      Text
	Env      []Text
	Args     []Text    // as on the command line, with ";" between commands
	Literal  bool      `json:",omitempty"` // Args are one command; a ";" in them is text
	Control  int       `json:",omitempty"` // how many -C flags were given
	Terminal *Terminal `json:",omitempty"` // if standard input is one
	Resume   *Attached `json:",omitempty"` // in place of Args: attach again as before
	// Waited is how many milliseconds the same command has spent with an earlier server.
	Waited int `json:",omitempty"`
	// Link is set for a client on another machine that may attach.
	Link *Link `json:",omitempty"`
	// Flags are for a bridge: those that come before the command, such as -S.
	Flags []Text `json:",omitempty"`
}

// Welcome is the server's first message. A command whose connection ends before it
// has not started, and may be sent again.
type Welcome struct {
	Protocol int
	Version  string
	PID      int
	Link     *Link `json:",omitempty"` // if the Hello had one
}

// Repeatable says that the command only waits, so if the connection ends, the client
// may go on with these arguments on a new one.
type Repeatable struct {
	Args []Text
	// CountsLines has the client add to the last one a "+", and how many lines of output it has had since.
	CountsLines bool `json:",omitempty"`
	// Timeout is after how many milliseconds in all it would give up, or 0 for never.
	Timeout int64 `json:",omitempty"`
}

// Running says that the command line of an exec has started. It comes again whenever the
// line of output that has not ended changes. That line is sent as Stdout only once it has,
// since a carriage return may yet replace it.
type Running struct {
	Unfinished Text `json:",omitempty"`
}

// Exit is the server's last message. A client with a Link sends one too, when it leaves for good.
type Exit struct {
	Status       int
	Reason       string `json:",omitempty"` // why an attached client leaves
	HangupParent bool   `json:",omitempty"`
	Exec         []Text `json:",omitempty"` // a program to replace the client with
	WaitForInput bool   `json:",omitempty"` // a control client leaves at the next empty line
}

// ReadFile asks the client for a file, or for its standard input if Path is "-". It
// answers with File data and a FileEnd.
type ReadFile struct{ Path Text }

// WriteFile has the client write the File data that follows, up to a FileEnd. It
// answers with a FileEnd.
type WriteFile struct {
	Path   Text
	Append bool
}

// FileEnd ends a transfer.
type FileEnd struct {
	Error string `json:",omitempty"`
}

// Terminal describes the client's terminal. The client sends it again when it
// changes size, or has answered a query.
type Terminal struct {
	TTY, Term     string
	Program       string // as XTVERSION reports it
	Cols, Rows    int
	Width, Height int // in pixels
	Colors        int // 0, 8, 16 or 256
	// Features has the names that the option terminal-features takes, and "UTF-8",
	// "bce", "kitty" (keys), "kittygraphics" and "basic" (no more than a VT100 or a console knows).
	Features []string
	// Colours as #rrggbb: the defaults, and the start of the palette.
	Fg, Bg, Cursor string
	Palette        []string
	Scheme         string `json:",omitempty"` // light or dark, if it has reported that
	// CellWidth and CellHeight are in pixels, as the terminal has answered. They count where Width and Height are 0.
	CellWidth, CellHeight int `json:",omitempty"`
	SixelColors           int `json:",omitempty"` // its colour registers, if it has told
	// Answered says that the terminal has answered, so what is missing here will stay so.
	Answered bool `json:",omitempty"`
}

// Attached says that the client is now attached, or that something in it has changed.
type Attached struct {
	Started       time.Time // with the ids, this names the session even across a crash
	Session       string    // ids
	LastSession   string
	Flags         string // as attach-session -f takes them
	EscapeTime    int    // in milliseconds
	UserKeys      []Text
	ReconnectTime int `json:",omitempty"` // in seconds
}

// Taken answers a LastFrame.
type Taken struct{}

// Suspend has the client give its terminal back: while it runs Command, or with
// none, until it is continued. It then answers Woken.
type Suspend struct{ Command Text }

// Woken says that the client has its terminal again, and that it shows nothing.
type Woken struct{}

// These numbers travel, so none may change or be used again. They stay clear of the streams' letters.

func (d *Data) kind() byte      { return byte(d.Stream) }
func (*Hello) kind() byte       { return 1 }
func (*Welcome) kind() byte     { return 2 }
func (*Exit) kind() byte        { return 3 }
func (*Repeatable) kind() byte  { return 4 }
func (*ReadFile) kind() byte    { return 5 }
func (*WriteFile) kind() byte   { return 6 }
func (*FileEnd) kind() byte     { return 7 }
func (*Terminal) kind() byte    { return 8 }
func (*Attached) kind() byte    { return 9 }
func (*Taken) kind() byte       { return 10 }
func (*Suspend) kind() byte     { return 11 }
func (*Woken) kind() byte       { return 12 }
func (*Dialog) kind() byte      { return 13 }
func (*DialogInput) kind() byte { return 14 }
func (*DialogView) kind() byte  { return 15 }
func (*Running) kind() byte     { return 16 }
func (*Alive) kind() byte       { return 17 }
func (*Echo) kind() byte        { return 18 }
func (*Unsent) kind() byte      { return 19 }

// newMessage returns an empty message of a kind, or nil if the kind is unknown.
func newMessage(kind byte) Message {
	switch stream := Stream(kind); stream {
	case Stdout, Stderr, Frame, LastFrame, File, Keys, Sequence, Paste, packed:
		return &Data{Stream: stream}
	}
	// Nil pointers know their kinds, and cost nothing.
	for _, m := range [...]Message{
		(*Taken)(nil), (*Hello)(nil), (*Welcome)(nil), (*Exit)(nil), (*Repeatable)(nil), (*ReadFile)(nil), (*WriteFile)(nil), (*FileEnd)(nil),
		(*Terminal)(nil), (*Attached)(nil), (*Suspend)(nil), (*Woken)(nil), (*Dialog)(nil), (*DialogInput)(nil), (*DialogView)(nil), (*Running)(nil),
		(*Echo)(nil), (*Alive)(nil), (*Unsent)(nil),
	} {
		if m.kind() == kind {
			fresh, _ := reflect.TypeAssert[Message](reflect.New(reflect.TypeOf(m).Elem()))
			return fresh
		}
	}
	return nil
}
