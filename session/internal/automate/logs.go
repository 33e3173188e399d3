package automate

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/status"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

var errFollowNeedsShell = errors.New("-f works only from a shell")

// redrawTime is how often -f prints the rows that a program which is redrawing has left alone.
const redrawTime = time.Second

// allLines is the value of -n that leaves out none.
const allLines = math.MaxInt32

// logRequest is the flags of logs.
type logRequest struct {
	styles, follow bool
	lines          int
	resume         *logPlace
}

// logPlace is where a call of logs has come to. Its text is "job@start+skip", and the client adds
// "+" and how many lines it has printed since.
type logPlace struct {
	job   string // the ID of a kept job, or empty for a pane
	start int64  // an offset in the job's output, or a row of the pane
	skip  int    // lines from there
}

func (p logPlace) String() string { return fmt.Sprintf("%s@%d+%d", p.job, p.start, p.skip) }

func parseLogPlace(text string) (place logPlace, err error) {
	job, rest, _ := strings.Cut(text, "@")
	numbers := strings.Split(rest, "+")
	place.job = job
	place.start, err = strconv.ParseInt(numbers[0], 10, 64)
	for _, digits := range numbers[1:] {
		n, bad := strconv.ParseUint(digits, 10, 30)
		err = errors.Join(err, bad)
		place.skip += int(n)
	}
	if err != nil || job != "" && place.start < 0 {
		return place, fmt.Errorf("--resume takes a place that logs has given, not %q", text)
	}
	return place, nil
}

func readLogRequest(flags *engine.Invocation) (logRequest, error) {
	request := logRequest{styles: flags.Has("e"), follow: flags.Has("f"), lines: allLines}
	if flags.Has("n") {
		n, err := strconv.ParseUint(flags.Value("n"), 10, 63)
		if err != nil {
			return request, fmt.Errorf("-n takes a number of lines, not %q", flags.Value("n"))
		}
		request.lines = int(min(n, allLines))
	}
	if !flags.Has("resume") {
		return request, nil
	}
	place, err := parseLogPlace(flags.Value("resume"))
	request.resume = &place
	return request, err
}

// skipLines returns text without its first lines, and takes their number off count.
func skipLines(text []byte, count *int) []byte {
	for ; *count > 0 && len(text) > 0; *count-- {
		_, text, _ = bytes.Cut(text, []byte("\n"))
	}
	return text
}

// logPrinter is one call of logs on a server.
type logPrinter struct {
	logRequest
	call    *engine.Call
	rowsDue time.Time // see awaitMore; zero unless the program is redrawing
	target  string    // by which a later server finds the same
}

// printLogs is the logs command.
func printLogs(c *engine.Call) error {
	request, err := readLogRequest(c.Invocation)
	if err != nil {
		return err
	}
	if request.follow && !c.ViaClient() {
		return errFollowNeedsShell
	}
	l := &logPrinter{logRequest: request, call: c, target: c.Value("t")}
	if place := request.resume; place != nil && place.job != "" {
		if r := c.Model.Kept.WithID(place.job); r != nil {
			return l.printKept(r)
		}
		return errNoJob(l.target, nil)
	}
	// restore gives a new session the name of a job that was lost, and what is wanted is still that job.
	if r := c.Model.Kept.Named(l.target); r != nil && c.Model.KeptJob(r).Kind == status.Lost {
		return l.printKept(r)
	}
	job, err := findJob(c)
	switch {
	case err != nil:
		return err
	case job.Record != nil:
		l.target = job.Target
		return l.printKept(job.Record)
	case job.Pane != nil:
		l.target = job.PaneID
		return l.printPane(job.Pane)
	}
	return l.printClosed(job.Closed)
}

// print returns once the caller is ready for more. Whole lines go in each message, so that it can count them.
func (l *logPrinter) print(lines []byte) error {
	const messageSize = 256 << 10
	c := l.call
	if !c.ViaClient() || len(lines) == 0 {
		c.Write(string(lines))
		return c.GiveWay()
	}
	for len(lines) > 0 {
		end := min(messageSize, len(lines)) - 1
		end += 1 + bytes.IndexByte(lines[end:], '\n')
		c.Origin.Send(&socket.Data{Stream: socket.Stdout, Bytes: lines[:end]})
		lines = lines[end:]
	}
	return c.Await(c.Origin.WhenDrained)
}

// offer tells the client how to go on, should the server crash.
func (l *logPrinter) offer(place logPlace) {
	c := l.call
	if !c.ViaClient() || !c.Final {
		return
	}
	args := []string{c.Name, "-t", l.target}
	if l.styles {
		args = append(args, "-e")
	}
	if l.follow {
		args = append(args, "-f")
	}
	args = append(args, "--resume", place.String())
	c.Origin.Send(&socket.Repeatable{Args: socket.Convert[socket.Text](args), CountsLines: true})
}

// awaitMore waits for a pane that has had its output printed. It reports whether the finished rows
// of a log are due first, which is at once unless the program is redrawing them.
func (l *logPrinter) awaitMore(p *mux.Pane, log *vt.Log, more func() bool) (rowsDue bool, err error) {
	deadline := time.Now().Add(forever)
	if _, held := log.Held(); log.Redrawing() {
		l.rowsDue = cmp.Or(l.rowsDue, time.Now().Add(redrawTime))
		deadline = l.rowsDue
	} else if held > 0 {
		return true, nil
	}
	err = awaitPane(l.call.Task, p, deadline, func() (bool, time.Duration, error) { return more(), 0, nil })
	if errors.Is(err, errTimeout) || err == nil && time.Now().After(deadline) {
		l.rowsDue = time.Time{}
		return true, nil
	}
	return false, err
}

// printClosed prints what is remembered of a pane that was no kept job.
func (l *logPrinter) printClosed(closed *mux.ClosedPane) error {
	if l.resume != nil {
		return fmt.Errorf("pane %%%d closed during a restart of the server or a break of the link, and its last lines are missing", closed.ID)
	}
	if closed.Forgotten() {
		return fmt.Errorf("pane %%%d has closed, and its output is not kept; `belay job` keeps all", closed.ID)
	}
	text := asLogLines(closed.Output(), l.styles)
	count := bytes.Count(text, []byte("\n"))
	if closed.Cut() && l.lines > count {
		l.call.Warn("only the last lines of a closed pane are kept; `belay job` keeps all")
	}
	skip := max(count-l.lines, 0)
	return l.print(skipLines(text, &skip))
}

func asLogLines(output string, styles bool) []byte {
	log := vt.Log{Styles: styles}
	text := bytes.Clone(log.Write([]byte(output)))
	return append(text, log.Rest()...)
}
