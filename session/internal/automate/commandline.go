package automate

import (
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/term/cell"
)

// shownAtPrompt returns a command line on one row, cut short if it is long.
func shownAtPrompt(line string) string {
	const mostLines, mostBytes = 12, 1000
	lines := strings.Split(strings.TrimRight(line, "\n"), "\n")
	for i := range lines {
		lines[i] = script.Escape(strings.ReplaceAll(lines[i], "\t", "    "), "")
	}
	text := strings.Join(lines[:min(len(lines), mostLines)], " ⏎ ")
	if len(lines) > mostLines || len(text) > mostBytes {
		return strings.ToValidUTF8(text[:min(len(text), mostBytes)], "") + " …"
	}
	return text
}

// newRun describes one run of a line in a pane. Its fresh ID tells its marks from any other's.
func newRun(p *mux.Pane, line string) shell.Run {
	return shell.Run{Line: line, Shown: shownAtPrompt(line), Nonce: p.Nonce, ID: shell.Nonce()}
}

// maxTyped keeps a line under the 1,024 bytes at which some terminals and line editors stop.
const maxTyped = 1000

// typable reports whether a line can be typed as it is.
func typable(line string) bool { return len(line) < maxTyped && cell.Printable(line) == line }

// enterLine runs a line at a pane's prompt, and does not wait for it. Where it can, it types
// the line itself, so that the shell's history has it.
func enterLine(t *engine.Task, p *mux.Pane, kind shell.Kind, line string) (err error) {
	typed := line
	if !typable(line) {
		if typed, _, err = kind.Stage(t.Model.Socket, newRun(p, line)); err != nil {
			return err
		}
	}
	return p.Terminal.TypeOwn(typed+"\r", strings.TrimLeft(line, " "))
}
