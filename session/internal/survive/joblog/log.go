package joblog

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"syscall"

	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/limit"
)

// log is one job's output on the disk. Like all in this file, it belongs to the Archive's goroutine.
type log struct {
	id      string
	pieces  []piece
	running bool
	file    *os.File // the last piece, while it is being written
}

func (l *log) size() (bytes int64) {
	for _, p := range l.pieces {
		bytes += p.end - p.start
	}
	return bytes
}

func (l *log) last() *piece { return &l.pieces[len(l.pieces)-1] }

func (l *log) closePiece() {
	if l.file != nil {
		l.file.Close()
		l.file = nil
	}
}

// finish has the end of the output reach the disk, since that is where a failure is told.
func (l *log) finish() {
	if l.file != nil {
		_ = l.file.Sync() // the record that follows will fail too
	}
	l.closePiece()
}

// append writes output that starts at an offset. What the disk has already is passed over, and
// what it will not take is dropped.
func (a *Archive) append(l *log, offset int64, data []byte) error {
	l.running = true
	if len(l.pieces) > 0 {
		known := min(max(l.last().end-offset, 0), int64(len(data)))
		offset += known
		data = data[known:]
	}
	for len(data) > 0 {
		n, err := a.appendPiece(l, offset, data)
		offset += int64(n)
		data = data[n:]
		a.trim(l)
		full := errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
		if full && l.size() > 0 { // its latest output is worth more than its oldest
			a.dropPiece(l)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// appendPiece writes as much as fits the last piece, or a new one.
func (a *Archive) appendPiece(l *log, offset int64, data []byte) (n int, err error) {
	if l.file == nil || l.last().end != offset || a.room(*l.last()) <= 0 {
		if err := a.startPiece(l, offset); err != nil {
			return 0, err
		}
	}
	n, err = l.file.Write(data[:min(int64(len(data)), a.room(*l.last()))])
	l.last().end += int64(n)
	a.total += int64(n)
	return n, err
}

// room returns how much more a piece may take. Each is a small part of its log so far, and of a
// full one, so that little goes at a time.
func (a *Archive) room(p piece) int64 {
	const parts, smallest = 8, 32 << 10
	most := min(max(p.start/2, smallest), min(a.limits.Each, a.limits.Total)/parts)
	return limit.MaxFile(max(most, smallest/parts)) - (p.end - p.start)
}

func (a *Archive) startPiece(l *log, offset int64) error {
	l.closePiece()
	if len(l.pieces) > 0 && l.last().start == l.last().end {
		os.Remove(a.piecePath(l.id, l.last().start))
		l.pieces = l.pieces[:len(l.pieces)-1]
	}
	if err := a.make(l.id); err != nil {
		return err
	}
	file, err := serverfiles.OpenPrivate(a.piecePath(l.id, offset), os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	if err != nil {
		return err
	}
	l.file = file
	l.pieces = append(l.pieces, piece{start: offset, end: offset})
	return nil
}

// trim keeps a log within its limit, and all within theirs. For that, the oldest job that has ended
// loses output first, and then the largest that runs.
func (a *Archive) trim(l *log) {
	for l.size() > a.limits.Each {
		a.dropPiece(l)
	}
	for a.total > a.limits.Total {
		if i := slices.IndexFunc(a.logs, func(other *log) bool { return !other.running && len(other.pieces) > 0 }); i >= 0 {
			a.dropPiece(a.logs[i])
		} else {
			a.dropPiece(slices.MaxFunc(a.logs, func(x, y *log) int { return cmp.Compare(x.size(), y.size()) }))
		}
	}
}

// dropPiece deletes a log's oldest.
func (a *Archive) dropPiece(l *log) {
	oldest := l.pieces[0]
	if len(l.pieces) == 1 {
		l.closePiece()
	}
	os.Remove(a.piecePath(l.id, oldest.start))
	a.total -= oldest.end - oldest.start
	l.pieces = l.pieces[1:]
}
