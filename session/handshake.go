package session

import (
	"bufio"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/belay/belay/session/internal/sys/account"
	"github.com/belay/belay/session/internal/sys/nonblock"
	"github.com/belay/belay/session/internal/sys/outbox"
	"github.com/belay/belay/socket"
)

// refuse tells a client why it is not served, and hangs up.
func refuse(raw *os.File, reason string) {
	_, _ = raw.Write(socket.Append([]byte(socket.Magic), &socket.Exit{Status: 1, Reason: reason}))
	raw.Close()
}

// handshake takes a new connection as far as its Hello, and then reads its messages.
func (s *server) handshake(raw *os.File) {
	// Until this is called, the connection keeps an empty server from ending.
	arrived := sync.OnceFunc(func() {
		s.arriving.Add(-1)
		s.wakeLoop()
	})
	defer arrived()
	uid, err := socket.PeerUID(raw)
	allowed := err == nil && (uid == os.Getuid() || uid == 0)
	if err == nil && !allowed {
		s.await(func(done func()) {
			_, allowed = s.model.Access[uid]
			done()
		})
	}
	if !allowed {
		refuse(raw, "access not allowed")
		return
	}
	account.ByID(uid) // so that a format finds it at once
	_ = raw.SetDeadline(time.Now().Add(helloTime))
	source, _ := raw.SyscallConn() // PeerUID has just used it
	in := bufio.NewReader(nonblock.Reader{RawConn: source})
	if start, err := in.Peek(1); err == nil && start[0] != socket.Magic[0] {
		arrived()
		s.answerTmuxClient(raw, in, uid)
		return
	}
	reader := socket.NewReader(in)
	first, _ := reader.Read() // then there is no Hello
	hello, ok := first.(*socket.Hello)
	switch {
	case !ok:
		raw.Close()
		return
	case hello.Protocol != socket.Protocol:
		refuse(raw, fmt.Sprintf("the server is belay %s (protocol %d) and this is belay %s (protocol %d); "+
			"run `belay restart-server` with the newer one, which keeps every job",
			Version(), socket.Protocol, hello.Version, hello.Protocol))
		return
	}
	_ = raw.SetDeadline(time.Time{})
	var c *conn
	s.await(func(done func()) {
		defer done()
		c = s.admit(raw, hello, uid)
	})
	arrived()
	if c == nil {
		raw.Close()
		return
	}
	c.read(raw, reader)
	s.Post(func() { c.lost(raw) })
}

// admit welcomes a connection, and returns nil if it cannot.
func (s *server) admit(raw *os.File, hello *socket.Hello, uid int) *conn {
	if s.quitting || s.stepDown {
		return nil
	}
	if kept := s.keptConn(hello, uid); kept != nil {
		if err := kept.adopt(raw, hello); err != nil {
			return nil
		}
		return kept
	}
	c := &conn{s: s, raw: raw, out: outbox.New(raw), link: newLink(hello.Link)}
	if err := c.welcome(); err != nil {
		return nil
	}
	c.begin(hello, uid)
	return c
}

// welcome is written on the loop, just before the command starts. So a client that gets
// none knows that it did not, and can try again, or start a server in place of one that is ending.
func (c *conn) welcome() error {
	_, err := c.raw.Write(c.welcomeMessage())
	return err
}

func (c *conn) welcomeMessage() []byte {
	welcome := &socket.Welcome{Protocol: socket.Protocol, Version: Version(), PID: os.Getpid(), Link: c.welcomeLink()}
	return socket.Append([]byte(socket.Magic), welcome)
}
