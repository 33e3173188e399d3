package command

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/option"
	"github.com/belay/belay/session/internal/vt"
	"github.com/belay/belay/socket"
)

var (
	bufferFlag    = Flag{"b", "buffer-name", "The buffer, instead of the newest one."}
	newBufferFlag = Flag{"b", "buffer-name", "The buffer, instead of a new one."}
	clipboardFlag = Flag{"w", "", "Send it to the client's clipboard too."}
	maybeClient   = ClientLookup{Flag: "t", MayFail: true}
)

var bufferCommands = []*Command{
	{
		Name: "set-buffer", Alias: "setb", Summary: "Put text into a paste buffer, or rename one.", Example: "-b greeting hello",
		Flags: []Flag{
			{"a", "", "Append to the buffer."}, clipboardFlag, newBufferFlag,
			{"n", "new-buffer-name", "Rename the buffer."}, clientFlag,
		},
		Args: Arity{0, 1, "data"}, Client: maybeClient, Run: setBuffer,
	},
	{
		Name: "load-buffer", Alias: "loadb", Summary: "Read a file, or standard input for -, into a paste buffer.", Example: "notes.txt",
		Flags: []Flag{clipboardFlag, newBufferFlag, clientFlag}, Args: Arity{1, 1, "path"}, Client: maybeClient,
		Run: func(c *Call) error {
			data, err := c.readFile(c.pathArg(0), mux.MaxBuffer)
			if err != nil {
				return err
			}
			return c.store(string(data))
		},
	},
	{
		Name: "save-buffer", Alias: "saveb", Summary: "Write a paste buffer to a file, or standard output for -.", Example: "copied.txt",
		Flags: []Flag{{"a", "", "Append to the file."}, bufferFlag}, Args: Arity{1, 1, "path"},
		Run: func(c *Call) error {
			b, err := c.buffer("no buffers", "no buffer %s")
			if err != nil {
				return err
			}
			return c.writeFile(c.pathArg(0), b.Data, c.Has("a"))
		},
	},
	{
		Name: "show-buffer", Alias: "showb", Summary: "Print a paste buffer.", Example: "-b greeting",
		Flags: []Flag{bufferFlag},
		Run: func(c *Call) error {
			b, err := c.buffer("no buffers", "no buffer %s")
			if err == nil {
				c.Write(b.Data)
			}
			return err
		},
	},
	{
		Name: "delete-buffer", Alias: "deleteb", Summary: "Remove a paste buffer.", Example: "-b greeting",
		Flags: []Flag{bufferFlag},
		Run: func(c *Call) error {
			b, err := c.buffer("no buffer", "unknown buffer: %s")
			if err == nil {
				c.DeleteBuffer(b)
			}
			return err
		},
	},
	{
		Name: "paste-buffer", Alias: "pasteb", Summary: "Type a paste buffer into a pane.", Example: "-p -t %1",
		Flags: []Flag{
			{"d", "", "Remove the buffer afterwards."},
			{"p", "", "Mark it as a paste, if the program asked for that."},
			{"r", "", "Leave newlines as they are."},
			{"S", "", "Leave control characters as they are; the default."},
			{"s", "separator", "What replaces a newline, instead of a carriage return."},
			bufferFlag, paneFlag,
		},
		Target: PaneTarget, Run: pasteBuffer,
	},
	{
		Name: "capture-pane", Alias: "capturep", Summary: "Copy a pane's text to a buffer, or print it.", Example: "-p -J -S -",
		Flags: []Flag{
			{"a", "", "Take the main screen that lies under the alternate one."},
			{"C", "", "Write escape bytes and backslashes as C does."},
			{"e", "", "Include styles and links as escape sequences."},
			{"F", "", "Start each line with its flags: P for a prompt, O for output, W for wrapped."},
			{"H", "", "Take only the targets of links."},
			{"J", "", "Join wrapped lines, and keep trailing spaces."},
			{"L", "", "Start each line with its number."},
			{"M", "", "Take what copy mode shows, if the pane is in it."},
			{"N", "", "Keep trailing spaces."},
			{"p", "", "Print it."},
			{"P", "", "Take only the start of an escape sequence that has not ended."},
			{"q", "", "With -a, do not fail if there is no such screen."},
			{"T", "", "Leave out cells that were never written; the default."},
			newBufferFlag,
			{"E", "end-line", "The last line; - for the screen's last."},
			{"S", "start-line", "The first line. 0 is the screen's first, lower numbers are history, and - is its start."},
			paneFlag,
		},
		Target: PaneTarget, Run: capturePane,
	},
	{
		Name: "clear-history", Alias: "clearhist", Summary: "Forget a pane's history.", Example: "-t %1",
		Flags: []Flag{{"H", "", "Forget its links too; the default."}, paneFlag}, Target: PaneTarget,
		Run: func(c *Call) error {
			for p := c.To.Pane; p.InMode(); {
				p.LeaveMode()
			}
			c.To.Pane.ClearHistory()
			return nil
		},
	},
}

// buffer returns the buffer that -b names, or the newest.
func (c *Call) buffer(none, unknown string) (*mux.Buffer, error) {
	if b := c.Buffer(c.Value("b")); c.Has("b") && b != nil {
		return b, nil
	} else if c.Has("b") {
		return nil, fmt.Errorf(unknown, c.Value("b"))
	}
	if b := c.TopBuffer(); b != nil {
		return b, nil
	}
	return nil, errors.New(none)
}

// store puts data into the buffer that -b names, or a new one, and with -w on the clipboard.
func (c *Call) store(data string) error {
	name := c.Value("b")
	switch {
	case c.Has("b") && name == "":
		return errors.New("empty buffer name")
	case len(name) > mux.MaxName:
		return fmt.Errorf("name is too long: the limit is %d bytes", mux.MaxName)
	case len(data) > mux.MaxBuffer:
		return mux.ErrBufferTooLarge
	}
	if c.SetBuffer(name, data); c.Has("w") && c.Peer != nil && data != "" {
		c.Peer.SetClipboard(data)
	}
	return nil
}

func setBuffer(c *Call) error {
	if name := c.Value("n"); c.Has("n") {
		b, err := c.buffer("no buffer", "unknown buffer: %s")
		switch {
		case err != nil:
			return err
		case name == "":
			return errors.New("new name is empty")
		case c.Buffer(name) != nil:
			return fmt.Errorf("buffer %s already exists", name)
		}
		c.ReplaceBuffer(b, name, b.Data)
		return nil
	}
	if len(c.Words) == 0 {
		return errors.New("no data specified")
	}
	if old := c.Buffer(c.Value("b")); c.Has("a") && old != nil && c.Arg(0) != "" {
		return c.store(old.Data + c.Arg(0))
	}
	return c.store(c.Arg(0))
}

func pasteBuffer(c *Call) error {
	if c.To.Pane.Dead() {
		return errors.New("target pane has exited")
	}
	b, err := c.buffer("", "no buffer %s")
	if b == nil && !c.Has("b") {
		return nil
	} else if err != nil {
		return err
	}
	separator := "\r"
	if c.Has("r") {
		separator = "\n"
	}
	separator = c.ValueOr("s", separator)
	if len(separator)*strings.Count(b.Data, "\n") > mux.MaxBuffer {
		return mux.ErrBufferTooLarge
	}
	if err := c.To.Pane.Paste(strings.ReplaceAll(b.Data, "\n", separator), c.Has("p")); err != nil {
		return err
	}
	if c.Has("d") {
		c.DeleteBuffer(b)
	}
	return nil
}

func capturePane(c *Call) error {
	p := c.To.Pane
	var text []byte
	var onAlt bool
	p.Terminal.View(func(screen *vt.Terminal) { text, onAlt = screen.Unfinished(), screen.OnAlt })
	switch {
	case c.Has("P"):
	case c.Has("a") && !onAlt && !c.Has("q"):
		return errors.New("no alternate screen")
	case c.Has("a") && !onAlt:
		text = nil
	case c.Has("M") && p.Copy != nil:
		text = c.captureRows(p.Copy.Text(), p.Copy.Scroll(), nil)
	default:
		extent := vt.ScreenOnly
		if c.Has("a") {
			extent = vt.CoveredByAlt
		} else if strings.Contains(c.Expand(c.Value("S")+c.Value("E")), "-") {
			extent = vt.Everything
		}
		snapshot := p.Terminal.Snapshot(extent)
		defer snapshot.Release()
		defer p.KeepHistory()()
		text = c.captureRows(snapshot, 0, c.spiller())
	}
	if c.Has("C") {
		text = []byte(strings.NewReplacer("\x1b", `\033`, `\`, `\\`).Replace(string(text)))
	}
	if !c.Has("p") {
		return c.store(string(text))
	}
	if len(text) == 0 || text[len(text)-1] != '\n' {
		text = append(text, '\n')
	}
	if c.viaClient() {
		c.sendBytes(socket.Stdout, text) // spares two copies of what may be all of history
	} else {
		c.Write(string(text))
	}
	return nil
}

// spiller returns what sends a long capture at its reader's pace, so that it is never whole
// in memory. A later command of the same line counts on nothing happening in between.
func (c *Call) spiller() func([]byte) bool {
	if !c.Has("p") || c.Has("C") || !c.viaClient() || !c.Last {
		return nil
	}
	return func(text []byte) bool {
		c.sendBytes(socket.Stdout, text)
		return c.Await(c.Origin.WhenDrained) == nil
	}
}

func (c *Call) captureRows(s *vt.Snapshot, scroll int, spill func([]byte) bool) []byte {
	top := s.HistoryRows - scroll
	line := func(flag string, dash, byDefault int) int {
		text := c.Expand(c.Value(flag))
		n, err := option.ParseNumber(text, math.MinInt32, math.MaxInt32)
		if text == "-" {
			return dash
		} else if err != nil {
			return byDefault
		}
		return min(max(top+n, 0), s.Len()-1)
	}
	from, to := line("S", 0, top), line("E", s.Len()-1, top+s.Rows-1)
	from, to = min(from, to), max(from, to)+1
	if c.Has("H") {
		return linksIn(s, from, to)
	}
	how := vt.Capture{Join: c.Has("J"), KeepSpaces: c.Has("N"), Styles: c.Has("e"), Spill: spill}
	if c.Has("L", "F") {
		how.Prefix = func(b []byte, y int, line vt.Line) []byte {
			if c.Has("L") {
				b = append(strconv.AppendInt(b, int64(y-s.HistoryRows), 10), ' ')
			}
			if c.Has("F") {
				b = append(append(b, lineFlags(line)...), ' ')
			}
			return b
		}
	}
	return s.AppendRows(nil, from, to, how)
}

func lineFlags(line vt.Line) string {
	flags := ""
	for i, on := range [...]bool{line.Marks&vt.OutputMark != 0, line.Marks&vt.PromptMark != 0, line.Wrapped} {
		if on {
			flags += "OPW"[i : i+1]
		}
	}
	if flags == "" {
		return "-"
	}
	return flags
}

func linksIn(s *vt.Snapshot, from, to int) (b []byte) {
	for y := from; y < to; y++ {
		line := s.Line(y)
		var targets []string
		for _, c := range line.Cells {
			if _, uri, _ := strings.Cut(line.Table.Target(c.Style().Link()), ";"); uri != "" {
				targets = append(targets, uri)
			}
		}
		if len(targets) > 0 {
			b = append(append(b, strings.Join(slices.Compact(targets), " ")...), '\n')
		}
	}
	return b
}
