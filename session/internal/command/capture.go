package command

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

func captureCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "capture-pane", Alias: "capturep", Summary: "Copy a pane's text to a buffer, or print it.", Example: "-p -J -S -",
			Flags: []engine.Flag{
				{Name: "a", Help: "Take the main screen that lies under the alternate one."},
				{Name: "C", Help: "Write escape bytes and backslashes as C does."},
				{Name: "e", Help: "Include styles and links as escape sequences."},
				{Name: "F", Help: "Start each line with its flags: H for a link, O for output, P for a prompt, W for wrapped, X for more than ASCII and 256 colours."},
				{Name: "H", Help: "Take only the targets of links."},
				{Name: "J", Help: "Join wrapped lines, and keep trailing spaces."},
				{Name: "L", Help: "Start each line with its number."},
				{Name: "M", Help: "Take what copy mode shows, if the pane is in it."},
				{Name: "N", Help: "Keep trailing spaces."},
				{Name: "p", Help: "Print it."},
				{Name: "P", Help: "Take only the start of an escape sequence that has not ended."},
				{Name: "q", Help: "With -a, do not fail if there is no such screen."},
				{Name: "R"},
				{Name: "T", Help: "With -N, leave out cells that were never written; without tmux-compat, the default."},
				newBufferFlag,
				{Name: "E", Arg: "end-line", Help: "The last line; - for the screen's last."},
				{Name: "S", Arg: "start-line", Help: "The first line. 0 is the screen's first, lower numbers are history, and - is its start."},
				engine.PaneFlag,
			},
			Target: engine.PaneTarget, Run: capturePane,
		},
		{
			Name: "clear-history", Alias: "clearhist", Summary: "Forget a pane's history.", Example: "-t %1",
			Flags: []engine.Flag{{Name: "H", Help: "Take the links off the screen's text too."}, engine.PaneFlag}, Target: engine.PaneTarget,
			Run: func(c *engine.Call) error {
				for p := c.To.Pane; p.InMode(); {
					p.LeaveMode()
				}
				if c.Has("H") {
					c.To.Pane.Terminal.Change((*vt.Terminal).ClearLinks)
				}
				c.To.Pane.ClearHistory()
				return nil
			},
		},
	}
}

func capturePane(c *engine.Call) error {
	p := c.To.Pane
	var text []byte
	var onAlt bool
	p.Terminal.View(func(screen *vt.Terminal) {
		text = screen.Unfinished()
		onAlt = screen.OnAlt
	})
	switch {
	case c.Has("P"): // the unfinished sequence is all that is wanted
	case c.Has("a") && !onAlt && !c.Has("q"):
		return errors.New("no alternate screen")
	case c.Has("a") && !onAlt:
		text = nil
	default:
		snapshot, scroll := snapshotToCapture(c, p)
		defer snapshot.Release()
		defer p.KeepHistory()()
		text = captureRows(c, snapshot, scroll)
	}
	if c.Cancelled() {
		return engine.ErrCancelled
	}
	if c.Has("C") {
		text = []byte(strings.NewReplacer("\x1b", `\033`, `\`, `\\`).Replace(string(text)))
	}
	if !c.Has("p") {
		return storeBuffer(c, string(text))
	}
	if len(text) == 0 || text[len(text)-1] != '\n' {
		text = append(text, '\n')
	}
	if c.ViaClient() {
		c.SendBytes(socket.Stdout, text) // spares two copies of what may be all of history
	} else {
		c.Write(string(text))
	}
	return nil
}

// snapshotToCapture returns the text that the flags ask for, which the caller releases, and how many
// rows it is scrolled back.
func snapshotToCapture(c *engine.Call, p *mux.Pane) (snapshot *vt.Snapshot, scroll int) {
	switch {
	case c.Has("M") && p.Copy != nil && c.Model.Global.Server.On(option.TmuxCompat):
		return p.Copy.Text().Clone(), 0
	case c.Has("M") && p.Copy != nil:
		return p.Copy.Text().Clone(), p.Copy.Scroll()
	case c.Has("a"):
		return p.Terminal.Snapshot(vt.CoveredByAlt), 0
	case strings.Contains(c.Expand(c.Value("S")+c.Value("E")), "-"): // only such a line can be in history
		return p.Terminal.Snapshot(vt.Everything), 0
	}
	return p.Terminal.Snapshot(vt.ScreenOnly), 0
}

// outputSpiller returns what sends a long capture at its reader's pace, so that it is never whole
// in memory. It is nil where the text is needed whole, or where a command follows on the same line:
// that one counts on nothing happening in between.
func outputSpiller(c *engine.Call) func([]byte) bool {
	if !c.Has("p") || c.Has("C") || !c.ViaClient() || !c.Final {
		return nil
	}
	return func(text []byte) bool {
		c.SendBytes(socket.Stdout, text)
		return c.Await(c.Origin.WhenDrained) == nil
	}
}

// captureRows returns the rows from -S to -E. Line 0 is the top of the screen, scrolled back by scroll.
func captureRows(c *engine.Call, s *vt.Snapshot, scroll int) []byte {
	top := s.HistoryRows - scroll
	rowOf := func(flag string, dash, byDefault int) int {
		text := c.Expand(c.Value(flag))
		n, err := option.ParseNumber(text, math.MinInt32, math.MaxInt32)
		if text == "-" {
			return dash
		} else if err != nil {
			return byDefault
		}
		return min(max(top+n, 0), s.Len()-1)
	}
	from, to := rowOf("S", 0, top), rowOf("E", s.Len()-1, top+s.Rows-1)
	from, to = min(from, to), max(from, to)+1
	how := vt.Capture{Join: c.Has("J"), KeepSpaces: c.Has("N"), Styles: c.Has("e"), Spill: outputSpiller(c), GoOn: c.StillWanted}
	how.AsTmux = c.Model.Global.Server.On(option.TmuxCompat) && !c.Has("T")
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
	if c.Has("H") {
		return linksIn(s, from, to, how)
	}
	return s.AppendRows(nil, from, to, how)
}

// lineFlags returns what -F puts before a line.
func lineFlags(line vt.Line) string {
	flags := ""
	linked := slices.ContainsFunc(line.Cells, func(c cell.Cell) bool { return c.Style().Link() != 0 })
	if linked {
		flags += "H"
	}
	if line.Marks&vt.OutputMark != 0 {
		flags += "O"
	}
	if line.Marks&vt.PromptMark != 0 {
		flags += "P"
	}
	if line.Wrapped {
		flags += "W"
	}
	isExtended := func(c cell.Cell) bool {
		s := c.Style()
		return c.Char() > unicode.MaxASCII || s.Fg().IsRGB() || s.Bg().IsRGB() || s.Ul() != cell.Default
	}
	if linked || slices.ContainsFunc(line.Cells, isExtended) {
		flags += "X"
	}
	return cmp.Or(flags, "-")
}

// linksIn returns a line of link targets for each row that has any. Row to is left out.
func linksIn(s *vt.Snapshot, from, to int, how vt.Capture) (b []byte) {
	for y := from; y < to && how.GoOn(); y++ {
		line := s.Line(y)
		var targets []string
		for _, c := range line.Cells {
			if _, uri, _ := strings.Cut(line.Table.Target(c.Style().Link()), ";"); uri != "" {
				targets = append(targets, uri)
			}
		}
		if len(targets) > 0 && how.Prefix != nil {
			b = how.Prefix(b, y, line)
		}
		if len(targets) > 0 {
			b = append(append(b, strings.Join(slices.Compact(targets), " ")...), '\n')
		}
	}
	return b
}
