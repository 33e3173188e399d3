package dialog

import (
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/socket"
)

func switchCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "switch-mode", Summary: "Go to a session or a window by typing some of its name.", Example: "-w",
			Flags: []engine.Flag{
				killAfterFlag, {Name: "s", Help: "List the sessions; the default."}, {Name: "w", Help: "List the windows."},
				wholeWindowFlag, itemFormatFlag, engine.PaneFlag,
			},
			Args: templateArg, Target: engine.PaneTarget, Traits: engine.Newer,
			Run: func(c *engine.Call) error { return showChooser(c, switchChooser(c)) },
		},
	}
}

func switchChooser(c *engine.Call) *chooser {
	ch := &chooser{List: socket.List{Title: "Switch", Typing: true, MatchStyle: sgr(c.To.Pane.Style(option.SwitchModeMatchStyle, cell.Style{}))}}
	ch.items = func(c *engine.Call) (items []socket.Item) {
		rows, text := listing.SessionRows(c.Model.Sessions), "#{session_name}"
		target := "=#{session_name}:"
		if c.Has("w") {
			rows, text = listing.WindowRows(c.Model.Sessions...), "#{window_name} #[dim]#{session_name}:#{window_index}"
			target += "#{window_index}."
		}
		for i, r := range rows {
			scope := listing.RowScope(c, r, i)
			items = append(items, socket.Item{
				ID: scope.Expand(target, 0), Text: format.ANSI(c.ExpandIn(scope, c.ValueOr("F", text), format.ToDraw), cell.Style{}),
			})
		}
		return items
	}
	ch.act = func(c *engine.Call, _, id, _ string) error { return c.RunTemplate("switch-client -Z -t '%%'", id) }
	return ch
}
