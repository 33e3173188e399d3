package session

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/socket"
)

// The system's own tmux finds this server by $TMUX, when a profile has reset PATH or a script
// names /usr/bin/tmux. Such a client can be told to replace itself with a shell, which it
// starts with the one argument -c. It is told that the shell is belay, which then finds the
// command line in a file named for its PID.

// The kinds of message in version 8 of tmux's protocol that matter here. Each has a header of
// kind (4 bytes), length with the header (2), flags (2), version (4) and a PID (4).
const (
	tmuxWrongVersion = 12
	tmuxFlags        = 100
	tmuxVariable     = 105
	tmuxPID          = 107
	tmuxCommand      = 200 // a count, and that many strings
	tmuxRunShell     = 209

	tmuxProtocol   = 8
	tmuxHeaderSize = 16
	tmuxControl    = 0x2000 // in the flags: -C
	tmuxControl2   = 0x4000 // -CC
)

// tmuxClient is what a client of tmux says of itself.
type tmuxClient struct {
	pid           int
	flags         uint32
	shell, socket string // from its environment
	args          []string
}

var errNoTmuxCommand = errors.New("it is not a client of tmux with a command")

// readTmuxClient reads a client's messages up to its command.
func readTmuxClient(in io.Reader) (tmuxClient, error) {
	var c tmuxClient
	header := make([]byte, tmuxHeaderSize)
	for {
		if _, err := io.ReadFull(in, header); err != nil {
			return c, err
		}
		kind := binary.NativeEndian.Uint32(header)
		size := int(binary.NativeEndian.Uint16(header[4:]))
		if size < tmuxHeaderSize || binary.NativeEndian.Uint32(header[8:]) != tmuxProtocol || kind > tmuxCommand {
			return c, errNoTmuxCommand
		}
		body := make([]byte, size-tmuxHeaderSize)
		if _, err := io.ReadFull(in, body); err != nil {
			return c, err
		}
		switch {
		case len(body) < 4:
		case kind == tmuxFlags:
			c.flags = binary.NativeEndian.Uint32(body)
		case kind == tmuxPID:
			c.pid = int(binary.NativeEndian.Uint32(body))
		case kind == tmuxVariable:
			c.noteVariable(strings.TrimSuffix(string(body), "\x00"))
		case kind == tmuxCommand:
			words := strings.Split(string(body[4:]), "\x00")
			c.args = words[:len(words)-1]
			return c, nil
		}
	}
}

func (c *tmuxClient) noteVariable(variable string) {
	switch name, value, _ := strings.Cut(variable, "="); name {
	case "SHELL":
		c.shell = value
	case "TMUX":
		c.socket = socket.EnvPath(value)
	}
}

func tmuxMessage(kind, version uint32, body string) []byte {
	m := binary.NativeEndian.AppendUint32(nil, kind)
	m = binary.NativeEndian.AppendUint16(m, uint16(tmuxHeaderSize+len(body)))
	m = binary.NativeEndian.AppendUint16(m, 0)
	m = binary.NativeEndian.AppendUint32(m, version)
	m = binary.NativeEndian.AppendUint32(m, 0)
	return append(m, body...)
}

// redirectFile returns where a redirected client finds its command line.
func redirectFile(runDir string, pid int) string {
	return filepath.Join(runDir, "tmux-"+strconv.Itoa(pid))
}

// answerTmuxClient redirects a client of tmux that runs inside this server, or under tmux-compat
// anywhere. Any other hears tmux's "wrong version", in case that is who it is.
func (s *server) answerTmuxClient(raw *os.File, in io.Reader, uid int) {
	const mostBytes = 4 << 20
	const lingerTime = 200 * time.Millisecond // for a client that is refused to hang up
	sock := s.model.Socket
	defer raw.Close()
	in = io.LimitReader(in, mostBytes)
	client, err := readTmuxClient(in)
	redirect := err == nil && uid == os.Getuid() && (client.socket == string(sock) || s.tmuxCompat.Load())
	if redirect {
		err = client.leaveCommand(sock)
	}
	if redirect && err == nil {
		time.AfterFunc(helloTime, func() { os.Remove(redirectFile(sock.RunDir(), client.pid)) })
		_, _ = raw.Write(tmuxMessage(tmuxRunShell, tmuxProtocol, sock.RunPath(serverfiles.ShimFolder+"/tmux")+"\x00"))
	} else {
		_, _ = raw.Write(tmuxMessage(tmuxWrongVersion, 0, ""))
		_ = raw.SetDeadline(time.Now().Add(lingerTime))
	}
	// Closing with its messages unread would reset the connection under it.
	_, _ = io.Copy(io.Discard, in)
}

// leaveCommand writes the client's $SHELL, which it is about to overwrite, and its arguments.
func (c *tmuxClient) leaveCommand(sock serverfiles.Socket) error {
	if err := sock.CheckRunDir(); err != nil {
		return err
	}
	words := []string{c.shell, "tmux", "-S", string(sock)}
	if c.flags&tmuxControl2 != 0 {
		words = append(words, "-CC")
	} else if c.flags&tmuxControl != 0 {
		words = append(words, "-C")
	}
	words = append(append(words, "--"), c.args...)
	return serverfiles.WriteFile(redirectFile(sock.RunDir(), c.pid), []byte(strings.Join(words, "\x00")), serverfiles.Eventually)
}

// resumeRedirected runs the command of the client of tmux that this process was. It returns
// only if it was none.
func resumeRedirected() {
	program := os.Getenv("SHELL")
	path := redirectFile(filepath.Dir(filepath.Dir(program)), os.Getpid())
	const mostBytes = 8 << 20
	data, err := serverfiles.ReadFile(path, mostBytes)
	if err != nil {
		return
	}
	os.Remove(path)
	words := strings.Split(string(data), "\x00")
	if words[0] == "" {
		os.Unsetenv("SHELL")
	} else if err := os.Setenv("SHELL", words[0]); err != nil {
		return
	}
	_ = syscall.Exec(program, words[1:], os.Environ()) // the caller then complains of -c
}
