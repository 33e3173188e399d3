package command

import (
	"bytes"
	"sync"
	"time"

	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/shell"
	"github.com/belay/belay/session/internal/terminal"
	"github.com/belay/belay/session/internal/vt"
)

// recording takes one command's output from a pane. Its tap runs on the pane's reader.
type recording struct {
	tap      terminal.Tap
	pane     *mux.Pane
	nonce    string
	lines    vt.Transcript
	mu       sync.Mutex
	output   []byte
	release  func()
	started  time.Time
	ended    time.Time
	prompted time.Time // when the shell showed a prompt without having started the command
	status   int
	shell    int // its PID
}

// newRecording, for a line that replaces the shell, ends as it starts: no mark will follow.
func newRecording(p *mux.Pane, replaces bool) *recording {
	r := &recording{pane: p, nonce: shell.Nonce()}
	paneNonce := p.Nonce
	running := func() bool { return !r.started.IsZero() && r.ended.IsZero() }
	r.lines = vt.Transcript{MaxLine: maxExecLine, Line: func(text []byte, _ int) {
		if running() {
			if r.output = append(r.output, text...); len(text) < maxExecLine {
				r.output = append(r.output, '\n')
			}
		}
	}}
	r.lines.Mark = func(body string) {
		switch m := shell.ParseMarker(body); {
		case m.Kind == "C" && m.Nonce == r.nonce:
			r.started = time.Now()
			if r.lines.Start("", 0, false); replaces {
				r.finish(0)
			}
		case m.Kind == "E" && m.Nonce == r.nonce && running():
			r.finish(m.Status)
		case m.Kind != "D" || m.Nonce != paneNonce || m.PID != r.shell:
		case r.started.IsZero():
			r.prompted = time.Now()
		case running():
			// The script was cut short, as by Ctrl-C, and the shell is back at its prompt. zsh
			// has then padded the line, to see whether it had ended.
			if text, _ := r.lines.Pending(); len(bytes.Trim(text, " %#")) == 0 {
				r.lines.Start("", 0, false)
			}
			r.finish(m.Status)
		}
	}
	r.tap.Output = func(data []byte, _ *vt.Terminal) {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.lines.Write(data); len(r.output) > execBacklog && r.release == nil {
			r.release = p.Terminal.HoldFromTap()
		}
	}
	return r
}

func (r *recording) finish(status int) {
	if text, _ := r.lines.Pending(); !r.started.IsZero() {
		r.output = append(r.output, text...)
	}
	r.status, r.ended = status, time.Now()
}

// take returns the output so far, and the function that lets more come.
func (r *recording) take() (output []byte, more func(), done bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	output, more = r.output, func() {}
	if r.release != nil {
		more = r.release
	}
	r.output, r.release = nil, nil
	return output, more, !r.ended.IsZero()
}

// patience returns how long a command may still take to start, if the shell has shown a
// prompt in its place. That prompt may be the late one of the job before.
func (r *recording) patience() (left time.Duration, doubtful bool) {
	const startLimit = 2 * time.Second
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.started.IsZero() || r.prompted.IsZero() {
		return 0, false
	}
	return startLimit - time.Since(r.prompted), true
}

// cut ends the recording where it stands.
func (r *recording) cut(status int) {
	r.pane.Terminal.RemoveTap(&r.tap)
	if r.ended.IsZero() {
		r.finish(status)
	}
}
