package dialog

import (
	"math"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/socket"
)

func paletteChooser() *chooser {
	return &chooser{
		List: socket.List{Title: "Actions", KeyColumn: true, Typing: true}, act: runBound,
		items: func(c *engine.Call) []socket.Item {
			items := slices.DeleteFunc(keyItems(c.Model, c.Peer, true, tablesAtHand(c)...), func(item socket.Item) bool { return item.Disabled || item.ID == c.Name })
			for _, action := range unboundActions {
				items = append(items, socket.Item{ID: action[1], Text: action[0], Help: action[1], Words: synonymsOf(action[1]), Rank: math.MaxInt32})
			}
			for i := range items {
				items[i].Depth = 0
			}
			slices.SortStableFunc(items, func(a, b socket.Item) int { return a.Rank - b.Rank })
			return items
		},
	}
}

// unboundActions are worth offering though no default key has them.
var unboundActions = [...][2]string{
	{"Start a new session", `command-prompt -p "name of the new session:" { new-session -s "%%" }`},
	{"End this session", `confirm-before -p "kill-session #S? (y/n)" kill-session`},
	{"Type into all panes at once, or stop", "set-option -w synchronize-panes"},
	{"Turn the mouse on or off", "set-option -g mouse"},
	{"Show or hide the status line", "set-option status"},
	{"Show or hide pane titles", `set-option -w pane-border-status`},
	{"Set the pane's title", `command-prompt -I "#T" -p title: { select-pane -T "%%" }`},
	{"Clear the pane's history", "clear-history"},
	{"Restart the pane's program", `confirm-before -p "respawn-pane #P? (y/n)" { respawn-pane -k }`},
	{"Bring the marked pane here", "join-pane"},
	{"Renumber the windows", "move-window -r"},
	{"Alert me when this window prints, or stop", "set-option -w monitor-activity"},
	{"List the pane's processes", "list-processes"},
	{"Open a shell in a popup", `display-popup -E -d "#{pane_current_path}"`},
	{"Search what has scrolled by", `copy-mode ; command-prompt -i -T search -p "(search up)" { send-keys -X search-backward-incremental "%%" }`},
	{"Read the config again", "reload-config"},
	{"End every session, and belay", `confirm-before -p "End every session and its jobs? (y/n)" kill-server`},
}

// synonyms are the everyday words for what a command does, by a part of that command.
var synonyms = [...][2]string{
	{"detach-client", "quit exit leave background"},
	{"kill-session", "quit exit stop close"},
	{"kill-server", "quit exit stop shut down"},
	{"kill-pane", "quit exit delete remove"},
	{"kill-window", "quit exit delete remove"},
	{"window", "tab"},
	{"new-", "create"},
	{"split-window", "vertical horizontal new pane"},
	{"resize-pane -Z", "maximize maximise full screen fullscreen bigger"},
	{"resize-pane -", "bigger smaller wider taller"},
	{"select-pane -", "switch focus"},
	{"choose-tree", "switch list"},
	{"copy-mode", "scrollback history select find"},
	{"customize-mode", "settings preferences config"},
	{"reload-config", "settings"},
	{"show-keys", "help shortcuts bindings"},
}

func synonymsOf(commands string) (words string) {
	for _, pair := range synonyms {
		if strings.Contains(commands, pair[0]) && !strings.HasPrefix(commands, "display-menu") {
			words += " " + pair[1]
		}
	}
	return words
}
