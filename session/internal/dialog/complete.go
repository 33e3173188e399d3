package dialog

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/option"
)

func completionCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "list-completions", Summary: "List the names that a kind of argument can take, for a shell's completion.", Example: "target-session",
			Args: engine.Arity{Min: 1, Max: 1, Usage: "kind"}, Traits: engine.BelayOnly | engine.ReadOnly,
			Run: func(c *engine.Call) error {
				for _, found := range liveCompletions(c, c.Arg(0)) {
					c.Print(script.Visible(found.Text) + "\t" + script.Visible(found.Help))
				}
				return nil
			},
		},
	}
}

// Completion is a word that could come next, and what it is.
type Completion struct{ Text, Help string }

// Live returns the values that only a server knows, for a flag's kind of argument such
// as target-pane.
type Live func(arg string) []Completion

// withPrefix returns those that start with a prefix. It reuses the slice.
func withPrefix(all []Completion, prefix string) []Completion {
	return slices.DeleteFunc(all, func(c Completion) bool { return !strings.HasPrefix(c.Text, prefix) })
}

func withoutHelp(texts []string) (all []Completion) {
	for _, text := range texts {
		all = append(all, Completion{Text: text})
	}
	return all
}

// Complete returns what the last of a command's words could be.
func Complete(table engine.Table, words []string, live Live) []Completion {
	last := words[len(words)-1]
	before := words[:len(words)-1]
	var all []Completion
	if len(before) == 0 || before[0] == "help" && len(before) == 1 {
		for _, c := range table {
			all = append(all, Completion{Text: c.Name, Help: c.Summary})
		}
		return withPrefix(all, last)
	}
	c, err := table.Find(before[0])
	if err != nil {
		return nil
	}
	args, wanted := skipFlags(c, before[1:])
	switch {
	case wanted == "policy":
		all = withoutHelp(strings.Fields(option.OnDetach.Def().Choices))
	case wanted != "":
		all = live(wanted)
	case strings.HasPrefix(last, "-"):
		for _, f := range c.Flags {
			if f.Help != "" {
				all = append(all, Completion{Text: engine.Flag{Name: f.Name}.String(), Help: f.Help})
			}
		}
	default:
		all = completeArgument(c, args)
	}
	return withPrefix(all, last)
}

// skipFlags returns the arguments among a command's words. If the last word is a flag that takes
// a value, wanted is what that value is called.
func skipFlags(c *engine.Command, words []string) (args []string, wanted string) {
	for _, word := range words {
		switch {
		case wanted != "": // this word is the value
			wanted = ""
		case len(word) > 1 && word[0] == '-' && len(args) == 0:
			name, long := strings.CutPrefix(word, "--")
			if !long {
				name = word[len(word)-1:]
			}
			f, _ := c.Flag(name)
			wanted = f.Arg
		default:
			args = append(args, word)
		}
	}
	return args, wanted
}

// completeArgument returns what could follow args. It knows the kind of argument by the command's usage.
func completeArgument(c *engine.Command, args []string) (all []Completion) {
	usage := strings.Trim(c.Args.Usage, "[]")
	hook := strings.HasPrefix(usage, "hook")
	switch {
	case usage == "layout-name":
		return withoutHelp(layout.Presets)
	case usage == "signal":
		return withoutHelp(strings.Fields("CONT HUP INT KILL QUIT STOP TERM TSTP USR1 USR2 WINCH"))
	case usage == "bash|zsh|fish":
		return withoutHelp(strings.Split(usage, "|"))
	case !hook && !strings.HasPrefix(usage, "option"):
	case len(args) == 0:
		for _, d := range option.All() {
			if (d.Kind == option.Hook) == hook && !d.NoEffect {
				all = append(all, Completion{Text: d.Name, Help: d.Help})
			}
		}
		slices.SortFunc(all, func(a, b Completion) int { return strings.Compare(a.Text, b.Text) })
	case len(args) == 1:
		d, _, err := option.Find(args[0])
		if err != nil {
			return nil
		}
		if d.Kind == option.Flag {
			return withoutHelp([]string{"on", "off"})
		}
		return withoutHelp(strings.Fields(d.Choices))
	}
	return all
}

// liveCompletions is Live for this server. target-pane, src-pane and dst-pane are all one kind, and so on.
func liveCompletions(c *engine.Call, arg string) (all []Completion) {
	switch _, what, _ := strings.Cut(arg, "-"); {
	case arg == "buffer-name":
		for _, b := range c.Model.Buffers {
			all = append(all, Completion{Text: b.Name, Help: fmt.Sprint(len(b.Data), " bytes")})
		}
	case arg == "key-table":
		for _, t := range c.Model.Tables() {
			all = append(all, Completion{Text: t.Name})
		}
	case what == "client":
		for _, client := range c.Model.Attached() {
			all = append(all, Completion{Text: client.Name(), Help: client.Session.Name})
		}
	case what == "session":
		for _, s := range c.Model.Sessions {
			all = append(all, Completion{Text: s.Name, Help: fmt.Sprint(len(s.Links), " windows")})
		}
	case what == "job":
		for _, job := range c.Model.ListJobs() {
			all = append(all, Completion{Text: job.Target, Help: job.Label()})
		}
	case what == "window":
		return windowCompletions(c, false)
	case what == "pane":
		all = windowCompletions(c, false)
		for _, p := range c.Model.SortedPanes() {
			all = append(all, Completion{Text: p.Ref(), Help: p.CurrentCommand()})
		}
	}
	return all
}

// windowCompletions returns every window as session:index, or only this session's, by index.
func windowCompletions(c *engine.Call, own bool) (all []Completion) {
	for _, r := range listing.WindowRows(c.Model.Sessions...) {
		text := strconv.Itoa(r.Index)
		if !own {
			all = append(all, Completion{Text: r.Session.Name + ":" + text, Help: r.Name})
		} else if r.Session == c.To.Session {
			all = append(all, Completion{Text: text, Help: r.Name})
		}
	}
	return all
}
