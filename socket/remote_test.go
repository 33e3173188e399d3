package socket

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
)

// sink is a host that takes anything.
type sink struct{}

func (sink) Write(p []byte) (int, error) { return len(p), nil }
func (sink) Close() error                { return nil }

// Whatever a host sends, a command ends in its Exit or in an error that is safe to print.
func FuzzHost(f *testing.F) {
	f.Add([]byte("noise\n" + missingMark + " Linux x86_64,belay\x1b[2J 0.1\n"))
	for _, m := range []Message{
		&Exit{Status: -1, Reason: "\x1b[2J"}, &Data{File, []byte("a")}, &ReadFile{Path: "-"}, &WriteFile{Path: "/dev/null"},
		&FileEnd{}, &Repeatable{CountsLines: true}, &Dialog{Menu: &Menu{Width: 9}}, &Alive{},
	} {
		f.Add(Append(Append([]byte("noise"+Magic), m), m))
	}
	f.Add(append([]byte(Magic), new(packer).pack(Append(nil, &Exit{Reason: strings.Repeat("\x1b", 200)}))...))
	f.Fuzz(func(t *testing.T, said []byte) {
		in := bufio.NewReader(bytes.NewReader(said))
		var last Message
		err := (&Client{Host: "h"}).awaitBridge(in)
		if err == nil {
			conn := &Conn{conn: sink{}, reader: &Reader{in: in, greeted: true}, host: "h"}
			follower := follower{conn: conn, streams: Streams{Out: io.Discard}}
			last, err = follower.serve()
			if follower.file != nil {
				t.Fatal("a file was opened")
			}
		}
		switch exit, _ := last.(*Exit); {
		case exit != nil && (exit.Status < 0 || exit.Status > 255 || strings.Contains(exit.Reason, "\x1b")):
			t.Fatalf("%+v", exit)
		case last != nil, errors.Is(err, io.EOF):
		case !errors.Is(err, ErrForeign) && !errors.As(err, new(*MissingError)), strings.Contains(err.Error(), "\x1b"):
			t.Fatalf("%q", err)
		}
	})
}
