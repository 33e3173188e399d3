package automate

import (
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/term/cell"
)

// echoed returns a command line as it is shown at the prompt.
func echoed(line string) string {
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

func newRun(p *mux.Pane, line string) shell.Run {
	return shell.Run{Line: line, Shown: echoed(line), Nonce: p.Nonce, ID: shell.Nonce()}
}

// typable reports whether a line can be typed as it is.
func typable(line string) bool { return len(line) < 1000 && cell.Printable(line) == line }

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
