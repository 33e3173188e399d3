package socket

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"
	"unicode"
)

// CheckHost fails unless a text is only a destination, which neither ssh nor a shell that its
// config runs could take for anything else.
func CheckHost(host string) error {
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._-+@:/%[]", r)
	}
	likeOption := strings.HasPrefix(host, "-") || strings.Contains(host, "@-") || strings.Contains(host, "/-")
	if host == "" || likeOption || strings.ContainsFunc(host, odd) {
		return fmt.Errorf("%q is not a host; give [user@]name, or a name from your ssh config", host)
	}
	return nil
}

// sshProcess is a running ssh, or what $BELAY_SSH has in its place.
type sshProcess struct {
	cmd      *exec.Cmd
	input    *os.File // its standard input
	output   *os.File
	messages *sshMessages
	ended    chan struct{} // is closed once it has, and has said all
}

// startSSH runs a command line on the host. again says that an earlier link has broken.
func (c *Client) startSSH(commandLine string, again bool) (*sshProcess, error) {
	if err := CheckHost(c.Host); err != nil {
		return nil, err
	}
	cmd := c.sshCommand(commandLine, again)
	var err error
	var ours, theirs [3]*os.File
	defer func() { closeAll(theirs[:]) }()
	theirs[0], ours[0], err = os.Pipe()
	for i := 1; i < len(ours) && err == nil; i++ {
		ours[i], theirs[i], err = os.Pipe()
	}
	if err == nil {
		cmd.Stdin = theirs[0]
		cmd.Stdout = theirs[1]
		cmd.Stderr = theirs[2]
		err = cmd.Start()
	}
	if err != nil {
		closeAll(ours[:])
		return nil, err
	}
	p := &sshProcess{cmd: cmd, input: ours[0], output: ours[1], messages: new(sshMessages), ended: make(chan struct{})}
	go p.reap(ours[2])
	return p, nil
}

func closeAll(files []*os.File) {
	for _, f := range files {
		f.Close()
	}
}

func (c *Client) sshCommand(commandLine string, again bool) *exec.Cmd {
	program := ""
	for _, variable := range c.environ() {
		if value, found := strings.CutPrefix(variable, "BELAY_SSH="); found {
			program = value
		}
	}
	args := []string{c.Host, commandLine}
	if program == "" {
		program = "exec ssh"
		options := []string{"-T", "-o", "RemoteCommand=none"}
		if again { // a shared connection has broken too, and may not know it yet
			options = append(options, "-o", "ControlPath=none")
		}
		if c.Batch {
			options = append(options, "-o", "BatchMode=yes")
		}
		args = slices.Concat(options, []string{"--"}, args)
	}
	// When the user's terminal closes, ssh must live to say that the client has left.
	script := "trap '' HUP; " + program + ` "$@"`
	cmd := exec.Command("/bin/sh", append([]string{"-c", script, "belay"}, args...)...)
	cmd.Env = c.Env
	switch {
	case c.Asking != nil:
		const firstExtra = 3
		cmd.ExtraFiles = []*os.File{c.Asking}
		cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true, Ctty: firstExtra}
	case c.Batch:
		cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	}
	return cmd
}

// reap gathers the process's messages until it ends. What it has started may hold that pipe for longer.
func (p *sshProcess) reap(stderr *os.File) {
	const lastWordsTime = 100 * time.Millisecond
	copied := make(chan struct{})
	go func() {
		defer close(copied)
		_, _ = io.Copy(p.messages, stderr) // any end will do
	}()
	_ = p.cmd.Wait() // its status is in ProcessState
	_ = stderr.SetReadDeadline(time.Now().Add(lastWordsTime))
	<-copied
	stderr.Close()
	close(p.ended)
}

func (p *sshProcess) Write(data []byte) (int, error) { return p.input.Write(data) }

// Close lets ssh pass on what it was given, and end by itself: other sessions may share its connection.
func (p *sshProcess) Close() error { return errors.Join(p.input.Close(), p.output.Close()) }

// kill is for an ssh that has nothing more to do, or is stuck.
func (p *sshProcess) kill() {
	p.Close()
	select {
	case <-p.ended:
	default:
		if p.cmd.SysProcAttr != nil { // it leads a process group, with all that $BELAY_SSH has started
			_ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGTERM)
		}
		_ = p.cmd.Process.Signal(syscall.SIGTERM)
	}
}

// lastWords waits a moment for ssh to end, and returns what it said last, or else its status, or else byDefault.
func (p *sshProcess) lastWords(byDefault string) string {
	const patience = 300 * time.Millisecond
	select {
	case <-p.ended:
		if !p.cmd.ProcessState.Success() {
			byDefault = "ssh ended with " + p.cmd.ProcessState.String()
		}
	case <-time.After(patience):
	}
	return cmp.Or(p.messages.take(), byDefault)
}

// sshMessages is the standard error of ssh. A remote profile writes there too, so it shows only if
// that is asked for.
type sshMessages struct {
	mu   sync.Mutex
	tail []byte
	to   io.Writer // if not nil, gets them as they come
}

func (m *sshMessages) Write(data []byte) (int, error) {
	const most = 4 << 10
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.to != nil {
		fmt.Fprint(m.to, printable(string(data)))
		return len(data), nil
	}
	m.tail = append(m.tail, data...)
	m.tail = m.tail[max(len(m.tail)-most, 0):]
	return len(data), nil
}

// passTo has the messages so far and later ones written to w, or with nil, held again.
func (m *sshMessages) passTo(w io.Writer) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.to = w
	if w != nil {
		fmt.Fprint(w, printable(string(m.tail)))
		m.tail = nil
	}
}

func (m *sshMessages) take() string {
	m.mu.Lock()
	defer m.mu.Unlock()
	text := strings.TrimSpace(printable(string(m.tail)))
	m.tail = nil
	return text
}

// printable returns a host's words without anything that a terminal would act on, but for ends of lines.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return -1
		}
		return r
	}, text)
}
