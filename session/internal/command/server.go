package command

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/sys/account"
)

func serverCommands(host Host) []*engine.Command {
	return []*engine.Command{
		{
			Name: "start-server", Alias: "start", Summary: "Start a server. With no session, it ends again unless exit-empty is off.", Example: `\; show-options -g`,
			Traits: engine.StartsServer,
			Run:    func(*engine.Call) error { return nil },
		},
		{
			Name: "kill-server", Summary: "End every session, and the server.",
			Run: func(*engine.Call) error {
				host.Quit()
				return nil
			},
		},
		{
			Name: "lock-server", Alias: "lock", Summary: "Run lock-command in every client.",
			Run: func(c *engine.Call) error {
				for _, client := range c.Model.Attached() {
					client.Lock()
				}
				return nil
			},
		},
		{
			Name: "server-access", Summary: "Let another user connect. The socket's mode and folder must let them in too.", Example: "-a -r guest",
			Flags: []engine.Flag{
				{Name: "a", Help: "Allow the user."},
				{Name: "d", Help: "Deny the user, and detach their clients."},
				{Name: "g", Help: "Refused: access is given to users, not to groups."},
				{Name: "l", Help: "List who is allowed."},
				{Name: "r", Help: "The user may only look."},
				{Name: "w", Help: "The user may do anything that you can."},
			},
			Args: engine.Arity{Min: 0, Max: 1, Usage: "[user]"}, Run: serverAccess,
		},
		{
			Name: "show-messages", Alias: "showmsgs", Summary: "Print past messages and errors.", Example: "-J",
			Flags: []engine.Flag{
				{Name: "J", Help: "List the server's running shell commands instead."},
				{Name: "T", Help: "List the clients' terminals instead; under tmux-compat, with their capabilities."},
				engine.ClientFlag,
			},
			Client: optionalClient, Run: showMessages,
		},
	}
}

// listAccess prints who may connect. The owner comes first, unless that is root.
func listAccess(c *engine.Call) {
	if owner := account.Current(); owner.UID != 0 {
		c.Print(owner.Name + " (W)")
	}
	for _, uid := range slices.Sorted(maps.Keys(c.Model.Access)) {
		if a := c.Model.Access[uid]; a.ReadOnly {
			c.Print(a.Name + " (R)")
		} else {
			c.Print(a.Name + " (W)")
		}
	}
}

func serverAccess(c *engine.Call) error {
	if c.Has("l") {
		listAccess(c)
		return nil
	}
	if c.Has("g") {
		return errors.New("access is not given to groups; name each user")
	}
	if len(c.Words) == 0 {
		return errors.New("missing user argument")
	}
	name := c.Expand(c.Arg(0))
	u, err := c.FindUser(name)
	if err != nil {
		return err
	}
	if u == nil {
		return fmt.Errorf("unknown user: %s", name)
	}
	uid := u.UID
	_, known := c.Model.Access[uid]
	switch {
	case uid == 0 || uid == os.Getuid():
		return fmt.Errorf("%s owns the server, can't change access", name)
	case c.Has("a") && c.Has("d"):
		return errors.New("-a and -d cannot be used together")
	case c.Has("r") && c.Has("w"):
		return errors.New("-r and -w cannot be used together")
	case c.Has("d") && !known:
		return fmt.Errorf("user %s not found", name)
	case c.Has("a") && known:
		return fmt.Errorf("user %s is already added", name)
	case c.Has("d"):
		delete(c.Model.Access, uid)
	case c.Has("a", "r", "w"):
		c.Model.Access[uid] = mux.Access{Name: name, ReadOnly: c.Has("r")}
	default:
		return nil
	}
	c.Model.Touch()
	for _, client := range c.Model.Clients {
		if client.UID == uid && c.Has("d") {
			client.Leave(mux.Departure{Reason: "access not allowed"})
		} else if client.UID == uid {
			client.Restricted, client.ReadOnly = c.Has("r"), c.Has("r")
		}
	}
	return nil
}

func showMessages(c *engine.Call) error {
	if c.Has("T") {
		if err := showTerminals(c); err != nil {
			return err
		}
	}
	if c.Has("J") {
		for i, j := range c.Model.Jobs.Running() {
			c.Print(fmt.Sprintf("Job %d: %s [pid=%d]", i, j.Command, j.PID()))
		}
	}
	if c.Has("J", "T") {
		return nil
	}
	if len(c.Model.Messages) == 0 && !c.Scripted() && !c.Startup {
		c.Print("There have been no messages.")
		return nil
	}
	const hourAndMinute = "15:04"
	for _, m := range slices.Backward(c.Model.Messages) {
		c.Print(m.Time.Format(hourAndMinute) + ": " + m.Text)
	}
	return nil
}

func showTerminals(c *engine.Call) error {
	for i, client := range c.Model.Attached() {
		if client.Terminal == nil || c.Has("t") && client != c.Peer {
			continue
		}
		about := client.Description
		c.Print(fmt.Sprintf("Terminal %d: %s for %s, features: %s", i, about.Term, client.Name(), strings.Join(about.Features, ",")))
		if !c.Model.Global.Server.On(option.TmuxCompat) {
			continue
		}
		capabilities, err := engine.Aside(c.Task, about.Capabilities)
		if err != nil {
			return err
		}
		c.Print(strings.Join(capabilities, "\n"))
	}
	return nil
}
