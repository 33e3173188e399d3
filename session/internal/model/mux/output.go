package mux

import (
	"fmt"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/vt"
)

// maxSync is how long a program may hold its screen back with synchronized output.
const maxSync = 250 * time.Millisecond

// TakeOutput acts on what the pane's terminal has taken in since the last time.
func (p *Pane) TakeOutput() {
	if p.gone {
		return
	}
	events, output := p.Terminal.Take()
	for _, e := range events {
		p.handleEvent(e)
	}
	if err := p.Terminal.Unsaved(); err != nil {
		p.m.screenUnsaved(err)
	}
	w := p.Window
	p.redraw()
	if output {
		w.Activity = time.Now()
		p.Printed = w.Activity
		w.alert(Activity)
		p.m.NotifyIfWanted(Event{Kind: PaneActivity, Pane: p})
		p.followOutput()
		p.noteScrolling()
		if p.Area != p.textArea() { // the alternate screen has no scrollbar
			w.arrange()
		}
		w.watchSilence()
		p.watchSync()
		w.checkNameAfterFrame()
		p.noteOutput()
		p.m.Reshaped = p.m.Reshaped || w.Links[0].Session.Options.On(option.SaveHistory)
	}
	p.WakeWatchers()
}

// redraw marks the clients that may show the pane, which any dialog may as a preview.
func (p *Pane) redraw() {
	for _, c := range p.m.Clients {
		if c.Session != nil && (c.Session.Current.Window == p.Window || c.Dialog != nil) {
			c.Dirty = true
		}
	}
}

// watchSync times a synchronized update, and sets SyncExpired if it lasts past maxSync.
func (p *Pane) watchSync() {
	var held bool
	var updates int
	p.Terminal.View(func(screen *vt.Terminal) {
		held = screen.Has(vt.Synchronized)
		updates = screen.Updates()
	})
	if !held || updates != p.syncUpdates { // each update has its own time
		p.syncTimeout.Stop()
		p.SyncExpired = false
		p.syncUpdates = updates
	}
	if held && !p.syncTimeout.Running() && !p.SyncExpired {
		p.m.After(&p.syncTimeout, maxSync, func() {
			p.SyncExpired = true
			p.redraw()
		})
	}
}

// viewers returns the clients that show the window, or with anywhere, whose session has it.
func (w *Window) viewers(anywhere bool) []*Client {
	return slices.DeleteFunc(slices.Clone(w.m.Clients), func(c *Client) bool {
		if c.Session == nil {
			return true
		}
		included := c.Session.Current.Window == w || anywhere && c.Session.LinkTo(w) != nil
		return !included
	})
}

// linkedClients returns the clients whose session has the window, whether it shows or not.
func (w *Window) linkedClients() []*Client { return w.viewers(true) }

// Viewers returns the clients that show the window.
func (w *Window) Viewers() []*Client { return w.viewers(false) }

// handleEvent acts on what the pane's program has asked of its terminal.
func (p *Pane) handleEvent(e vt.Event) {
	m := p.m
	w := p.Window
	switch e.Kind {
	case vt.Bell:
		w.alert(Bell)
		m.NotifyIfWanted(Event{Kind: PaneBell, Pane: p})
	case vt.TitleChanged:
		m.Notify(Event{Kind: PaneTitleChanged, Pane: p, Details: []Detail{{"new_title", p.Title()}}})
	case vt.Rename:
		if name, err := CleanName(e.Text); err == nil && p.Options.On(option.AllowRename) {
			w.Rename(name)
			if name == "" {
				w.Options.Unset(option.AutomaticRename.Def())
			}
		}
	case vt.SetClipboard:
		if m.Global.Server.Text(option.SetClipboard) == "on" {
			m.offerBuffer(e.Text)
			p.ToClipboard(e.Selection, e.Text)
		}
	case vt.ReadClipboard:
		p.readClipboard(e.Selection, e.Text)
	case vt.Notify:
		for _, c := range w.linkedClients() {
			if !c.Has("basic") && !e.IsProgress() { // a progress bar is part of the frame
				c.Emit("\x1b]" + e.Text + "\x1b\\")
			}
		}
	case vt.Notice:
		for _, c := range w.linkedClients() {
			c.NotifyDesktop(e.Text)
		}
	case vt.Passthrough:
		p.passThrough(e)
	case vt.LongPassthrough:
		p.tellOfDropped(p.passthroughClients(), fmt.Sprintf("one piece was over %d MiB", vt.MaxString>>20))
	case vt.PictureRefused:
		p.tellOfRefusedPicture(e.Text)
	case vt.ShellMark:
		p.noteMark(e.Text)
	}
}

func (p *Pane) tellOfRefusedPicture(why string) {
	text := fmt.Sprintf("A picture in pane %s is not shown: %s", p.Ref(), why)
	viewers := p.Window.Viewers()
	if len(viewers) == 0 {
		p.m.Logf("%s", text)
	}
	for _, c := range viewers {
		c.Complain(text)
	}
}
