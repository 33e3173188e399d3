// Package workspace reads workspace files in tmuxp's YAML or JSON format.
package workspace

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/lang/pattern"
)

// Setting is an option or a variable, with the line that it is on.
type Setting struct {
	Name, Value string
	Line        int
}

// Session is a workspace file, with what its parts inherit filled in.
type Session struct {
	Name                   string
	Dir                    string
	Env                    []Setting
	Options, GlobalOptions []Setting
	// BeforeScript is a program with its arguments, which must succeed before anything is built.
	BeforeScript Script
	Windows      []Window
}

// Script is a command line, with the line of the file that it is on.
type Script struct {
	Args []string
	Line int
}

// Window is a window of a workspace.
type Window struct {
	Name                  string
	Index                 int // -1 if the file gives none
	Layout                Setting
	Focus                 bool
	Options, OptionsAfter []Setting
	Panes                 []Pane
	Line                  int
}

// Pane is a pane of a workspace.
type Pane struct {
	Dir      string
	Env      []Setting
	Shell    string // what it runs, instead of the default shell
	Commands []Command
	Focus    bool
	WaitFor  *pattern.Compiled // what it must show before the next pane is made, or nil
	Line     int
}

// Command is a line to type at a pane's prompt.
type Command struct {
	Text                    string
	Enter, Hidden           bool // Hidden: keep it out of the shell's history
	SleepBefore, SleepAfter time.Duration
	Line                    int
}

// inherited is what a session hands down to its windows, and a window to its panes.
type inherited struct {
	dir    string
	env    []Setting
	before []Command // typed ahead of each pane's own
	shell  string
	hidden bool // suppress_history
}

// inherit adds what a session, window or pane says to what it was handed.
func (r *reader) inherit(from inherited, f fields) inherited {
	if dir := r.expand(r.text(f.take("start_directory"))); dir != "" {
		if !filepath.IsAbs(dir) {
			dir = filepath.Join(from.dir, dir)
		}
		from.dir = dir
	}
	from.hidden = r.flag(f.take("suppress_history"), from.hidden)
	from.env = slices.Concat(from.env, r.settings(f.take("environment")))
	from.before = slices.Concat(from.before, r.commands(f.take("shell_command_before"), Command{Enter: true}))
	return from
}

// Parse reads a workspace. dir is the file's folder, where panes start by default, and
// getenv gives the variables that its paths and names may use.
func Parse(text, dir string, getenv func(string) (string, bool)) (*Session, error) {
	r := &reader{dir: dir, getenv: getenv}
	root, err := r.document(joinSurrogates(text))
	if err != nil {
		return nil, err
	}
	f := r.fields(root, "the workspace")
	s := &Session{Name: r.expand(r.text(f.take("session_name")))}
	base := r.inherit(inherited{dir: dir, hidden: true}, f)
	s.Dir = base.dir
	s.Env = base.env
	base.env = nil // the panes have it from the session
	s.Options = r.settings(f.take("options"))
	s.GlobalOptions = r.settings(f.take("global_options"))
	s.BeforeScript = r.script(f.take("before_script"))
	for _, node := range r.list(f.take("windows")) {
		w := r.window(r.fields(node, "a window"), base)
		w.Line = node.Line
		if w.Index >= 0 && slices.ContainsFunc(s.Windows, func(other Window) bool { return other.Index == w.Index }) {
			r.fail(node, "two windows have the window_index %d", w.Index)
		}
		s.Windows = append(s.Windows, w)
	}
	r.rejectUnknown(f)
	if s.Name == "" {
		r.fail(root, "the workspace has no session_name")
	}
	if len(s.Windows) == 0 {
		r.fail(root, "the workspace has no windows")
	}
	// These may leave a document that is YAML, but not the one that was meant.
	if mistake := findMistake(strings.Split(text, "\n")); r.err != nil && mistake != nil {
		return s, mistake
	}
	return s, r.err
}

// script splits a command line at spaces outside quotes. As in tmuxp, no shell reads it, and
// a program that starts with a dot is found from the file's folder.
func (r *reader) script(n *node) Script {
	if n == nil {
		return Script{}
	}
	args, closed := splitWords(r.expand(r.text(n)))
	if !closed {
		r.fail(n, "before_script has a quote that is not closed")
	}
	if len(args) > 0 && strings.HasPrefix(args[0], ".") {
		args[0] = filepath.Join(r.dir, args[0])
	}
	return Script{args, n.Line}
}

// splitWords splits a line at blanks outside quotes, and expands nothing. closed says that no quote is left open.
func splitWords(line string) (words []string, closed bool) {
	var word []byte
	var quote byte
	inWord := false
	for i := 0; i < len(line); i++ {
		switch b := line[i]; {
		case b == '\\' && i+1 < len(line) && (quote == 0 || quote == '"' && strings.IndexByte(`"\`, line[i+1]) >= 0):
			i++
			word = append(word, line[i])
		case quote == 0 && (b == '"' || b == '\''):
			quote = b
		case quote != 0 && b == quote:
			quote = 0
		case quote == 0 && strings.IndexByte(" \t\n", b) >= 0:
			if inWord {
				words = append(words, string(word))
			}
			word = nil
			inWord = false
			continue
		default:
			word = append(word, b)
		}
		inWord = true
	}
	if inWord {
		words = append(words, string(word))
	}
	return words, quote == 0
}

func (r *reader) window(f fields, from inherited) Window {
	w := Window{
		Name:  r.expand(r.text(f.take("window_name"))),
		Focus: r.flag(f.take("focus"), false),
		Index: r.index(f.take("window_index")),
	}
	if node := f.take("layout"); node != nil {
		w.Layout = Setting{"layout", r.text(node), node.Line}
	}
	w.Options = r.settings(f.take("options"))
	w.OptionsAfter = r.settings(f.take("options_after"))
	from = r.inherit(from, f)
	from.shell = r.text(f.take("window_shell"))
	nodes := r.list(f.take("panes"))
	if len(nodes) == 0 {
		nodes = append(nodes, nil) // one plain pane
	}
	for _, node := range nodes {
		w.Panes = append(w.Panes, r.pane(node, from))
	}
	r.rejectUnknown(f)
	return w
}

func (r *reader) pane(node *node, from inherited) Pane {
	// In the short forms, a pane is just its command, or a list of them.
	f := r.shorthand(node, "shell_command", "a pane")
	from = r.inherit(from, f)
	p := Pane{Dir: from.dir, Env: from.env, Shell: cmp.Or(r.text(f.take("shell")), from.shell), Focus: r.flag(f.take("focus"), false)}
	if node != nil {
		p.Line = node.Line
	}
	if expr := f.take("wait_for"); expr != nil {
		var err error
		if p.WaitFor, err = pattern.CompileGo(r.text(expr)); err != nil {
			r.fail(expr, "wait_for: %v", err)
		}
	}
	own := r.commands(f.take("shell_command"), r.typingKeys(f, Command{Enter: true}))
	// These are tmuxp's words for a pane without a command.
	if len(own) == 1 && (own[0].Text == "blank" || own[0].Text == "pane") {
		own = nil
	}
	p.Commands = slices.Concat(from.before, own)
	for i := range p.Commands {
		p.Commands[i].Hidden = from.hidden
	}
	r.rejectUnknown(f)
	return p
}

// typingKeys reads the keys that say how commands are typed.
func (r *reader) typingKeys(f fields, c Command) Command {
	c.Enter = r.flag(f.take("enter"), c.Enter)
	c.SleepBefore = r.seconds(f.take("sleep_before"), c.SleepBefore)
	c.SleepAfter = r.seconds(f.take("sleep_after"), c.SleepAfter)
	return c
}

// commands reads one command or a list. how has what holds for those that do not say otherwise.
func (r *reader) commands(from *node, how Command) (all []Command) {
	if f, ok := r.wrapped(from, "shell_command"); ok {
		from = f
	}
	for _, node := range r.items(from) {
		f := r.shorthand(node, "cmd", "a command")
		c := r.typingKeys(f, how)
		if text := f.take("cmd"); text != nil {
			c.Text = strings.TrimRight(r.text(text), "\n")
			c.Line = text.Line
			all = append(all, c)
		}
		r.rejectUnknown(f)
	}
	return all
}
