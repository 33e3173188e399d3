package ui

import (
	"context"
	"errors"
	"time"

	"github.com/belay/belay/socket"
)

// local is the way to a server on this machine.
type local struct {
	*link
	m *model
}

// receive reads the server's messages, and those of each server after it.
func (l *local) receive(conn *socket.Conn) {
	m := l.m
	for {
		message, err := conn.Read()
		switch message := message.(type) {
		case *socket.Data:
			if message.Stream == socket.Frame || message.Stream == socket.LastFrame {
				m.term.show(message)
			}
		case *socket.Attached:
			m.attached.Store(message)
		case *socket.Exit:
			m.program.Send(leaveMsg{*message})
			return
		case nil:
			conn, err = l.reconnect(err)
			if err != nil {
				m.program.Send(leaveWith(err.Error()))
				return
			}
		default:
			m.program.Send(message)
		}
	}
}

// reconnect attaches to the next server. It returns cause if the client is leaving anyway.
func (l *local) reconnect(cause error) (*socket.Conn, error) {
	m := l.m
	if l.current() == nil {
		return nil, cause
	}
	conn, err := dialNext(m.client, m.resumingHello())
	if err != nil {
		return nil, err
	}
	m.term.startAfresh()
	l.replace(conn)
	m.program.Send(reconnectedMsg{})
	return conn, nil
}

// dialNext connects to the server that the keeper starts after one has ended.
func dialNext(client *socket.Client, hello socket.Hello) (*socket.Conn, error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	conn, err := client.Dial(ctx, hello, false)
	if errors.Is(err, socket.ErrNoServer) {
		return nil, socket.ErrServerLost
	}
	return conn, err
}
