package dialog

import (
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/automate"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/status"
	"github.com/belay/belay/socket"
)

func jobCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "choose-job", Summary: "Show all sessions' jobs as they go, with a preview, and go to one.",
			Flags:  []engine.Flag{noPreviewFlag, engine.PaneFlag},
			Target: engine.PaneTarget, Traits: engine.BelayOnly,
			Run: func(c *engine.Call) error { return showChooser(c, jobChooser(c.Model)) },
		},
		{
			Name: "next-attention", Summary: "Go to the next pane, in any session, that is blocked, or done or failed and not yet seen.",
			Flags:  []engine.Flag{engine.OtherClientFlag},
			Client: engine.ClientLookup{Flag: "c"}, Traits: engine.BelayOnly, Run: nextAttention,
		},
	}
}

func nextAttention(c *engine.Call) error {
	p := c.Model.NextNeedingUser(c.Peer.Pane())
	if p == nil {
		c.Peer.Say("No other pane needs you")
		return nil
	}
	return goToPane(c.Task, c.Peer, p)
}

// goToPane stays in the client's session if that has the pane.
func goToPane(t *engine.Task, client *mux.Client, p *mux.Pane) error {
	s := client.Session
	if s.LinkTo(p.Window) == nil {
		s = p.Target().Session
	}
	return t.RunWords("switch-client", "-Z", "-c", client.Name(), "-t", s.Ref()+":"+p.Window.Ref()+"."+p.Ref())
}

// OpenJob shows a client a job's pane, or if that has closed, its output.
func OpenJob(t *engine.Task, client *mux.Client, job mux.Job) error {
	const pagerLines = 5000
	if job.Pane != nil && !job.Pane.Gone() {
		return goToPane(t, client, job.Pane)
	}
	text, err := engine.Aside(t, automate.LastLines(t.Model, job, pagerLines, true))
	if err == nil && client.Draws() {
		client.PageFromEnd(job.Headline(), text)
	}
	return err
}

// jobID stays the same when a kept job's pane closes.
func jobID(job mux.Job) string {
	if job.Record != nil {
		return job.Record.ID
	}
	return job.PaneID
}

func jobChooser(m *mux.Model) *chooser {
	ch := &chooser{List: socket.List{Title: "Jobs"}, live: true}
	ch.Actions = []socket.Action{
		{Name: "choose", Key: "Enter", Label: "go there", Closes: true},
		{Name: "remove", Key: "x", Label: "kill or delete", Confirm: true},
	}
	jobs := map[string]mux.Job{}
	ch.items = func(*engine.Call) (items []socket.Item) {
		clear(jobs)
		for _, job := range m.ListJobs() {
			jobs[jobID(job)] = job
			items = append(items, jobItem(job))
		}
		return items
	}
	tails := map[string]string{} // of the jobs whose panes have closed
	ch.preview = func(id string) mux.Preview {
		job, listed := jobs[id]
		if !listed || job.Pane != nil && !job.Pane.Gone() {
			return mux.Preview{Pane: job.Pane}
		}
		if _, asked := tails[id]; !asked {
			tails[id] = ""
			go loadTail(m, automate.LastLines(m, job, mux.MaxClientRows, false), func(text string) { tails[id] = text })
		}
		return mux.Preview{Text: tails[id], FromEnd: true}
	}
	ch.act = func(c *engine.Call, action, id, _ string) error {
		job, listed := jobs[id]
		switch {
		case !listed:
			return nil
		case action != "remove":
			return OpenJob(c.Task, c.Peer, job)
		case job.Pane != nil:
			return c.RunWords("kill-pane", "-t", job.PaneID)
		case job.Record != nil:
			return c.RunWords("delete-job", "-t", "="+job.Target)
		}
		return c.RunWords("delete-job", "-t", job.PaneID)
	}
	return ch
}

// loadTail runs on a goroutine of its own, and calls loaded on the model's.
func loadTail(m *mux.Model, read func() string, loaded func(string)) {
	text := read()
	m.Post(func() {
		loaded(text)
		m.Changed = true
	})
}

// mark returns the sign of a state, for an item's text.
func mark(kind status.State) string { return format.ANSI(mux.Mark(kind), cell.Style{}) + "\x1b[m" }

func jobItem(job mux.Job) socket.Item {
	details := []string{job.Label(), mux.Age(time.Since(job.Since)), job.Message, job.Command}
	return socket.Item{
		ID: jobID(job), Text: mark(job.Kind) + " " + job.Target,
		Detail: strings.Join(slices.DeleteFunc(details, func(text string) bool { return text == "" }), " · "),
	}
}

// keepLive refreshes a dialog soon after a pane's state changes, and each second for the times that it shows.
func keepLive(c *engine.Call, refresh func()) (stop func()) {
	const soon = 100 * time.Millisecond
	var timer mux.Timer
	hurried := false
	var tick func()
	tick = func() {
		hurried = false
		refresh()
		c.Model.After(&timer, time.Second, tick)
	}
	c.Model.After(&timer, time.Second, tick)
	stopListening := c.Engine.Listen(func(e mux.Event) {
		if e.Kind == mux.PaneStateChanged && !hurried {
			hurried = true
			c.Model.After(&timer, soon, tick)
		}
	})
	return func() {
		timer.Stop()
		stopListening()
	}
}
