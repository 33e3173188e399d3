package session

import (
	"reflect"
	"time"

	"github.com/belay/belay/session/internal/client/input"
	"github.com/belay/belay/session/internal/client/view"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/socket"
)

// A frame shows the latest state, never a backlog. It goes out when the client says that the
// terminal has room for it, and under a flood no sooner than frameTime after it.
const (
	frameTime = 16 * time.Millisecond
	// confirmAfter is how many bytes may go to a terminal before it is asked whether it
	// has read them. Echoes stay below it, and so cost no round trip.
	confirmAfter = 1024
	// echoTime is how long after a key a small change in its pane skips both waits.
	echoTime = 100 * time.Millisecond
	// burst is how many frames may follow each other at once after a quiet spell, so
	// that a command's output does not wait behind its echo.
	burst = 3
	// A large frame is followed by a rest, of restPerByte up to longestRest, for as long as output does not pause
	// for pauseTime. A flood in full colour would otherwise be drawn about as often as it is read.
	restPerByte = 400 * time.Nanosecond
	longestRest = 100 * time.Millisecond
	pauseTime   = 3 * time.Millisecond
)

// display paces the frames of an attached terminal.
type display struct {
	conn   *conn
	screen *view.Screen
	input  *input.Handler
	told   socket.Attached // what the client was last sent

	unconfirmed int       // bytes since the last LastFrame
	waiting     bool      // for Taken
	paidUntil   time.Time // when the frames so far will have been paid for, at frameTime each
	restUntil   time.Time
	timer       mux.Timer // causes a turn when the next frame is due
	draining    bool      // the socket's queue is being waited for
	budget      pictureBudget
	echoes      int       // since the terminal last caught up
	echoed      time.Time // when the active pane was last drawn
}

func newDisplay(c *conn) *display {
	screen := view.New(c.s.model, c.client)
	return &display{conn: c, paidUntil: time.Now(), budget: newPictureBudget(), screen: screen, input: input.New(c.s.model, c.s.engine, c.client, screen)}
}

func (d *display) close() {
	d.timer.Stop()
	d.screen.Close()
	d.input.Close()
}

func (d *display) handle(m socket.Message) {
	link := d.conn.link
	switch m := m.(type) {
	case *socket.Data:
		if link != nil {
			link.noteInput()
		}
		if m.Stream == socket.Keys || m.Stream == socket.Sequence || m.Stream == socket.Paste {
			d.input.Add(*m)
		}
	case *socket.Taken:
		if d.waiting {
			d.budget.taken(time.Now())
		}
		d.waiting = false
		d.echoes = 0
	case *socket.Terminal:
		d.conn.client.SetTerminal(m)
		if link != nil && d.conn.client.Dialog != nil {
			d.conn.hostDialog(m)
		}
	case *socket.DialogView:
		d.input.Viewed(*m)
	case *socket.Woken:
		d.conn.client.Suspended = false
		d.conn.client.Used()
		d.startAfresh()
	case *socket.Unsent:
		d.input.Abandon()
		d.conn.client.Complain("What was typed while the link was down has not been sent")
	case *socket.Exit:
		d.conn.client.Leave(mux.Departure{Reason: mux.LostReason})
	}
}

// startAfresh is for a terminal that shows nothing, and has been told nothing.
func (d *display) startAfresh() {
	d.waiting = false
	d.draining = false
	d.told = socket.Attached{}
	d.conn.s.model.Changed = true
	d.screen.Forget()
}

// sync tells the client what it needs to read keys and to attach again, and refreshes its dialog.
func (d *display) sync(changed, reshaped bool) {
	c := d.conn.client
	options := &d.conn.s.model.Global.Server
	if !changed {
		return
	}
	c.FormatsStale = true
	now := socket.Attached{
		Started: d.conn.s.model.Started, Session: c.Session.Ref(),
		Flags: c.Flags.String(), EscapeTime: options.Int(option.EscapeTime),
		ReconnectTime: c.Session.Options.Int(option.ReconnectTime),
	}
	if c.Last != nil {
		now.LastSession = c.Last.Ref()
	}
	for _, item := range options.Items(option.UserKeys) {
		now.UserKeys = append(now.UserKeys, socket.Text(item.Text))
	}
	if !reflect.DeepEqual(now, d.told) {
		d.told = now
		d.conn.Send(&now)
	}
	if reshaped && c.Dialog != nil && c.Dialog.Refresh != nil && c.Dialog.Awaiting == 0 {
		c.Dialog.Refresh()
	}
}

// draw sends a frame if one is needed and may go now. If it may not, a later turn does.
func (d *display) draw() {
	c := d.conn.client
	if !c.Dirty && !c.FormatsStale && !c.Wiped {
		return
	}
	const maxEchoes = 200 // a terminal that has stopped reading gets no more than these
	now := time.Now()
	early := d.paidUntil.Sub(now) - (burst-1)*frameTime // how much too soon a frame would be
	if d.restUntil.After(now) && !c.FormatsStale && !c.Wiped {
		early = max(early, pauseTime-now.Sub(lastOutput(c.Session.Current.Window)))
	}
	typing := now.Sub(d.input.Typed) < echoTime && d.echoes < maxEchoes && d.conn.out.Len() == 0
	delayed := d.waiting || d.paidUntil.After(now) || early > 0
	if typing && delayed && c.Pane().Terminal.LastOutput().After(d.echoed) {
		frame := d.screen.Echo()
		if len(frame) > 0 {
			d.echoes++
			d.echoed = now
			d.sendFrame(frame, false)
			early = max(early, frameTime/4) // so that it travels alone
		}
	}
	switch {
	case d.waiting:
	case d.conn.out.Len() > 0:
		if !d.draining {
			d.draining = true
			d.conn.out.WhenBelow(0, func() { d.conn.s.Post(func() { d.draining = false }) })
		}
	case early > 0:
		if !d.timer.Running() {
			d.conn.s.model.After(&d.timer, early, func() {})
		}
	default:
		frame := d.screen.Frame(d.budget.bytes)
		if len(frame) > 0 {
			d.echoed = now
			d.echoes = 0
			if d.paidUntil.Before(now) {
				d.paidUntil = now
			}
			// Many clients get fewer frames each, or drawing would crowd out reading.
			const clientsPerShare = 4
			shares := 1 + len(d.conn.s.model.Attached())/clientsPerShare
			d.paidUntil = d.paidUntil.Add(frameTime * time.Duration(shares))
			d.restUntil = now.Add(min(restPerByte*time.Duration(len(frame)), longestRest))
			d.sendFrame(frame, true)
		}
	}
}

func lastOutput(w *mux.Window) (last time.Time) {
	for _, p := range w.Panes {
		if printed := p.Terminal.LastOutput(); printed.After(last) {
			last = printed
		}
	}
	return last
}

// sendFrame sends a frame in pieces. With mayConfirm, it asks for Taken once enough has gone out.
func (d *display) sendFrame(frame []byte, mayConfirm bool) {
	const chunk = 1 << 20
	d.conn.client.Written += len(frame)
	d.unconfirmed += len(frame)
	for len(frame) > chunk {
		d.conn.Send(&socket.Data{Stream: socket.Frame, Bytes: frame[:chunk]})
		frame = frame[chunk:]
	}
	stream := socket.Frame
	if mayConfirm && (d.unconfirmed >= confirmAfter || d.screen.SendsPicture()) {
		d.budget.await(d.screen.SendsPicture() && len(frame) >= d.budget.bytes/2, time.Now())
		stream = socket.LastFrame
		d.waiting = true
		d.unconfirmed = 0
	}
	d.conn.Send(&socket.Data{Stream: stream, Bytes: frame})
	d.sendEcho(true)
}
