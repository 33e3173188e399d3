package joblog

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/survive/serverfiles"
)

const pieceSuffix = ".out"

// piece is a file with part of a job's output.
type piece struct {
	start, end int64
	written    time.Time
}

func (f Folder) piecePath(id string, start int64) string {
	return f.path(id, strconv.FormatInt(start, 10)+pieceSuffix)
}

// pieces returns those of a job that can be seen, in order.
func (f Folder) pieces(id string) (all []piece) {
	entries, _ := os.ReadDir(f.path(id)) // what is missing shows as a gap
	for _, entry := range entries {
		digits, isPiece := strings.CutSuffix(entry.Name(), pieceSuffix)
		start, err := strconv.ParseInt(digits, 10, 64)
		if !isPiece || err != nil || start < 0 {
			continue
		}
		if info, err := entry.Info(); err == nil {
			all = append(all, piece{start, start + info.Size(), info.ModTime()})
		}
	}
	slices.SortFunc(all, func(a, b piece) int { return cmp.Compare(a.start, b.start) })
	return all
}

// Chunk is a part of a job's output.
type Chunk struct {
	Offset int64 // past the one that was asked for, if what lay between was dropped
	Data   []byte
	First  bool // nothing before it is kept
}

// Read returns some of the output from one offset up to another. Data is empty if none is kept.
func (f Folder) Read(id string, from, to int64) (Chunk, error) {
	const most = 256 << 10
	if err := f.check(id); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Chunk{}, err
	}
	first := true
	for _, p := range f.pieces(id) {
		start := max(from, p.start)
		if end := min(to, p.end, start+most); end > start {
			data, err := readAt(f.piecePath(id, p.start), start-p.start, end-start)
			if len(data) > 0 || err != nil && !errors.Is(err, fs.ErrNotExist) {
				return Chunk{start, data, first}, err
			}
			continue // it has just been dropped
		}
		first = false
	}
	return Chunk{Offset: to, First: first}, nil
}

func readAt(path string, offset, size int64) ([]byte, error) {
	file, err := serverfiles.OpenPrivate(path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := make([]byte, size)
	n, err := file.ReadAt(data, offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return data[:n], err
}
