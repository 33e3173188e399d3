package testlink

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"syscall"
)

// SSHD is the program that a Host runs.
const SSHD = "/usr/sbin/sshd"

// Host is the far machine. Each connection to its port gets an sshd, as under inetd.
type Host struct {
	Link
	// Config is the path of an ssh config by which every name but "dead" leads there. Key is the user's.
	Config, Key string

	dir      string
	listener net.Listener
	running  sync.WaitGroup
}

// Start makes its files in a folder. A login gets the variables in env, and its command is given to shell.
func Start(dir, shell string, env []string) (*Host, error) {
	h := &Host{dir: dir, Config: dir + "/ssh_config", Key: dir + "/user_key"}
	for _, key := range []string{dir + "/host_key", h.Key} {
		if out, err := exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key).CombinedOutput(); err != nil {
			return nil, fmt.Errorf("ssh-keygen: %w: %s", err, out)
		}
	}
	var err error
	if h.listener, err = net.Listen("tcp", "127.0.0.1:0"); err != nil {
		return nil, err
	}
	_, port, _ := net.SplitHostPort(h.listener.Addr().String())
	var quoted []string
	for _, variable := range env {
		quoted = append(quoted, strconv.Quote(variable))
	}
	server := fmt.Sprintf(`HostKey %s/host_key
AuthorizedKeysFile %s.pub
StrictModes no
PermitUserRC no
PrintMotd no
PrintLastLog no
SetEnv %s
ForceCommand cd && exec %s -c "$SSH_ORIGINAL_COMMAND"
`, dir, h.Key, strings.Join(quoted, " "), shell)
	client := fmt.Sprintf(`Host dead
ProxyCommand sh -c "exec cat 3>&1 >/dev/null"
Host *
HostName 127.0.0.1
Port %s
IdentityFile %s
IdentitiesOnly yes
KexAlgorithms curve25519-sha256
UserKnownHostsFile /dev/null
StrictHostKeyChecking no
LogLevel ERROR
`, port, h.Key)
	err = errors.Join(
		os.MkdirAll("/run/sshd", 0o755), // sshd insists on it
		os.WriteFile(dir+"/sshd_config", []byte(server), 0o600), os.WriteFile(h.Config, []byte(client), 0o600))
	h.running.Go(h.accept)
	return h, err
}

func (h *Host) accept() {
	for {
		near, err := h.listener.Accept()
		if err != nil {
			return
		}
		if err := h.serve(near); err != nil {
			fmt.Fprintln(os.Stderr, "can't start sshd:", err)
			near.Close()
		}
	}
}

func (h *Host) serve(near net.Conn) error {
	syscall.ForkLock.RLock()
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err != nil {
		syscall.ForkLock.RUnlock()
		return err
	}
	syscall.CloseOnExec(pair[0])
	syscall.CloseOnExec(pair[1])
	syscall.ForkLock.RUnlock()
	err = syscall.SetNonblock(pair[0], true)
	ours, theirs := os.NewFile(uintptr(pair[0]), "relay"), os.NewFile(uintptr(pair[1]), "sshd")
	defer theirs.Close()
	sshd := exec.Command(SSHD, "-i", "-q", "-f", h.dir+"/sshd_config")
	sshd.Stdin = theirs
	sshd.Stdout = theirs
	if err == nil {
		err = sshd.Start()
	}
	if err != nil {
		ours.Close()
		return err
	}
	h.running.Go(func() { _ = sshd.Wait() }) // after a cut it fails
	h.Join(near, ours)
	return nil
}

// Close returns once every sshd has ended.
func (h *Host) Close() {
	h.SetDown(true)
	h.listener.Close()
	h.Cut()
	h.running.Wait()
}
