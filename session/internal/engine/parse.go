package engine

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/account"
)

// Parse reads commands that a user wrote as one string. An error in any of them skips
// all the later ones.
func (e *Engine) Parse(text string, ctx Context) (List, error) {
	dry := ctx.Origin != nil && ctx.Origin.ReadOnly
	scope := variable.For(e.Model, ctx.Origin, e.DefaultTarget(ctx, false))
	source, faults := script.Parse(text, e.ParseEnv(scope, dry))
	if len(faults) > 0 {
		return nil, faults[0]
	}
	return FirstFault(e.Compiler().Compile(script.Script{slices.Concat(source...)}))
}

// ParseStored reads commands that List.String wrote, as bindings and hooks hold them.
func (e *Engine) ParseStored(text string) (List, error) {
	source, faults := e.parseStored(text)
	if len(faults) > 0 {
		return nil, faults[0]
	}
	return FirstFault(Compiler{Table: e.Commands}.Compile(source))
}

// parseStored parses text that belongs to no client or target. Its assignments have no effect.
func (e *Engine) parseStored(text string) (script.Script, []script.Error) {
	return script.Parse(text, e.ParseEnv(variable.For(e.Model, nil, mux.Target{}), true))
}

// Compiler returns one that knows command-alias.
func (e *Engine) Compiler() Compiler {
	return Compiler{Table: e.Commands, Alias: e.alias}
}

// alias returns the commands that command-alias gives for a name.
func (e *Engine) alias(name string) (script.Script, bool) {
	for _, item := range e.Model.Global.Server.Items(option.CommandAlias) {
		if alias, text, _ := strings.Cut(item.Text, "="); alias == name {
			source, faults := e.parseStored(text)
			return source, len(faults) == 0
		}
	}
	return nil, false
}

// ParseEnv returns the parser's view of the global environment. With dry, assignments have no effect.
func (e *Engine) ParseEnv(scope *variable.Scope, dry bool) script.Env {
	return parseEnv{model: e.Model, task: e.running, scope: scope, dry: dry}
}

// parseEnv gives the parser the global environment.
type parseEnv struct {
	model *mux.Model
	task  *Task           // the one that is parsing, or nil
	scope *variable.Scope // for the conditions of %if
	dry   bool            // assignments have no effect
}

func (parseEnv) Pause() (goOn bool) { return true }

func (e parseEnv) Variable(name string) string { return e.model.Global.Env.Get(name) }

func (e parseEnv) Assign(name, value string, hidden bool) {
	if !e.dry {
		e.model.Global.Env[name] = mux.Variable{Value: value, Hidden: hidden}
		e.model.TouchGlobal()
	}
}

func (e parseEnv) Home(name string) (string, bool) {
	if name == "" {
		if home := e.Variable("HOME"); home != "" {
			return home, true
		}
		return serverfiles.Home(), true
	}
	if e.task == nil { // no server is running, or this is a hook, which was checked when it was set
		u, ok := account.Named(name)
		return u.Home, ok
	}
	u, _ := e.task.FindUser(name) // a task that is cancelled runs nothing more
	if u == nil {
		return "", false
	}
	return u.Home, true
}

func (e parseEnv) Condition(text string) bool {
	return format.True(e.scope.Expand(text, format.NoJobs))
}
