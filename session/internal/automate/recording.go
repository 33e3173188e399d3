package automate

import (
	"bytes"
	"io"
	"sync"
	"time"

	"github.com/belay/belay/session/internal/automate/relay"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/term/vt"
)

const (
	// execBacklog is how much may wait for a slow reader before the command is held back.
	execBacklog = 1 << 20
	// maxExecLine is the length at which a line is passed on in pieces.
	maxExecLine = 16 << 20
)

// capture is where a recording takes a command's output from.
type capture uint8

const (
	asLines   capture = iota // from the terminal, as plain lines
	asBytes                  // from the terminal, as it was written
	fromRelay                // not from the terminal
)

// progress is how far a command has come.
type progress struct {
	requester      int       // the PID of a nested shell that has asked for the script
	started, ended time.Time // zero until then
	status         int
	relaying       bool      // more may come from the relay
	lastRelayed    time.Time // when something last did, or its end
}

// recording takes one command's output from a pane. Its tap runs on the pane's reader.
type recording struct {
	pane     *mux.Pane
	run      shell.Run
	shellPID int // whose marks of a command's end count; -1 for a nested shell
	capture  capture
	tap      terminal.Tap
	lines    vt.Transcript

	mu sync.Mutex // guards lines, and all below
	progress
	output  []byte
	release func() // lets more come, if that is held back
	held    []byte // for asBytes: what may be the start of a mark, or of a line's end
	inside  bool   // for asBytes: the first mark has passed, and the last has not
}

// startRecording taps a pane for a run's output. The caller stops the recording.
func startRecording(p *mux.Pane, run shell.Run, shellPID int, how capture) *recording {
	r := &recording{pane: p, run: run, shellPID: shellPID, capture: how}
	r.lines = vt.Transcript{MaxLine: maxExecLine, Line: r.takeLine, Mark: r.takeMark}
	r.tap.Output = func(data []byte, _ *vt.Terminal) {
		r.mu.Lock()
		defer r.mu.Unlock()
		if how == asBytes && r.ended.IsZero() {
			r.takeBytes(data)
		}
		r.lines.Write(data)
		if len(r.output) > execBacklog && r.release == nil {
			r.release = p.Terminal.HoldFromTap()
		}
	}
	p.Terminal.AddTap(&r.tap, nil)
	return r
}

func (p progress) running() bool { return !p.started.IsZero() && p.ended.IsZero() }

// takeLine is given each line of the pane, with mu held.
func (r *recording) takeLine(text []byte) {
	if !r.running() || r.capture != asLines {
		return
	}
	r.output = append(r.output, text...)
	if len(text) < maxExecLine {
		r.output = append(r.output, '\n')
	}
}

// takeMark follows the run by the marks that its script and the shell's hooks print. mu is held.
func (r *recording) takeMark(body string) {
	m := shell.ParseMarker(body)
	own := m.Run == r.run.ID
	switch {
	case own && m.Kind == shell.ScriptWanted:
		r.requester = m.PID
	case own && m.Kind == shell.CommandStarts:
		r.started = time.Now()
		r.lines.Start("")
		if shell.Replaces(r.run.Line) {
			r.finish(0) // no mark will follow
		}
	case !r.running():
	case own && m.Kind == shell.ScriptEnds:
		r.finish(m.Status)
	case m.Kind == shell.CommandEnds && m.Nonce == r.run.Nonce && m.PID == r.shellPID:
		// The script was cut short, as by Ctrl-C. zsh has then padded the line, to see
		// whether it had ended.
		if len(bytes.Trim(r.lines.Pending(), " %#")) == 0 {
			r.lines.Start("")
		}
		r.finish(m.Status)
	}
}

// takeBytes keeps what lies between the run's marks, without the carriage return that the
// terminal puts before each newline.
func (r *recording) takeBytes(data []byte) {
	start, end := r.run.Bounds()
	r.held = append(r.held, data...)
	if !r.inside {
		_, after, found := bytes.Cut(r.held, start)
		if found {
			_, after, found = bytes.Cut(after, []byte("\a"))
		}
		if !found {
			// Enough stays for a mark that has come only in part.
			r.held = r.held[max(len(r.held)-2*len(start), 0):]
			return
		}
		r.held = after
		r.inside = true
	}
	settled := bytes.Index(r.held, end)
	if settled < 0 {
		settled = len(r.held) - max(relay.Overlap(r.held, end), relay.Overlap(r.held, []byte("\r\n")))
	}
	r.output = append(r.output, bytes.ReplaceAll(r.held[:settled], []byte("\r\n"), []byte("\n"))...)
	r.held = r.held[settled:]
}

// takeFrom keeps what a relay passes on, until that ends. It runs on a goroutine of its own.
func (r *recording) takeFrom(source io.Reader, changed func()) {
	const readSize = 64 << 10
	buf := make([]byte, readSize)
	for more := true; more; {
		n, err := source.Read(buf)
		more = err == nil
		var room sync.WaitGroup
		r.mu.Lock()
		r.output = append(r.output, buf[:n]...)
		r.relaying = more && r.relaying
		r.lastRelayed = time.Now()
		if len(r.output) > execBacklog && r.relaying && r.release == nil {
			room.Add(1)
			r.release = room.Done
		}
		r.mu.Unlock()
		changed()
		room.Wait()
	}
}

// finish notes the command's end. The caller holds mu.
func (r *recording) finish(status int) {
	if !r.started.IsZero() && r.capture == asLines {
		r.output = append(r.output, r.lines.Pending()...)
	}
	r.status = status
	r.ended = time.Now()
}

func (r *recording) state() progress {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.progress
}

// take returns the output so far and the start of its unfinished line, and lets more come.
func (r *recording) take() (output []byte, unfinished string) {
	const maxUnfinished = 64 << 10
	r.mu.Lock()
	line := r.lines.Pending()
	if r.running() && r.capture == asLines {
		unfinished = string(line[:min(len(line), maxUnfinished)])
	}
	output = r.output
	release := r.release
	r.output = nil
	r.release = nil
	r.mu.Unlock()
	if release != nil {
		release()
	}
	return output, unfinished
}

// dropPrompt forgets the line that has not ended, which is the shell's and not the command's.
func (r *recording) dropPrompt() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.lines.Start("")
}

// stop ends the recording where it stands, with a status if the command has given none. The
// caller then takes the rest.
func (r *recording) stop(status int) {
	r.pane.Terminal.RemoveTap(&r.tap)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.relaying = false
	if r.ended.IsZero() {
		r.finish(status)
	}
}
