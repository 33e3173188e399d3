package command

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/copymode"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/session/internal/term/vt"
)

func sendKeysCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "send-keys", Alias: "send", Summary: "Type keys into a pane, or give its copy mode a command.", Example: "-t work 'make test' Enter",
			Flags: []engine.Flag{
				{Name: "F", Help: "Expand formats in the arguments."},
				{Name: "H", Help: "Each argument is a byte in hexadecimal."},
				{Name: "K", Help: "Type into the client, so that bindings apply."},
				{Name: "l", Help: "The arguments are text, not names of keys."},
				{Name: "M", Help: "Pass on the mouse event of the binding."},
				{Name: "R", Help: "Reset the pane's terminal first."},
				{Name: "X", Help: "The arguments are a command of copy mode."},
				engine.OtherClientFlag,
				{Name: "N", Arg: "repeat-count", Help: "Do it this many times."},
				engine.PaneFlag,
			},
			Args: engine.Arity{Min: 0, Max: -1, Usage: "key ..."}, Target: engine.PaneTarget, Client: engine.ClientLookup{Flag: "c", MayFail: true},
			Traits: engine.ReadOnly, Run: sendKeys,
		},
		{
			Name: "send-prefix", Summary: "Type the prefix key into a pane.", Example: "-2",
			Flags: []engine.Flag{{Name: "2", Help: "The second prefix."}, engine.PaneFlag}, Target: engine.PaneTarget,
			Run: func(c *engine.Call) error {
				id := option.Prefix
				if c.Has("2") {
					id = option.Prefix2
				}
				return typeInto(c, c.To.Pane, c.To.Session.Options.Key(id).Traditional().Stroke())
			},
		},
	}
}

const (
	// maxSentKeys bounds what one send-keys types, repeats included.
	maxSentKeys = 16 << 20
	// maxPressedKeys is the same with -K: a client acts on all its keys in one go.
	maxPressedKeys = 1 << 16
)

func sendKeys(c *engine.Call) error {
	p := c.To.Pane
	if onlyLooks := c.Has("X") && !c.Has("F", "t") && copymode.OnlyLooks(c.Arg(0)) && !p.ClosesWithMode; c.WatchesOnly() && (c.Origin.Restricted || !onlyLooks) {
		return engine.ErrReadOnly
	}
	count, err := option.ParseNumber(c.Expand(c.ValueOr("N", "1")), 1, min(math.MaxUint32, math.MaxInt))
	if err != nil {
		return fmt.Errorf("repeat count %w", err)
	}
	args := c.Texts()
	if c.Has("F") {
		for i, arg := range args {
			args[i] = c.Expand(arg)
		}
	}
	if c.Has("N") && p.Copy != nil && (c.Has("X") || len(args) == 0) {
		p.Copy.Count = count
	}
	switch {
	case c.Has("X"):
		return runCopyCommand(c, args)
	case c.Has("M"):
		if c.Mouse == nil || !c.Mouse.Target.Valid() {
			return errors.New("no mouse target")
		}
		return c.Mouse.Forward()
	case c.Has("R"):
		p.Terminal.Change(func(screen *vt.Terminal) {
			// Abandon any unfinished sequence, go home and clear the screen.
			screen.Write([]byte("\x18\x1b[H\x1b[2J"))
			screen.Reset()
		})
		p.Cleared()
	}
	strokes, err := parseStrokes(c, args)
	if len(args) == 0 && c.Stroke != nil && !c.Has("N", "R") {
		strokes = []keys.Stroke{*c.Stroke} // in a binding, no keys means the one that was pressed
	}
	if err != nil || len(strokes) == 0 {
		return err
	}
	most := maxSentKeys
	if c.Has("K") {
		most = maxPressedKeys
	}
	if count > most/len(strokes) {
		return fmt.Errorf("too many keys: the limit is %d", most)
	}
	return repeatKeys(c, p, strokes, count)
}

// repeatKeys types keys in batches, and lets the server do other work between those.
func repeatKeys(c *engine.Call, p *mux.Pane, strokes []keys.Stroke, count int) error {
	const batchKeys, batchBytes = 1024, 1 << 20
	size := 0
	for _, s := range strokes {
		size += len(s.Raw) + 1
	}
	repeatsPerBatch := max(min(batchKeys/len(strokes), batchBytes/size), 1)
	for ; count > 0 && !p.Gone(); count -= repeatsPerBatch {
		for batch := range slices.Chunk(slices.Repeat(strokes, min(count, repeatsPerBatch)), batchKeys) {
			if err := sendBatch(c, p, batch); err != nil {
				return err
			}
			if err := c.GiveWay(); err != nil {
				return err
			}
		}
	}
	return nil
}

func sendBatch(c *engine.Call, p *mux.Pane, strokes []keys.Stroke) error {
	if !c.Has("K") {
		return typeInto(c, p, strokes...)
	}
	if c.Peer != nil {
		c.Peer.Press(strokes...)
	}
	return nil
}

// parseStrokes reads send-keys' arguments. Text is split into characters only where bindings are to see it.
func parseStrokes(c *engine.Call, args []string) (strokes []keys.Stroke, err error) {
	for _, arg := range args {
		stroke, named := keys.ParseStroke(arg)
		switch {
		case c.Has("H"):
			n, err := strconv.ParseUint(strings.TrimPrefix(arg, "0x"), 16, 8)
			if err != nil {
				return nil, fmt.Errorf("not a byte in hexadecimal: %s", arg)
			}
			strokes = append(strokes, keys.Stroke{Raw: string([]byte{byte(n)})})
		case named && !c.Has("l"):
			strokes = append(strokes, stroke)
		case !c.To.Pane.InMode() && !c.Has("K"):
			strokes = append(strokes, keys.Stroke{Raw: arg}) // text arrives byte for byte
		default:
			for rest := []byte(arg); len(rest) > 0; {
				s, size := keys.NextCharacter(rest)
				strokes = append(strokes, s)
				rest = rest[size:]
			}
		}
	}
	return strokes, nil
}

// typeInto gives keys to a pane: to its mode's bindings while it is in one, else to its program.
func typeInto(c *engine.Call, p *mux.Pane, strokes ...keys.Stroke) error {
	for ; len(strokes) > 0 && !p.Gone() && p.InMode(); strokes = strokes[1:] {
		if p.Clock {
			p.LeaveMode()
		} else if b, ok := c.Model.Table(p.ModeTable()).Lookup(strokes[0].Binding()); ok {
			list, err := c.Engine.ParseStored(b.Command)
			c.Current = p.Target()
			if err == nil {
				err = c.RunNested(list)
			}
			if err != nil {
				return err
			}
		}
	}
	if p.Gone() {
		return nil
	}
	return p.Type(strokes...)
}
