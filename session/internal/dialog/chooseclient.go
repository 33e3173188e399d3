package dialog

import (
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/socket"
)

func chooseClientCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "choose-client", Summary: "Choose a client to detach.", Example: "-O activity",
			Flags: append([]engine.Flag{hideOwnFlag, {Name: "i"}}, chooseFlags...), Args: templateArg, Target: engine.PaneTarget,
			Run: func(c *engine.Call) error { return showChooser(c, clientChooser(c)) },
		},
	}
}

// clientChooser lists the attached clients. An item's ID is the client's name.
func clientChooser(c *engine.Call) *chooser {
	ch := &chooser{List: socket.List{Title: "Clients", Actions: append([]socket.Action{
		{Name: "detach", Key: "d", Label: "detach"}, {Name: "detach", Key: "D", Tagged: true},
		{Name: "hangup", Key: "x", Label: "detach and hang up"}, {Name: "hangup", Key: "X", Tagged: true},
		{Name: "suspend", Key: "z", Label: "suspend"}, {Name: "suspend", Key: "Z", Tagged: true},
	}, listActions...)}}
	ch.items = func(c *engine.Call) []socket.Item {
		const detail = "session #{session_name}, #{client_width}x#{client_height}, used #{t/p:client_activity}"
		return flatItems(c, ch, listing.ClientRows(c.Model.Attached()), detail)
	}
	ch.preview = func(id string) mux.Preview {
		if client, err := c.Model.FindClient(id); err == nil {
			return mux.Preview{Window: client.Session.Current.Window}
		}
		return mux.Preview{}
	}
	ch.act = func(c *engine.Call, action, id, _ string) error {
		switch action {
		case "detach":
			return c.RunWords("detach-client", "-t", id)
		case "hangup":
			return c.RunWords("detach-client", "-P", "-t", id)
		case "suspend":
			return c.RunWords("suspend-client", "-t", id)
		}
		return c.RunTemplate("detach-client -t '%%'", id)
	}
	return ch
}
