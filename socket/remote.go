package socket

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"
)

// A client reaches another machine through ssh, which runs belay there as a bridge:
//
//	client ──(ssh: stdin, stdout)── bridge ──(unix socket)── server
//
// The bridge says Magic first, so that a profile's noise can be passed over, and then is sent a
// Hello as a server is. Nothing of the user's is on ssh's command line.

// BridgeFlag makes belay a bridge. Its argument is the version of the link, or "check" to only
// exit with 0. A release serves every earlier version.
const BridgeFlag = "--bridge"

// bridgeCommand has nothing that fish or csh would read otherwise than sh between single quotes.
// What Install has copied comes before an older belay on PATH.
const bridgeCommand = `sh -c 'for b in "$HOME/.local/bin/belay" belay /usr/local/bin/belay /opt/homebrew/bin/belay "$HOME/go/bin/belay"; do ` +
	`if "$b" ` + BridgeFlag + ` check </dev/null >/dev/null 2>&1; then exec "$b" ` + BridgeFlag + ` 1; fi; done; ` +
	`echo BELAY""not "$(uname -sm),$(belay -V 2>/dev/null)"'`

// missingMark starts the line that says that there is no bridge. It is as long as Magic.
const missingMark = "BELAYnot"

// LinkError says that ssh could not reach a host, or that the link to it broke.
type LinkError struct {
	Host   string
	Reason string    // in ssh's words, if it had any
	Heard  time.Time // when the host last was; zero if it never has been, so no command has reached it
}

func (e *LinkError) Error() string {
	if e.Heard.IsZero() {
		return "can't reach " + e.Host + ": " + e.Reason
	}
	return "lost the link to " + e.Host + ": " + e.Reason
}

// MissingError says that a host has no belay that can serve as a bridge.
type MissingError struct {
	Host   string
	System string // as uname -sm prints it
	Found  string // what an older one there prints for -V, if there is one
}

func (e *MissingError) Error() string {
	if e.Found != "" {
		return e.Host + " has " + e.Found + ", which is too old to be reached from here"
	}
	return e.Host + " has no belay"
}

// dialHost is Dial through ssh.
func (c *Client) dialHost(ctx context.Context, hello Hello) (*Conn, error) {
	again := hello.Resume != nil || hello.Waited > 0
	ssh, err := c.startSSH(bridgeCommand, again)
	if err != nil {
		return nil, err
	}
	stop := context.AfterFunc(ctx, ssh.kill)
	conn, err := c.greetBridge(ssh, c.forHost(hello))
	if cancelled := !stop(); cancelled {
		err = ctx.Err()
	}
	if err != nil {
		ssh.kill()
		return nil, err
	}
	return conn, nil
}

// forHost leaves in a Hello nothing of this machine but the description of its terminal.
func (c *Client) forHost(hello Hello) Hello {
	hello.Protocol = Protocol
	hello.PID = 0
	hello.Env = nil
	hello.Dir = Text(c.Dir)
	hello.Flags = Convert[Text](c.ServerFlags)
	if c.Path != "" {
		hello.Flags = append(hello.Flags, "-S", Text(c.Path))
	}
	if hello.Terminal != nil {
		terminal := *hello.Terminal
		terminal.TTY = ""
		hello.Terminal = &terminal
	}
	return hello
}

func (c *Client) greetBridge(ssh *sshProcess, hello Hello) (*Conn, error) {
	began := time.Now()
	source := &hostReader{ssh: ssh, host: c.Host, limit: c.connectLimit()}
	in := bufio.NewReader(source)
	// ssh may wait for the user, and have said why.
	const slowStart = 2 * time.Second
	showing := time.AfterFunc(slowStart, func() { ssh.messages.passTo(c.Messages) })
	err := c.awaitBridge(in)
	showing.Stop()
	ssh.messages.passTo(nil)
	if err != nil {
		return nil, err
	}
	ssh.messages.take() // so far it is a banner, or a profile's noise
	if hello.Waited > 0 {
		hello.Waited += int(time.Since(began).Milliseconds())
	}
	greeting := Append([]byte(Magic), &hello)
	if len(greeting) > MaxMessage {
		return nil, fmt.Errorf("command too long: the limit is %d MiB", MaxMessage>>20)
	}
	source.connected = true
	source.limit = silenceLimit
	conn := &Conn{conn: ssh, reader: &Reader{in: in, greeted: true}, host: c.Host}
	conn.mu.Lock()
	go func() {
		defer conn.mu.Unlock()
		_, _ = ssh.Write(greeting) // a broken link shows in the read
	}()
	go conn.sayAlive()
	switch m, err := conn.Read(); m := m.(type) {
	case nil:
		return nil, err
	case *Welcome:
		conn.Welcome = *m
		return conn, nil
	}
	return nil, conn.garbage(errors.New("it did not start with a welcome"))
}

// connectLimit returns how long ssh may be silent before the bridge speaks, or 0 if it may be asking the user.
func (c *Client) connectLimit() time.Duration {
	const batchLimit = 30 * time.Second
	if c.Batch {
		return batchLimit
	}
	return 0
}

// awaitBridge reads up to the end of the bridge's Magic.
func (c *Client) awaitBridge(in *bufio.Reader) error {
	const maxNoise, maxReport = 1 << 20, 200
	var noise []byte // the last of it
	for range maxNoise {
		next, err := in.Peek(len(Magic))
		switch {
		case err != nil:
			return withLastLine(err, append(noise, next...))
		case string(next) == Magic:
			_, err = in.Discard(len(Magic))
			return err
		case string(next) == missingMark:
			line, _ := in.ReadSlice('\n') // what there is of it will do
			line = bytes.TrimSpace(line[len(missingMark):min(len(line), maxReport)])
			system, found, _ := strings.Cut(printable(string(line)), ",")
			return &MissingError{Host: c.Host, System: system, Found: found}
		}
		noise = append(noise[max(len(noise)-maxReport, 0):], next[0])
		_, _ = in.Discard(1) // it has been peeked at
	}
	return fmt.Errorf("%s has sent over %d MiB without starting belay: %w", c.Host, maxNoise>>20, ErrForeign)
}

// withLastLine adds to a link's failure what the host printed last, which may be a login shell's refusal.
func withLastLine(err error, printed []byte) error {
	printed = bytes.TrimSpace(printed)
	line := printed[bytes.LastIndexByte(printed, '\n')+1:]
	if broken, ok := errors.AsType[*LinkError](err); ok && len(line) > 0 {
		broken.Reason += ", after printing: " + printable(string(line))
	}
	return err
}

// fromHost takes the result of a read, and leaves in it nothing that could do harm here.
func (c *Conn) fromHost(m Message, err error) (Message, error) {
	if data, ok := m.(*Data); ok && data.Stream == packed {
		m, err = unpack(data.Bytes)
	}
	switch m := m.(type) {
	case *Exit:
		const highest = 255 // the kernel could cut a higher status to 0
		m.Reason = printable(m.Reason)
		if m.Status < 0 || m.Status > highest {
			m.Status = highest
		}
	case *Dialog:
		if !m.fitsAScreen() {
			return nil, c.garbage(errors.New("a dialog is larger than any screen"))
		}
	case nil:
		if !errors.As(err, new(*LinkError)) && !errors.Is(err, os.ErrClosed) {
			return nil, c.garbage(err)
		}
	}
	return m, err
}

// garbage words the error for what no bridge would send.
func (c *Conn) garbage(cause error) error {
	return fmt.Errorf("%s does not speak belay's protocol: %s: %w", c.host, printable(cause.Error()), ErrForeign)
}

// Install copies a program to ~/.local/bin/belay on the Client's Host. It takes the place of one that is there
// only once it has arrived whole, and runs.
func (c *Client) Install(ctx context.Context, program string) error {
	file, err := os.Open(program)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	ssh, err := c.startSSH(`sh -c 'd="$HOME/.local/bin/.belay.$$"; f="$d/belay"; mkdir -p "$d" && cat >"$f" && `+
		`test $(wc -c <"$f") -eq `+strconv.FormatInt(info.Size(), 10)+` && chmod 755 "$f" && "$f" `+BridgeFlag+` check && `+
		`mv "$f" "$d/.."; s=$?; rm -rf "$d"; exit $s'`, false)
	if err != nil {
		return err
	}
	defer ssh.kill()
	defer context.AfterFunc(ctx, ssh.kill)()
	go func() { _, _ = io.Copy(io.Discard, ssh.output) }() // a profile's noise
	_, _ = io.Copy(ssh, file)                              // if it was cut short, the command fails
	ssh.input.Close()
	<-ssh.ended
	if !ssh.cmd.ProcessState.Success() {
		return fmt.Errorf("can't copy belay to %s: %s", c.Host, ssh.lastWords(""))
	}
	return nil
}
