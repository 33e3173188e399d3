package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/belay/belay/session"
	"github.com/belay/belay/socket"
)

// options is what comes before the command.
type options struct {
	program       string // as it was called
	asTmux        bool   // by the name tmux
	login         bool   // -l, or called with a - before its name
	version, help bool
	noStart       bool     // -N
	control       int      // how many -C flags there are
	path, name    string   // of the socket: -S and -L
	shellCommand  string   // -c
	configs       []string // -f
	features      []string // of the terminal: -T, -2 and -u
	hosts         string   // -H, divided by commas
	install       bool     // --install
	literal       bool     // args are one command, whatever they hold
	args          []string // the command and its arguments
}

const usage = "usage: belay [-2CluNV] [-c shell-command] [-f file] [-H hosts [--install]] [-L socket-name] [-S socket-path] [-T features] [command [flags]]"

func parseOptions(argv []string) (*options, error) {
	name := filepath.Base(argv[0])
	o := &options{
		program: argv[0], args: argv[1:],
		asTmux: strings.TrimPrefix(name, "-") == "tmux", login: strings.HasPrefix(name, "-"),
	}
	const takeValue = "cfHLST"
	for len(o.args) > 0 && len(o.args[0]) > 1 && o.args[0][0] == '-' {
		letters := o.args[0][1:]
		o.args = o.args[1:]
		switch letters {
		case "-":
			return o, nil
		case "-install":
			o.install = true
			continue
		case "-help":
			letters = "h"
		case "-version":
			letters = "V"
		}
		for letters != "" {
			letter := letters[0]
			value := ""
			letters = letters[1:]
			if strings.IndexByte(takeValue, letter) >= 0 {
				value = letters
				letters = ""
				if value == "" && len(o.args) == 0 {
					return nil, fmt.Errorf("belay: -%c needs a value\n%s", letter, usage)
				} else if value == "" {
					value = o.args[0]
					o.args = o.args[1:]
				}
			}
			if err := o.set(letter, value); err != nil {
				return nil, err
			}
		}
	}
	return o, nil
}

func (o *options) set(letter byte, value string) error {
	switch letter {
	case '2':
		o.features = append(o.features, "256")
	case 'u':
		o.features = append(o.features, "UTF-8")
	case 'T':
		o.features = append(o.features, strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ':' })...)
	case 'C':
		o.control++
	case 'c':
		o.shellCommand = value
	case 'f':
		o.configs = append(o.configs, value)
	case 'H':
		if value == "" {
			return errors.New("belay: -H needs a host")
		}
		o.hosts = value
	case 'L':
		o.name = value
	case 'S':
		o.path = value
	case 'l':
		o.login = true
	case 'N':
		o.noStart = true
	case 'V':
		o.version = true
	case 'h':
		o.help = true
	case 'v', 'q':
		fmt.Fprintf(os.Stderr, "belay: -%c has no effect; see show-messages and `belay doctor`\n", letter)
	case 'D':
		return errors.New("belay: -D is not supported: the keeper always runs the server in the background. " +
			"Use `belay start-server \\; set -s exit-empty off`")
	default:
		return fmt.Errorf("belay: unknown option -%c\n%s", letter, usage)
	}
	return nil
}

func (o *options) socketPath() (string, error) {
	switch tmux := socket.EnvPath(os.Getenv("TMUX")); {
	case o.path != "":
		return filepath.Abs(o.path)
	case o.name != "":
		return socket.NamedPath(o.name)
	case o.asTmux && tmux != "" && session.Owns(tmux):
		return tmux, nil
	}
	return socket.DefaultPath()
}

func (o *options) serverFlags() (flags []string) {
	for _, path := range o.configs {
		if absolute, err := filepath.Abs(path); err == nil { // or else the server says that it is missing
			path = absolute
		}
		flags = append(flags, "-f", path)
	}
	if o.asTmux {
		flags = append(flags, session.CompatFlag)
	}
	return flags
}

// withoutSocket runs the commands that need neither a server nor its socket.
func (o *options) withoutSocket() (handled bool, err error) {
	var text string
	switch args := o.args; {
	case len(args) == 0 && o.help, len(args) == 1 && args[0] == "help":
		text, err = session.Help("")
	case len(args) > 0 && o.help, len(args) == 2 && args[1] == "--help":
		text, err = session.Help(args[0])
	case len(args) == 2 && args[0] == "help":
		text, err = session.Help(args[1])
	case len(args) > 0 && args[0] == "completion":
		text, err = completionScript(strings.Join(args[1:], " "))
	default:
		return false, nil
	}
	fmt.Print(text)
	return true, err
}
