package control

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/variable"
)

// subscription is a format whose changes the client is told of (refresh-client -B).
type subscription struct {
	what   string // a window or pane by ID, @* or %* for all of them, or else the session
	format string
	last   map[string]string // the values that were sent, by the ids in the notification
}

// Subscribe implements mux.Stream.
func (c *Client) Subscribe(name, what, text string) {
	c.subscriptions[name] = &subscription{what: what, format: text}
	if !c.subscriptionTimer.Running() {
		c.model.After(&c.subscriptionTimer, mux.WatchInterval, c.checkSubscriptions)
	}
}

// Unsubscribe implements mux.Stream.
func (c *Client) Unsubscribe(name string) { delete(c.subscriptions, name) }

func (c *Client) checkSubscriptions() {
	if c.client.Session == nil || len(c.subscriptions) == 0 {
		return
	}
	c.model.After(&c.subscriptionTimer, mux.WatchInterval, c.checkSubscriptions)
	for _, name := range slices.Sorted(maps.Keys(c.subscriptions)) {
		sub := c.subscriptions[name]
		now := map[string]string{}
		for _, subject := range c.client.Session.Subjects(sub.what) {
			ids := idsOf(subject)
			now[ids] = variable.For(c.model, c.client, subject.Target).Expand(sub.format, format.WithTime)
			if before, known := sub.last[ids]; !known || before != now[ids] {
				c.printf("%%subscription-changed %s %s %s : %s", name, subject.Session.Ref(), ids, strings.ReplaceAll(now[ids], "\n", `\012`))
			}
		}
		sub.last = now
	}
}

// idsOf returns the window's ID, its index and the pane's ID, with - for those that do not apply.
func idsOf(s mux.Subject) string {
	switch {
	case s.IsPane:
		return fmt.Sprint(s.Window.Ref(), " ", s.Link.Index, " ", s.Pane.Ref())
	case s.IsWindow:
		return fmt.Sprint(s.Window.Ref(), " ", s.Link.Index, " -")
	}
	return "- - -"
}
