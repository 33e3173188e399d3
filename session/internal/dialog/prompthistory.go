package dialog

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/term/cell"
)

func historyCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "show-prompt-history", Alias: "showphist", Summary: "Print what was entered at prompts.", Example: "-T search",
			Flags: []engine.Flag{promptTypeFlag},
			Run: func(c *engine.Call) error {
				return eachPromptType(c, func(kind string) {
					c.Print("History for " + kind + ":\n")
					for i, entry := range c.Model.PromptHistory[kind] {
						c.Print(fmt.Sprintf("%d: %s", i+1, entry))
					}
					c.Print("")
				})
			},
		},
		{
			Name: "clear-prompt-history", Alias: "clearphist", Summary: "Forget what was entered at prompts.", Example: "-T search",
			Flags: []engine.Flag{promptTypeFlag},
			Run: func(c *engine.Call) error {
				c.Model.Touch()
				return eachPromptType(c, func(kind string) { delete(c.Model.PromptHistory, kind) })
			},
		},
	}
}

// eachPromptType calls do for the type that -T names, or else for all.
func eachPromptType(c *engine.Call, do func(kind string)) error {
	if c.Has("T") && !slices.Contains(promptTypes, c.Value("T")) {
		return fmt.Errorf("invalid type: %s", c.Value("T"))
	}
	for _, kind := range promptTypes {
		if kind == c.ValueOr("T", kind) {
			do(kind)
		}
	}
	return nil
}

// addToHistory keeps an entry, unless it is empty or repeats the last.
func addToHistory(m *mux.Model, kind, entry string) {
	history := m.PromptHistory[kind]
	if entry != "" && (len(history) == 0 || history[len(history)-1] != entry) {
		history = append(history, entry)
		m.PromptHistory[kind] = history[max(len(history)-m.Global.Server.Int(option.PromptHistoryLimit), 0):]
		m.Touch()
	}
}

// historyFile returns the path of history-file, or "" if it is not set. A relative one starts at home.
func historyFile(m *mux.Model) string {
	path := m.Global.Server.Text(option.HistoryFile)
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(serverfiles.Home(), strings.TrimPrefix(path, "~/"))
}

// LoadPromptHistory reads history-file, in tmux's format.
func LoadPromptHistory(t *engine.Task) error {
	m := t.Model
	path := historyFile(m)
	if path == "" {
		return nil
	}
	data, err := engine.Aside(t, func() []byte {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > engine.MaxConfig {
			return nil
		}
		data, _ := os.ReadFile(path) // it is only a convenience
		return data
	})
	for line := range strings.Lines(string(data)) {
		line = cell.Printable(line)
		if kind, entry, _ := strings.Cut(line, ":"); slices.Contains(promptTypes, kind) {
			addToHistory(m, kind, entry)
		} else {
			addToHistory(m, "command", line)
		}
	}
	return err
}

// SavePromptHistory writes history-file.
func SavePromptHistory(m *mux.Model) error {
	var lines string
	for _, kind := range promptTypes {
		for _, entry := range m.PromptHistory[kind] {
			lines += kind + ":" + entry + "\n"
		}
	}
	if path := historyFile(m); path != "" {
		return os.WriteFile(path, []byte(lines), 0o600)
	}
	return nil
}
