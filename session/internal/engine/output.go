package engine

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/socket"
)

// controlBlock is one command's output for a control client. It is sent whole, so that no
// notification falls inside it.
type controlBlock struct {
	guard string // what follows %begin, and %end or %error: the time, a number, and whether it was typed
	text  strings.Builder
}

// beginBlock starts to gather a command's output, if it is for a control client.
func (t *Task) beginBlock() {
	if t.Origin != nil && t.Origin.Control > 0 {
		t.Engine.sequence++
		t.block = &controlBlock{guard: fmt.Sprintf(" %d %d %s\n", time.Now().Unix(), t.Engine.sequence, format.Flag(t.Typed).Text)}
	}
}

// endBlock sends what was gathered. It does nothing if no block is open.
func (t *Task) endBlock(failed bool) {
	b := t.block
	if b == nil {
		return
	}
	t.block = nil
	end := "%end"
	if failed {
		end = "%error"
	}
	t.send(socket.Stdout, "%begin"+b.guard+b.text.String()+end+b.guard)
}

// refuse reports a command line that could not be parsed.
func (t *Task) refuse(err error) error {
	t.beginBlock()
	if t.block != nil {
		t.Report(fmt.Errorf("parse error: %w", err), 0)
		t.endBlock(true)
		return ErrReported
	}
	return err
}

func (t *Task) send(stream socket.Stream, text string) { t.SendBytes(stream, []byte(text)) }

// SendBytes writes to a stream of the client that gave the command, in messages of bounded size.
func (t *Task) SendBytes(stream socket.Stream, data []byte) {
	const maxMessage = 256 << 10
	for chunk := range slices.Chunk(data, maxMessage) {
		t.Origin.Send(&socket.Data{Stream: stream, Bytes: chunk})
	}
}

// Scripted reports whether the output goes to a program, not to a screen.
func (t *Task) Scripted() bool {
	return t.Origin != nil && (t.Origin.Control > 0 || t.Origin.Session == nil)
}

// Write prints text as it is.
func (t *Task) Write(text string) {
	switch {
	case t.block != nil:
		t.block.text.WriteString(text)
		if !strings.HasSuffix(text, "\n") && text != "" {
			t.block.text.WriteByte('\n')
		}
	case t.Scripted():
		t.send(socket.Stdout, text)
	case t.Startup:
		t.Model.ConfigErrors = append(t.Model.ConfigErrors, strings.TrimSuffix(text, "\n"))
	case t.Origin != nil:
		t.output.WriteString(text)
	}
}

// Print prints a line.
func (t *Task) Print(line string) { t.Write(line + "\n") }

// Warn tells of something that is no failure.
func (t *Task) Warn(text string) {
	t.Model.Logf("%s", text)
	switch {
	case t.File != "" || t.Origin == nil || t.Origin.Control > 0: // the log is enough
	case t.Origin.Session == nil:
		t.send(socket.Stderr, text+"\n")
	default:
		t.Origin.Say(text)
	}
}

// Report makes the task a failure, and shows the error where its origin will see it.
// line is the place in a config file, or 0.
func (t *Task) Report(err error, line int) {
	if err == nil || errors.Is(err, ErrCancelled) {
		return
	}
	if errors.Is(err, ErrReported) {
		t.Status = cmp.Or(t.Status, 1)
		return
	}
	text := err.Error()
	oneLine := strings.NewReplacer("\n", "; ")
	t.Status = 1
	if t.File != "" && line > 0 {
		text = fmt.Sprintf("%s:%d: %s", t.File, line, text)
	}
	switch {
	case t.Startup:
		t.Model.Logf("%s", oneLine.Replace(text))
		t.Model.ConfigErrors = append(t.Model.ConfigErrors, oneLine.Replace(text))
		t.Model.Touch()
	case t.Origin == nil || t.Origin.Gone:
		t.Model.Logf("%s", oneLine.Replace(text))
	case t.Origin.Control > 0:
		t.Print(text)
	case t.Origin.Session == nil:
		t.Model.Logf("%s message: %s", t.Origin.Name(), oneLine.Replace(text))
		t.send(socket.Stderr, text+"\n")
	case t.File != "":
		t.Model.Logf("%s", oneLine.Replace(text))
		t.Print(oneLine.Replace(text))
		t.configFaults = true
	default:
		r, size := utf8.DecodeRuneInString(text)
		t.Origin.Complain(string(unicode.ToUpper(r)) + oneLine.Replace(text[size:]))
	}
}

// showOutput gives an attached client what its commands printed.
func (t *Task) showOutput() {
	title := "Output"
	if t.configFaults {
		title = ConfigProblems
	}
	if t.output.Len() > 0 && t.Origin.Draws() {
		t.Origin.Page(title, t.output.String())
	}
}

// ConfigProblems is the title of the page that lists a config's bad lines.
const ConfigProblems = "Problems in the config; the other lines were applied"

// ToJSON returns plain data on one line.
func ToJSON[T any](value T) string {
	var b strings.Builder
	enc := json.NewEncoder(&b)
	enc.SetEscapeHTML(false)
	_ = enc.Encode(value) // callers pass plain data
	return strings.TrimSuffix(b.String(), "\n")
}
