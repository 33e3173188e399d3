package automate

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/survive/joblog"
	"github.com/belay/belay/session/internal/term/vt"
)

// keptLog turns a kept job's output into lines. Its methods wait for the disk, and need no server.
type keptLog struct {
	folder joblog.Folder
	id     string
	widths []joblog.Width
	log    *vt.Log
	base   int64 // the offset at which log began
	offset int64 // of the next byte to read
	skip   int   // lines that are still to be passed over
}

// keptLines is what one read has brought.
type keptLines struct {
	text []byte
	gap  string // says what is missing before it
	err  error
}

// openKeptLog starts where a request says, in a job's output as far as its Size.
func openKeptLog(folder joblog.Folder, r joblog.Record, request logRequest) *keptLog {
	at := func(offset int64, skip int) *keptLog {
		return &keptLog{folder: folder, id: r.ID, widths: r.Widths, log: &vt.Log{Styles: request.styles}, base: offset, offset: offset, skip: skip}
	}
	switch {
	case request.resume != nil:
		return at(request.resume.start, request.resume.skip)
	case request.lines == allLines:
		return at(0, 0)
	}
	// The first lines of a tail may be cut, or be those of a redraw, so it needs some to spare.
	const spareLines, growth = 250, 8
	for tail := int64(64 << 10); ; tail *= growth {
		start := max(r.Size-tail, 0)
		if count := at(start, 0).countLines(r.Size); count-spareLines > request.lines || start == 0 {
			return at(start, max(count-request.lines, 0))
		}
	}
}

// countLines stops at an error, which the reading that follows will meet too.
func (k *keptLog) countLines(size int64) (count int) {
	for k.offset < size {
		lines := k.read(size)
		if lines.err != nil {
			break
		}
		count += bytes.Count(lines.text, []byte("\n"))
	}
	return count + bytes.Count(k.rest(), []byte("\n"))
}

// read takes a step towards an offset.
func (k *keptLog) read(to int64) (lines keptLines) {
	for _, width := range k.widths {
		if width.From > k.offset {
			to = min(to, width.From)
			break
		}
		k.log.Columns = width.Columns
	}
	chunk, err := k.folder.Read(k.id, k.offset, to)
	if err != nil {
		return keptLines{err: err}
	}
	if missing := chunk.Offset - k.offset; missing > 0 {
		lines.text = k.rest()
		if k.skip == 0 {
			lines.gap = describeGap(missing, chunk.First)
		}
		// What is left of a line or a sequence would mislead.
		cut := bytes.IndexByte(chunk.Data, '\n') + 1
		k.log = &vt.Log{Styles: k.log.Styles}
		k.base = chunk.Offset + int64(cut)
		k.offset = k.base
		return lines
	}
	k.offset += int64(len(chunk.Data))
	return keptLines{text: skipLines(k.log.Write(chunk.Data), &k.skip)}
}

// copyTo writes the lines of a job that has ended, and says on notes what is missing.
func (k *keptLog) copyTo(out, notes io.Writer, size int64) error {
	for k.offset < size {
		lines := k.read(size)
		if _, err := out.Write(lines.text); err != nil || lines.err != nil {
			return cmp.Or(err, lines.err)
		}
		if lines.gap != "" {
			fmt.Fprintln(notes, lines.gap)
		}
	}
	_, err := out.Write(k.rest())
	return err
}

func describeGap(size int64, oldest bool) string {
	if oldest {
		return fmt.Sprintf("[%d bytes of earlier output were dropped, for job-log-kb, job-log-total-kb or a full disk]", size)
	}
	return fmt.Sprintf("[%d bytes of output were dropped here, since the disk did not take them]", size)
}

func (k *keptLog) finished() []byte { return skipLines(k.log.Finished(), &k.skip) }

func (k *keptLog) rest() []byte { return skipLines(k.log.Rest(), &k.skip) }

func (k *keptLog) place() logPlace {
	held, _ := k.log.Held()
	return logPlace{job: k.id, start: k.base + held, skip: k.skip}
}

// printKept prints a kept job's output from the disk, so a slow caller holds nothing back.
func (l *logPrinter) printKept(r *joblog.Record) error {
	c := l.call
	m := c.Model
	var k *keptLog
	for {
		p := m.PaneOf(r)
		running := r.Running() && p != nil
		now := *r
		if running {
			now.Size = p.Terminal.LogSize()
		}
		err := awaitArchive(c.Task)
		if err == nil && k == nil {
			folder := m.Kept.Archive.Folder
			k, err = engine.Aside(c.Task, func() *keptLog { return openKeptLog(folder, now, l.logRequest) })
		}
		if err == nil {
			k.widths = now.Widths
			err = l.printUpTo(k, now.Size)
		}
		if err != nil {
			return err
		}
		if !running || !l.follow {
			return l.print(k.rest())
		}
		rowsDue, err := l.awaitMore(p, k.log, func() bool { return !r.Running() || m.PaneOf(r) == nil || p.Terminal.LogSize() > now.Size })
		if rowsDue {
			err = l.print(k.finished())
		}
		if err != nil {
			return err
		}
	}
}

func (l *logPrinter) printUpTo(k *keptLog, size int64) error {
	l.offer(k.place())
	for k.offset < size {
		lines, err := engine.Aside(l.call.Task, func() keptLines { return k.read(size) })
		if err = cmp.Or(err, lines.err); err != nil {
			return err
		}
		if err := l.print(lines.text); err != nil {
			return err
		}
		if lines.gap != "" {
			l.call.Warn(lines.gap)
		}
		l.offer(k.place())
	}
	return nil
}

// LastLines returns the work of reading the end of a job whose pane has closed. It may run on any goroutine.
func LastLines(m *mux.Model, job mux.Job, lines int, styles bool) (read func() string) {
	if job.Record == nil {
		output := ""
		if closed := FindClosed(m.Closed, job.PaneID); closed != nil {
			output = closed.Output()
		}
		return func() string { return string(asLogLines(output, styles)) }
	}
	archive := m.Kept.Archive
	r := *job.Record
	return func() string {
		written := make(chan struct{})
		archive.Then(func() { close(written) })
		<-written
		var text strings.Builder
		k := openKeptLog(archive.Folder, r, logRequest{styles: styles, lines: lines})
		if err := k.copyTo(&text, &text, r.Size); err != nil {
			text.WriteString(err.Error())
		}
		return text.String()
	}
}
