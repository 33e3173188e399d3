package command

import (
	"errors"
	"fmt"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
)

var (
	bufferFlag     = engine.Flag{Name: "b", Arg: "buffer-name", Help: "The buffer, instead of the newest one."}
	newBufferFlag  = engine.Flag{Name: "b", Arg: "buffer-name", Help: "The buffer, instead of a new one."}
	clipboardFlag  = engine.Flag{Name: "w", Help: "Send it to the client's clipboard too."}
	optionalClient = engine.ClientLookup{Flag: "t", MayFail: true}
)

func bufferCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "set-buffer", Alias: "setb", Summary: "Put text into a paste buffer, or rename one.", Example: "-b greeting hello",
			Flags: []engine.Flag{
				{Name: "a", Help: "Append to the buffer."}, clipboardFlag, newBufferFlag,
				{Name: "n", Arg: "new-buffer-name", Help: "Rename the buffer."}, engine.ClientFlag,
			},
			Args: engine.Arity{Min: 0, Max: 1, Usage: "data"}, Client: optionalClient, Run: setBuffer,
		},
		{
			Name: "load-buffer", Alias: "loadb", Summary: "Read a file, or standard input for -, into a paste buffer.", Example: "notes.txt",
			Flags: []engine.Flag{clipboardFlag, newBufferFlag, engine.ClientFlag}, Args: engine.Arity{Min: 1, Max: 1, Usage: "path"}, Client: optionalClient,
			Run: func(c *engine.Call) error {
				data, err := c.ReadFile(c.PathArg(0), mux.MaxBuffer)
				if err != nil {
					return err
				}
				return storeBuffer(c, string(data))
			},
		},
		{
			Name: "save-buffer", Alias: "saveb", Summary: "Write a paste buffer to a file, or standard output for -.", Example: "copied.txt",
			Flags: []engine.Flag{{Name: "a", Help: "Append to the file."}, bufferFlag}, Args: engine.Arity{Min: 1, Max: 1, Usage: "path"},
			Run: func(c *engine.Call) error {
				b, err := namedBuffer(c, "no buffers", "no buffer %s")
				if err != nil {
					return err
				}
				return c.WriteFile(c.PathArg(0), b.Data, c.Has("a"))
			},
		},
		{
			Name: "show-buffer", Alias: "showb", Summary: "Print a paste buffer.", Example: "-b greeting",
			Flags: []engine.Flag{bufferFlag},
			Run: func(c *engine.Call) error {
				b, err := namedBuffer(c, "no buffers", "no buffer %s")
				if err == nil {
					c.Write(b.Data)
				}
				return err
			},
		},
		{
			Name: "delete-buffer", Alias: "deleteb", Summary: "Remove a paste buffer.", Example: "-b greeting",
			Flags: []engine.Flag{bufferFlag},
			Run: func(c *engine.Call) error {
				b, err := namedBuffer(c, "no buffer", "unknown buffer: %s")
				if err == nil {
					c.Model.DeleteBuffer(b)
				}
				return err
			},
		},
		{
			Name: "paste-buffer", Alias: "pasteb", Summary: "Type a paste buffer into a pane.", Example: "-p -t %1",
			Flags: []engine.Flag{
				{Name: "d", Help: "Remove the buffer afterwards."},
				{Name: "p", Help: "Mark it as a paste, if the program asked for that."},
				{Name: "r", Help: "Leave newlines as they are."},
				{Name: "S", Help: "Leave control characters as they are; the default."},
				{Name: "s", Arg: "separator", Help: "What replaces a newline, instead of a carriage return."},
				bufferFlag, engine.PaneFlag,
			},
			Target: engine.PaneTarget, Run: pasteBuffer,
		},
	}
}

// namedBuffer returns the buffer that -b names, or the newest. tmux words the errors differently for
// each command: none is for no buffer at all, and unknown takes the name.
func namedBuffer(c *engine.Call, none, unknown string) (*mux.Buffer, error) {
	if c.Has("b") {
		if b := c.Model.Buffer(c.Value("b")); b != nil {
			return b, nil
		}
		return nil, fmt.Errorf(unknown, c.Value("b"))
	}
	if b := c.Model.TopBuffer(); b != nil {
		return b, nil
	}
	return nil, errors.New(none)
}

// storeBuffer puts data into the buffer that -b names, or a new one, and with -w on the clipboard.
func storeBuffer(c *engine.Call, data string) error {
	name := c.Value("b")
	switch {
	case c.Has("b") && name == "":
		return errors.New("empty buffer name")
	case len(name) > mux.MaxName:
		return mux.ErrLongName
	}
	if err := c.Model.AdmitBuffer(len(data)); err != nil {
		return err
	}
	c.Model.SetBuffer(name, data)
	if c.Has("w") && c.Peer != nil && data != "" {
		c.Peer.SetClipboard(mux.Clipboard, data)
	}
	return nil
}

func setBuffer(c *engine.Call) error {
	name := c.Value("n")
	if c.Has("n") {
		b, err := namedBuffer(c, "no buffer", "unknown buffer: %s")
		switch {
		case err != nil:
			return err
		case name == "":
			return errors.New("new name is empty")
		case len(name) > mux.MaxName:
			return mux.ErrLongName
		case name == b.Name:
			return nil
		case c.Model.Buffer(name) != nil:
			return fmt.Errorf("buffer %s already exists", name)
		}
		c.Model.ReplaceBuffer(b, name, b.Data)
		return nil
	}
	if len(c.Words) == 0 {
		return errors.New("no data specified")
	}
	if old := c.Model.Buffer(c.Value("b")); c.Has("a") && old != nil && c.Arg(0) != "" {
		return storeBuffer(c, old.Data+c.Arg(0))
	}
	return storeBuffer(c, c.Arg(0))
}

func pasteBuffer(c *engine.Call) error {
	if c.To.Pane.Dead() {
		return errors.New("target pane has exited")
	}
	b, err := namedBuffer(c, "", "no buffer %s")
	if b == nil && !c.Has("b") {
		return nil // having nothing to paste is no error
	}
	if err != nil {
		return err
	}
	separator := "\r"
	if c.Has("r") {
		separator = "\n"
	}
	separator = c.ValueOr("s", separator)
	if len(separator)*strings.Count(b.Data, "\n") > mux.MaxBuffer {
		return fmt.Errorf("the paste is too large: the limit is %d MiB", mux.MaxBuffer>>20)
	}
	if err := c.To.Pane.Paste(strings.NewReplacer("\n", separator).Replace(b.Data), c.Has("p")); err != nil {
		return err
	}
	if c.Has("d") {
		c.Model.DeleteBuffer(b)
	}
	return nil
}
