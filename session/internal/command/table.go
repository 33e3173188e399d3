package command

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/automate/restore"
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
func NewTable(host Host, saves *restore.Saver) Table {
	auto := NewAutomation(saves)
	table := Table(slices.Concat(
		sessionCommands(auto), clientCommands, windowCommands, paneCommands, layoutCommands, listCommands, bufferCommands,
		keyCommands, optionCommands, environmentCommands, shellCommands, serverCommands(host), displayCommands, processCommands,
		modeCommands, localCommands(host), captureCommands, sourceCommands(host), channelCommands(), sendCommands,
		Commands(), auto.Commands(),
	))
	slices.SortFunc(table, func(a, b *Command) int { return strings.Compare(a.Name, b.Name) })
	return table
}

// All returns the table to be read, as help and completion do.
func All() Table { return NewTable(nil, nil) }
