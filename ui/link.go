package ui

import (
	"sync"

	"github.com/belay/belay/socket"
)

// link is the connection to whichever server runs now. What is sent between two
// servers waits for the next.
type link struct {
	mu      sync.Mutex
	changed sync.Cond // signalled when conn or closed changes
	conn    *socket.Conn
	closed  bool
}

func newLink(conn *socket.Conn) *link {
	l := &link{conn: conn}
	l.changed.L = &l.mu
	return l
}

// after returns the connection that follows a broken one, or nil once there will be none.
func (l *link) after(broken *socket.Conn) *socket.Conn {
	l.mu.Lock()
	defer l.mu.Unlock()
	for l.conn == broken && !l.closed {
		l.changed.Wait()
	}
	if l.closed {
		return nil
	}
	return l.conn
}

// current returns the connection, or nil once the link is closed.
func (l *link) current() *socket.Conn { return l.after(nil) }

// send waits for the next server only with what the user typed. The rest concerned the old one.
func (l *link) send(m socket.Message) {
	_, typed := m.(*socket.Data)
	conn := l.current()
	for conn != nil {
		if err := conn.Send(m); err == nil || !typed {
			return
		}
		conn = l.after(conn)
	}
}

func (l *link) replace(conn *socket.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.conn.Close()
	l.conn = conn
	l.changed.Broadcast()
}

func (l *link) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.conn.Close()
	l.closed = true
	l.changed.Broadcast()
}
