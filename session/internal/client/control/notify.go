package control

import (
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
)

// Notify tells the client of an event.
func (c *Client) Notify(e mux.Event) {
	own := c.client.Session
	if own == nil {
		return
	}
	w := e.Window
	unlinked := "unlinked-"
	if w != nil && own.LinkTo(w) != nil {
		unlinked = ""
	}
	switch e.Kind {
	case mux.PaneModeChanged:
		c.printf("%%pane-mode-changed %s", e.Pane.Ref())
	case mux.WindowLayoutChanged:
		if l := own.LinkTo(w); l != nil {
			c.printf("%%layout-change %s %s %s %s", w.Ref(), w.LayoutText(), w.VisibleLayoutText(), l.Flags())
		}
	case mux.WindowPaneChanged:
		c.printf("%%window-pane-changed %s %s", w.Ref(), w.Active.Ref())
	case mux.WindowLinked:
		c.printf("%%%swindow-add %s", unlinked, w.Ref())
	case mux.WindowUnlinked:
		c.printf("%%%swindow-close %s", unlinked, w.Ref())
	case mux.WindowRenamed:
		c.printf("%%%swindow-renamed %s %s", unlinked, w.Ref(), w.Name)
	case mux.ClientSessionChanged:
		if e.Client == c.client {
			c.printf("%%session-changed %s %s", e.Session.Ref(), e.Session.Name)
		} else {
			c.printf("%%client-session-changed %s %s %s", e.Client.Name(), e.Session.Ref(), e.Session.Name)
		}
	case mux.ClientDetached:
		c.printf("%%client-detached %s", e.Client.Name())
	case mux.SessionRenamed:
		c.printf("%%session-renamed %s %s", e.Session.Ref(), e.Session.Name)
	case mux.SessionCreated, mux.SessionClosed:
		c.printf("%%sessions-changed")
	case mux.SessionWindowChanged:
		if current := e.Session.Current; current != nil {
			c.printf("%%session-window-changed %s %s", e.Session.Ref(), current.Window.Ref())
		}
	case mux.PasteBufferChanged, mux.PasteBufferDeleted:
		c.printf("%%%s %s", e.Kind, script.Visible(e.Details[0].Value))
	default:
	}
}

// Message implements mux.Stream.
func (c *Client) Message(text string) { c.printf("%%message %s", script.Visible(text)) }

// ConfigError implements mux.Stream.
func (c *Client) ConfigError(text string) { c.printf("%%config-error %s", script.Visible(text)) }
