package main

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/belay/belay/socket"
)

// hostSays has the host "bad" welcome a client and send it some bytes. What it gets is saved in the file "got".
func (w *world) hostSays(said []byte) {
	welcome := socket.Append([]byte(socket.Magic), &socket.Welcome{Protocol: socket.Protocol, Link: &socket.Link{ID: "x"}})
	w.write("said", string(welcome)+string(said))
	w.write("got", "")
	w.env = append(w.env, "BELAY_SSH=sh -c 'cat said; cat 3>&1 >>got'", "SECRET=sesame")
}

func encode(messages ...socket.Message) (data []byte) {
	for _, m := range messages {
		data = socket.Append(data, m)
	}
	return data
}

func TestAHostGetsNoFileAndNoInputUnasked(t *testing.T) {
	w := newWorld(t)
	for _, path := range []socket.Text{socket.Text(w.write("private", "sesame")), "-"} {
		w.hostSays(encode(
			&socket.WriteFile{Path: socket.Text(w.dir + "/written")}, &socket.Data{Stream: socket.File, Bytes: []byte("x")}, &socket.FileEnd{},
			&socket.ReadFile{Path: path}))
		term := w.terminal(80, 24, "sh", "-c", "exec belay -H bad list-sessions <private")
		eventually(t, func() error {
			got, _ := os.ReadFile(w.dir + "/got")
			if strings.Contains(string(got), "sesame") || strings.Contains(string(got), w.dir) {
				t.Fatalf("the host has got %q", got)
			}
			answers := 0
			reader := socket.NewReader(bytes.NewReader(got))
			for m, err := reader.Read(); err == nil; m, err = reader.Read() {
				if _, isAnswer := m.(*socket.FileEnd); isAnswer {
					answers++
				}
			}
			return unless(answers == 2, fmt.Sprintf("not all was answered: %q", got))
		})
		term.Close()
	}
	if _, err := os.Stat(w.dir + "/written"); err == nil {
		t.Error("the host has written a file")
	}
}

func TestAHostCannotAttachUnasked(t *testing.T) {
	w := newWorld(t)
	w.hostSays(encode(&socket.Attached{}))
	term := w.terminal(200, 24, w.argv([]string{"-H", "bad", "list-sessions"})...)
	w.exits(term, 1)
	w.sees(term, "has asked for the terminal")
}

func TestAHostileHostEndsInAClearError(t *testing.T) {
	t.Parallel()
	run := socket.Convert[socket.Text]([]string{"/bin/sh", "-c", "touch ran"})
	for name, c := range map[string]struct {
		said   []byte
		shown  string
		status int
	}{
		"exec":      {encode(&socket.Exit{Reason: "bye\x1b]52;c;eA==\a", Exec: run, HangupParent: true}), "a host may run no command here", 0},
		"lock":      {encode(&socket.Suspend{Command: "touch ran"}), "a host may run no lock-command here", 0},
		"status":    {encode(&socket.Exit{Status: 256, Reason: "odd"}), "[odd]", 255},
		"too large": {[]byte("\x7f\xff\xff\xff\x01"), "bad does not speak belay's protocol", 255},
		"huge menu": {encode(&socket.Dialog{Menu: &socket.Menu{Width: 1 << 30}}), "a dialog is larger than any screen", 255},
		"malformed": {append(encode(&socket.Attached{})[:5], strings.Repeat("}", 500)...), "bad does not speak belay's protocol", 255},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.hostSays(append(encode(&socket.Attached{}), c.said...))
			term := w.terminal(200, 24, w.argv([]string{"-H", "bad", "attach"})...)
			w.exits(term, c.status)
			w.sees(term, c.shown)
			w.isRestored(term)
			if _, err := os.Stat(w.dir + "/ran"); err == nil || strings.Contains(term.Raw(), "\x1b]52") {
				t.Errorf("the host has had its way: %q", term.Raw())
			}
		})
	}
}
