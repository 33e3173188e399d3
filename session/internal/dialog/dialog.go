// Package dialog is the server's half of prompts, menus, choosers and popups: what they hold, and
// what comes of an answer. Package ui has the other half, which takes keys and makes a view.
package dialog

import (
	"slices"

	"github.com/belay/belay/session/internal/engine"
)

// Commands returns the rows of the commands that ask or show something.
func Commands() []*engine.Command {
	return slices.Concat(
		promptCommands(), historyCommands(), menuCommands(), popupCommands(), chooseBufferCommands(), chooseClientCommands(),
		treeCommands(), switchCommands(), customizeCommands(), keyHelpCommands(), completionCommands(), jobCommands(),
	)
}
