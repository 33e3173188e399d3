package dialog

import (
	"math"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/socket"
)

// paletteChooser lists actions by their descriptions, whether or not a key has them.
func paletteChooser() *chooser {
	return &chooser{List: socket.List{Title: "Actions", KeyColumn: true, Typing: true}, act: runItemCommands, items: paletteItems}
}

// paletteItems returns the keys without their topics or the palette's own, and then unboundActions.
func paletteItems(c *engine.Call) []socket.Item {
	items := keyItems(c.Model, c.Peer, true, reachableTables(c)...)
	items = slices.DeleteFunc(items, func(item socket.Item) bool { return item.Disabled || item.ID == c.Name })
	for _, action := range unboundActions {
		items = append(items, socket.Item{
			ID: action.commands, Text: action.description, Help: action.commands, Words: synonymsOf(action.commands), Rank: math.MaxInt32,
		})
	}
	for i := range items {
		items[i].Depth = 0
	}
	slices.SortStableFunc(items, func(a, b socket.Item) int { return a.Rank - b.Rank })
	return items
}

// unboundActions are worth offering though no default key has them.
var unboundActions = [...]struct{ description, commands string }{
	{"Start a new session", `command-prompt -p "name of the new session:" { new-session -s "%%" }`},
	{"End this session", `confirm-before -p "kill-session #S? (y/n)" kill-session`},
	{"Type into all panes at once, or stop", "set-option -w synchronize-panes"},
	{"Turn the mouse on or off", "set-option -g mouse"},
	{"Show or hide the status line", "set-option status"},
	{"Show or hide the bar of jobs", "set-option -g job-bar"},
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
var synonyms = [...]struct{ commandPart, words string }{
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
	{"choose-job", "overview running status progress agents"},
	{"next-attention", "blocked waiting failed done"},
	{"copy-mode", "scrollback history select find"},
	{"customize-mode", "settings preferences config"},
	{"reload-config", "settings"},
	{"show-keys", "help shortcuts bindings"},
}

// synonymsOf returns further words that a search finds commands by. A menu has none, as it would match too many.
func synonymsOf(commands string) (words string) {
	for _, synonym := range synonyms {
		if strings.Contains(commands, synonym.commandPart) && !strings.HasPrefix(commands, "display-menu") {
			words += " " + synonym.words
		}
	}
	return words
}
