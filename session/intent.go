package session

import (
	"slices"

	"github.com/belay/belay/session/internal/command"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
)

// Intent is what a command line asks of its client. Another machine is given no more than that.
type Intent struct {
	Attaches   bool
	MayAttach  bool // it does, or that depends on what the server has
	ReadsInput bool
	PrintsJSON bool // and nothing else
}

// IntentOf goes by the commands of this release, without the server's aliases.
func IntentOf(args []string) (intent Intent) {
	table := command.All()
	switch {
	case len(args) == 0:
		return Intent{Attaches: true, MayAttach: true}
	case table.TakesRest(args[0]):
		return Intent{}
	}
	list, err := engine.Compiler{Table: table}.Words(script.Words(args...))
	if err != nil { // it may be an alias, or of a later release
		return Intent{MayAttach: true, ReadsInput: slices.Contains(args, "-"), PrintsJSON: slices.Contains(args, "--json")}
	}
	all := slices.Concat(list...)
	for _, c := range all {
		is := func(names ...string) bool { return slices.Contains(names, c.Name) }
		namesInput := slices.ContainsFunc(c.Words, func(word engine.Arg) bool { return word.Text == "-" })
		attaches := is("attach-session") || is("new-session", "up") && !c.Has("d")
		mayAttach := is("if-shell", "run-shell", "source-file") || is("new-session") && c.Has("A")
		reads := is("load-buffer", "source-file", "up") && namesInput ||
			is("split-window", "display-message") && c.Has("I") || is("exec") && c.Has("plain")
		intent.Attaches = intent.Attaches || attaches
		intent.MayAttach = intent.MayAttach || attaches || mayAttach
		intent.ReadsInput = intent.ReadsInput || reads
		intent.PrintsJSON = len(all) == 1 && c.Has("json")
	}
	return intent
}
