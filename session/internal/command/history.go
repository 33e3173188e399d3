package command

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/survive/place"
	"github.com/belay/belay/session/internal/term/cell"
)

var historyCommands = []*Command{
	{
		Name: "show-prompt-history", Alias: "showphist", Summary: "Print what was entered at prompts.", Example: "-T search",
		Flags: []Flag{promptTypeFlag},
		Run: func(c *Call) error {
			return c.eachPromptType(func(kind string) {
				c.Print("History for " + kind + ":\n")
				for i, entry := range c.PromptHistory[kind] {
					c.Print(fmt.Sprintf("%d: %s", i+1, entry))
				}
				c.Print("")
			})
		},
	},
	{
		Name: "clear-prompt-history", Alias: "clearphist", Summary: "Forget what was entered at prompts.", Example: "-T search",
		Flags: []Flag{promptTypeFlag},
		Run: func(c *Call) error {
			c.Touch()
			return c.eachPromptType(func(kind string) { delete(c.PromptHistory, kind) })
		},
	},
}

func (c *Call) eachPromptType(do func(kind string)) error {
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

func (e *Engine) remember(kind, entry string) {
	history := e.PromptHistory[kind]
	if entry != "" && (len(history) == 0 || history[len(history)-1] != entry) {
		history = append(history, entry)
		e.PromptHistory[kind] = history[max(len(history)-e.Global.Server.Int(option.PromptHistoryLimit), 0):]
		e.Touch()
	}
}

func (e *Engine) historyFile() string {
	path := e.Global.Server.Text(option.HistoryFile)
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(place.Home(), strings.TrimPrefix(path, "~/"))
}

// LoadPromptHistory reads history-file, in tmux's format.
func (e *Engine) LoadPromptHistory() {
	if info, err := os.Stat(e.historyFile()); err != nil || !info.Mode().IsRegular() || info.Size() > maxConfig {
		return
	}
	data, _ := os.ReadFile(e.historyFile()) // it is only a convenience
	for line := range strings.Lines(string(data)) {
		line = cell.Printable(line)
		if kind, entry, _ := strings.Cut(line, ":"); slices.Contains(promptTypes, kind) {
			e.remember(kind, entry)
		} else {
			e.remember("command", line)
		}
	}
}

// SavePromptHistory writes history-file.
func (e *Engine) SavePromptHistory() error {
	var lines string
	for _, kind := range promptTypes {
		for _, entry := range e.PromptHistory[kind] {
			lines += kind + ":" + entry + "\n"
		}
	}
	if path := e.historyFile(); path != "" {
		return os.WriteFile(path, []byte(lines), 0o600)
	}
	return nil
}
