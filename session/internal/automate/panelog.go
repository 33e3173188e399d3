package automate

import (
	"bytes"
	"fmt"
	"slices"
	"sync"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/term/vt"
)

// paneLog turns a live pane's history, and then its output, into lines.
type paneLog struct {
	*logPrinter
	pane *mux.Pane
	log  vt.Log
	skip int // lines that are still to be passed over

	// The pane's reader sets these.
	mu      sync.Mutex
	waiting []byte
	row     int    // where the cursor's line starts after that
	release func() // not nil while the pane is held back
}

// maxWaiting is how much output may wait for the caller before the pane is held back.
const maxWaiting = 4 << 20

func (l *paneLog) gather(output []byte, screen *vt.Terminal) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.waiting = append(l.waiting, output...)
	if !screen.OnAlt {
		l.row = screen.CursorLineRow()
	}
	if len(l.waiting) > maxWaiting && l.release == nil {
		l.release = l.pane.Terminal.HoldFromTap()
	}
}

// take returns the output that waits, and lets the pane go on.
func (l *paneLog) take() (output []byte, row int) {
	l.mu.Lock()
	output = l.waiting
	row = l.row
	release := l.release
	l.waiting = nil
	l.release = nil
	l.mu.Unlock()
	if release != nil {
		release()
	}
	return output, row
}

func (l *paneLog) hasOutput() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.waiting) > 0
}

func (l *paneLog) printLines(lines []byte) error { return l.print(skipLines(lines, &l.skip)) }

// printPane prints a pane that is no kept job.
func (l *logPrinter) printPane(p *mux.Pane) error {
	pl := &paneLog{logPrinter: l, pane: p, log: vt.Log{Styles: l.styles}}
	var rows *vt.Snapshot
	var firstRow int
	var opened []byte // the sequences that later output is in the midst of
	look := func(screen *vt.Terminal) {
		rows = screen.Snapshot(vt.Everything)
		firstRow = screen.RowsGone - rows.HistoryRows
		pl.row = screen.CursorLineRow()
		if screen.OnAlt {
			opened = []byte("\n\x1b[?1049h")
		}
		opened = append(opened, screen.Unfinished()...)
	}
	if l.follow {
		tap := &terminal.Tap{Output: pl.gather}
		p.Terminal.AddTap(tap, look)
		defer pl.take()
		defer p.Terminal.RemoveTap(tap)
	} else {
		p.Terminal.View(look)
	}
	release := p.KeepHistory()
	err := pl.printRows(rows, firstRow)
	rows.Release()
	release()
	if err == nil && l.follow {
		err = pl.printLines(pl.log.Write(opened))
	}
	if err == nil && l.follow {
		err = pl.followOutput()
	}
	if err != nil {
		return err
	}
	return pl.printLines(pl.log.Rest())
}

// printRows gives the log a snapshot, whose first row has a number in the pane. It ends in the
// cursor's line if more is to follow.
func (l *paneLog) printRows(rows *vt.Snapshot, firstRow int) error {
	const rowsAtOnce = 1000
	cursorRow := rows.HistoryRows + rows.CursorY
	end := cursorRow + 1
	if !l.follow {
		end = rows.UsedRows()
	}
	y, err := l.firstToPrint(rows, firstRow, end)
	if err != nil {
		return err
	}
	l.offer(logPlace{start: int64(firstRow + y), skip: l.skip})
	for ; y < end; y += rowsAtOnce {
		text := rows.AppendRows([]byte("\x1b[m"), y, min(y+rowsAtOnce, end), vt.Capture{Join: true, Styles: l.styles})
		if l.follow && y+rowsAtOnce >= end {
			text = bytes.TrimSuffix(text, []byte("\n"))
		}
		if err := l.printLines(l.log.Write(text)); err != nil {
			return err
		}
	}
	// The program goes on from its cursor, which need not be at the end of the text.
	if line := rows.Line(cursorRow); l.follow && rows.CursorX < min(line.Used(), rows.Cols-1) {
		return l.printLines(l.log.Write(fmt.Appendf(nil, "\x1b[%dD", line.Used()-rows.CursorX)))
	}
	return nil
}

// firstToPrint returns the row that -n or --resume asks for.
func (l *paneLog) firstToPrint(rows *vt.Snapshot, firstRow, end int) (y int, err error) {
	switch {
	case l.resume != nil && l.resume.start < int64(firstRow):
		l.call.Warn("[some lines left the pane's history during a restart of the server or a break of the link]")
		return 0, nil
	case l.resume != nil:
		l.skip = l.resume.skip
		return int(min(l.resume.start-int64(firstRow), int64(max(end-1, 0)))), nil
	case l.lines >= end:
		return 0, nil
	}
	y = end
	wanted := l.lines
	if l.follow {
		wanted++ // the line that has not ended
	}
	for ; y > 0 && wanted > 0 && err == nil; err = l.call.GiveWay() {
		y--
		if !rows.Line(y - 1).Wrapped {
			wanted--
		}
	}
	return y, err
}

// followOutput returns once the pane has no more to come.
func (l *paneLog) followOutput() error {
	const bytesAtOnce = 256 << 10
	p := l.pane
	for {
		ended := outputEnded(p)
		output, row := l.take()
		l.log.Columns = p.Area.Width
		for chunk := range slices.Chunk(output, bytesAtOnce) {
			if err := l.printLines(l.log.Write(chunk)); err != nil {
				return err
			}
		}
		if ended {
			return nil
		}
		if _, held := l.log.Held(); held == 0 {
			l.offer(logPlace{start: int64(row), skip: l.skip})
		}
		rowsDue, err := l.awaitMore(p, &l.log, func() bool { return l.hasOutput() || outputEnded(p) })
		if rowsDue {
			err = l.printLines(l.log.Finished())
			_, held := l.log.Held()
			l.offer(logPlace{start: int64(row - held), skip: l.skip})
		}
		if err != nil {
			return err
		}
	}
}
