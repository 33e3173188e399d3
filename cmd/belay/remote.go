package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/belay/belay/session"
	"github.com/belay/belay/socket"
)

// linkFailureStatus is what belay exits with when a host could not be reached or used, as ssh does.
const linkFailureStatus = 255

// runSSH is `belay ssh HOST [NAME]`.
func (o *options) runSSH() (int, error) {
	args := o.args[1:]
	if len(args) > 0 && args[0] == "--install" {
		o.install = true
		args = args[1:]
	}
	if len(args) == 0 || len(args) > 2 || o.hosts != "" {
		return 1, errors.New("usage: belay ssh [--install] host [session-name]")
	}
	o.hosts = args[0]
	o.literal = true
	o.args = []string{"new-session", "-A"}
	if len(args) == 2 {
		o.args = append(o.args, "-s", strings.ReplaceAll(args[1], "#", "#{a:35}")) // the name is a format
	}
	return o.runOnHosts()
}

// runOnHosts runs the command line on the machines of -H.
func (o *options) runOnHosts() (int, error) {
	var hosts []string
	for host := range strings.SplitSeq(strings.TrimSuffix(o.hosts, ","), ",") {
		if err := socket.CheckHost(host); err != nil {
			return 1, fmt.Errorf("belay: %w", err)
		}
		if !slices.Contains(hosts, host) {
			hosts = append(hosts, host)
		}
	}
	if o.shellCommand != "" {
		return 1, errors.New("belay: -c does not go with -H; ssh runs a shell command")
	}
	if strings.Contains(o.hosts, ",") {
		return o.runOnEach(hosts)
	}
	client := o.hostClient(hosts[0])
	client.Messages = os.Stderr
	hello := o.hello()
	conn, err := o.dialHost(context.Background(), client, hello, askToInstall)
	if err != nil {
		return linkFailureStatus, fmt.Errorf("belay: %w", err)
	}
	streams := socket.Streams{In: withheldInput{}, Out: os.Stdout, Err: os.Stderr}
	intent := session.IntentOf(o.args)
	if intent.ReadsInput {
		streams.In = os.Stdin
	}
	if !intent.MayAttach {
		hello.Terminal = nil
	}
	status, err := o.follow(client, conn, hello, streams)
	if isLinkFailure(err) {
		return linkFailureStatus, fmt.Errorf("belay: %w", explainBreak(err))
	}
	return status, err
}

func isLinkFailure(err error) bool {
	return errors.As(err, new(*socket.LinkError)) || errors.As(err, new(*socket.MissingError)) || errors.Is(err, socket.ErrForeign)
}

// explainBreak adds what a link's breaking means for a command.
func explainBreak(err error) error {
	if broken := new(socket.LinkError); errors.As(err, &broken) && !broken.Heard.IsZero() {
		return fmt.Errorf("%w; the command may have run, and was not sent again", err)
	}
	return err
}

// hostClient passes on the flags that are about the server. Their paths are the host's.
func (o *options) hostClient(host string) *socket.Client {
	client := &socket.Client{Host: host, Path: o.path}
	add := func(wanted bool, flags ...string) {
		if wanted {
			client.ServerFlags = append(client.ServerFlags, flags...)
		}
	}
	for _, path := range o.configs {
		add(true, "-f", path)
	}
	add(o.name != "", "-L", o.name)
	add(o.noStart, "-N")
	add(o.version, "-V")
	return client
}

// withheldInput is standard input for a host that the command line does not give it to.
type withheldInput struct{}

func (withheldInput) Read([]byte) (int, error) {
	return 0, errors.New("a host gets standard input only from a command that itself has -, -I or --plain")
}

// dialHost copies this binary to a host that has none, if --install or else ask says so.
func (o *options) dialHost(ctx context.Context, client *socket.Client, hello socket.Hello, ask func(*socket.MissingError) bool) (*socket.Conn, error) {
	conn, err := client.Dial(ctx, hello, true)
	var missing *socket.MissingError
	switch {
	case !errors.As(err, &missing):
		return conn, explainBreak(err)
	case !runsOn(missing.System):
		return nil, fmt.Errorf("%w, and is %s, where this binary does not run; install belay for that system, "+
			"in ~/.local/bin or on its PATH: `go install %s@latest` builds it", err, missing.System, mainPackage)
	case !o.install && !ask(missing):
		return nil, fmt.Errorf("%w; --install copies this one to ~/.local/bin there", err)
	}
	self, err := ownPath()
	if err == nil {
		err = client.Install(ctx, self)
	}
	if err != nil {
		return nil, err
	}
	return client.Dial(ctx, hello, true)
}

const mainPackage = "github.com/belay/belay/cmd/belay"

// runsOn reports whether this binary is for a system, as uname -sm names it.
func runsOn(system string) bool {
	kernel, machine, _ := strings.Cut(strings.ToLower(system), " ")
	machines := map[string][]string{
		"amd64": {"x86_64", "amd64"}, "arm64": {"aarch64", "arm64"},
		"386": {"i386", "i586", "i686", "x86_64"}, "arm": {"armv7l", "armv8l"},
	}
	return kernel == runtime.GOOS && slices.Contains(machines[runtime.GOARCH], machine)
}

// askToInstall says no unless a user at a terminal says yes.
func askToInstall(missing *socket.MissingError) bool {
	if !term.IsTerminal(0) || !term.IsTerminal(2) {
		return false
	}
	fmt.Fprintf(os.Stderr, "%v. Copy this one to ~/.local/bin there? [y/N] ", missing)
	answer, _ := bufio.NewReader(os.Stdin).ReadString('\n') // no answer is no yes
	return slices.Contains([]string{"y", "yes"}, strings.ToLower(strings.TrimSpace(answer)))
}
