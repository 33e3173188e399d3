// Package command is the table of commands. A file holds one family: its rows, and then the
// functions that they run. Packages dialog and automate add the rows of theirs.
package command

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/automate"
	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/dialog"
	"github.com/belay/belay/session/internal/engine"
)

// Host is what commands need of the server itself.
type Host interface {
	// Quit ends the server, after the present command.
	Quit()
	// FindConfig returns the files that a new server would read now.
	FindConfig() []string
	// Help returns a topic of the manual, which is made from this table.
	Help(topic string) (string, error)
}

// NewTable returns every command, to be run for a server.
func NewTable(host Host, saves *restore.Saver) engine.Table {
	auto := automate.NewAutomation(saves)
	table := engine.Table(slices.Concat(
		sessionCommands(auto), clientCommands(), windowCommands(), paneCommands(), layoutCommands(), listCommands(), bufferCommands(),
		bindingCommands(), optionCommands(), hookCommands(), newPaneCommands(), environmentCommands(), runShellCommands(), serverCommands(host), displayCommands(),
		processCommands(), paneModeCommands(), localCommands(host), captureCommands(), configCommands(host), waitForCommands(),
		sendKeysCommands(),
		dialog.Commands(), auto.Commands(),
	))
	slices.SortFunc(table, func(a, b *engine.Command) int { return strings.Compare(a.Name, b.Name) })
	return table
}

// All returns the table to be read, as help and completion do. It has no server, so rows that need one cannot run.
func All() engine.Table { return NewTable(nil, nil) }
