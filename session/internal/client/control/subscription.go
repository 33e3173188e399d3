package control

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/variable"
)

// checkEvery is how often subscriptions are expanded.
const checkEvery = time.Second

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
		c.model.After(&c.subscriptionTimer, checkEvery, c.checkSubscriptions)
	}
}

// Unsubscribe implements mux.Stream.
func (c *Client) Unsubscribe(name string) { delete(c.subscriptions, name) }

func (c *Client) checkSubscriptions() {
	if c.client.Session == nil || len(c.subscriptions) == 0 {
		return
	}
	c.model.After(&c.subscriptionTimer, checkEvery, c.checkSubscriptions)
	for _, name := range slices.Sorted(maps.Keys(c.subscriptions)) {
		sub := c.subscriptions[name]
		now := map[string]string{}
		c.eachSubject(sub.what, func(t mux.Target, ids string) {
			now[ids] = variable.For(c.model, c.client, t).Expand(sub.format, format.WithTime)
			if before, known := sub.last[ids]; !known || before != now[ids] {
				c.printf("%%subscription-changed %s %s %s : %s", name, t.Session.Ref(), ids, strings.ReplaceAll(now[ids], "\n", `\012`))
			}
		})
		sub.last = now
	}
}

// eachSubject visits what a subscription is about. ids is the window's ID, its index and the
// pane's ID, with - for those that do not apply.
func (c *Client) eachSubject(what string, visit func(t mux.Target, ids string)) {
	s := c.client.Session
	if !strings.HasPrefix(what, "@") && !strings.HasPrefix(what, "%") {
		visit(s.Target(), "- - -")
		return
	}
	for _, l := range s.Links {
		ids := fmt.Sprint(l.Window.Ref(), " ", l.Index, " ")
		if what == "@*" || what == l.Window.Ref() {
			visit(l.Target(), ids+"-")
		}
		for _, p := range l.Window.Panes {
			if what == "%*" || what == p.Ref() {
				visit(l.Target().WithPane(p), ids+p.Ref())
			}
		}
	}
}
