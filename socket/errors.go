package socket

import (
	"errors"
	"fmt"
	"strings"
)

// Error is a command's failure.
type Error struct {
	Status  int    // what the belay command would exit with
	Message string // what it would print on standard error
}

func (e *Error) Error() string {
	if e.Message == "" {
		return fmt.Sprintf("exit status %d", e.Status)
	}
	return e.Message
}

var (
	// ErrNotFound says that there is no such session, window, pane, client or buffer.
	ErrNotFound = errors.New("not found")
	// ErrDuplicate says that a session's name, or a window's index, is taken.
	ErrDuplicate = errors.New("duplicate")
	// ErrNotRun says that the line of an Exec has not been started, and will not be.
	ErrNotRun = errors.New("the command was not run")
	// ErrServerLost says that the server ended before it answered. The command was not
	// sent again: it ran once, or not at all.
	ErrServerLost = errors.New("server exited unexpectedly")
)

// noCurrentTarget is the message of a command that needs a session, on a server that has none.
const noCurrentTarget = "no current target"

// Is goes by the wording, which is tmux's and which scripts match too.
func (e *Error) Is(target error) bool {
	starts := func(text string) bool { return strings.HasPrefix(e.Message, text) }
	switch target {
	case ErrNotFound:
		return starts("can't find ") || starts("no such ") || starts("no buffer") || starts("unknown buffer") ||
			e.Message == noCurrentTarget
	case ErrDuplicate:
		indexInUse := strings.Contains(e.Message, "index ") && strings.HasSuffix(e.Message, " in use")
		return starts("duplicate session") || starts("index in use") || indexInUse
	case ErrNoServer: // as a bridge tells of it
		return starts(ErrNoServer.Error())
	case ErrNotRun:
		return strings.HasSuffix(e.Message, ErrNotRun.Error())
	}
	return false
}

// bareStatus returns the status of a failure that has no message. That is how a command passes
// on the status of a program.
func bareStatus(err error) (status int, ok bool) {
	var failure *Error
	if errors.As(err, &failure) && failure.Message == "" {
		return failure.Status, true
	}
	return 0, false
}
