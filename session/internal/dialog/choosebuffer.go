package dialog

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/socket"
)

func chooseBufferCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "choose-buffer", Summary: "Choose a buffer to paste.", Example: "-O size",
			Flags: chooseFlags, Args: templateArg, Target: engine.PaneTarget,
			Run: func(c *engine.Call) error { return showChooser(c, bufferChooser(c)) },
		},
	}
}

// bufferChooser lists the paste buffers. An item's ID is the buffer's name, as it is shown.
func bufferChooser(c *engine.Call) *chooser {
	ch := &chooser{List: socket.List{Title: "Paste buffers", Actions: append([]socket.Action{
		{Name: "choose", Key: "p", Closes: true}, {Name: "choose", Key: "P", Tagged: true, Closes: true},
		{Name: "delete", Key: "d", Label: "delete"}, {Name: "delete", Key: "D", Tagged: true},
		{Name: "edit", Key: "e", Label: "edit", Closes: true},
	}, listActions...)}}
	find := func(id string) *mux.Buffer {
		if i := slices.IndexFunc(c.Model.Buffers, func(b *mux.Buffer) bool { return script.Visible(b.Name) == id }); i >= 0 {
			return c.Model.Buffers[i]
		}
		return nil
	}
	ch.items = func(c *engine.Call) []socket.Item {
		return flatItems(c, ch, listing.BufferRows(c.Model), "#{t/p:buffer_created}  #{buffer_sample}")
	}
	ch.preview = func(id string) mux.Preview { return mux.Preview{Text: cmp.Or(find(id), new(mux.Buffer)).Data} }
	ch.act = func(c *engine.Call, action, id, _ string) error {
		switch b := find(id); {
		case b == nil:
			return nil
		case action == "delete":
			c.Model.DeleteBuffer(b)
			return nil
		case action == "edit":
			return editBuffer(c, b)
		default:
			return c.RunTemplate("paste-buffer -p -b '%%'", b.Name)
		}
	}
	return ch
}

// editBuffer runs the editor on a copy of a buffer, in a popup. The buffer stays as it is if the
// editor fails or leaves nothing, or if the buffer was replaced meanwhile.
func editBuffer(c *engine.Call, b *mux.Buffer) error {
	if err := c.Model.Socket.MakeRunDir(); err != nil {
		return err
	}
	f, err := os.CreateTemp(c.Model.Socket.RunDir(), "buffer-*")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	err = errors.Join(f.Close(), c.WriteFile(f.Name(), b.Data, false))
	if err != nil || !c.Peer.Draws() {
		return err
	}
	screen := c.Peer.Terminal
	width, height := screen.Cols*9/10+1, screen.Rows*9/10+1
	popup := &mux.Popup{Box: rectFromFlags(c, width, height), Border: "rounded", Title: format.Literal(b.Name)}
	editor := []string{"/bin/sh", "-c", c.Model.Global.Server.Text(option.Editor) + ` "$0"`, f.Name()}
	popup.ClosesAfter = func(keeper.Exit) bool { return true }
	exit, err := runPopup(c, popup, editor, "")
	if err != nil || exit.Code() != 0 || !popup.Ended {
		return err
	}
	data, err := c.ReadFile(f.Name(), mux.MaxBuffer)
	if err == nil {
		err = c.Model.AdmitBuffer(len(data))
	}
	text := string(data)
	if !strings.HasSuffix(b.Data, "\n") {
		text = strings.TrimSuffix(text, "\n") // the editor added it
	}
	if err == nil && text != "" && c.Model.Buffer(b.Name) == b {
		c.Model.ReplaceBuffer(b, b.Name, text)
	}
	return err
}
