package joblog

import "sync"

// maxUnwritten is how much output may wait for a slow disk before its program has to.
const maxUnwritten = 256 << 10

// Writer takes a running job's output to the disk. It is safe for concurrent use, and never waits.
type Writer struct {
	archive *Archive
	id      string
	resume  func() // is called when it is no longer full

	mu        sync.Mutex
	offset    int64 // of unwritten
	unwritten []byte
	queued    bool // a flush has yet to start
}

// Writer returns one whose first byte is at an offset in a job's output.
func (a *Archive) Writer(id string, offset int64, resume func()) *Writer {
	a.Then(func() { a.logOf(id).running = true })
	return &Writer{archive: a, id: id, offset: offset, resume: resume}
}

// Append adds output.
func (w *Writer) Append(p []byte) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.unwritten = append(w.unwritten, p...)
	if !w.queued {
		w.queued = true
		w.archive.Then(w.flush)
	}
}

// Full reports whether the owner should add no more until it is told to resume.
func (w *Writer) Full() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return len(w.unwritten) >= maxUnwritten
}

// Size returns how much output there has been.
func (w *Writer) Size() int64 {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.offset + int64(len(w.unwritten))
}

// AppendUnwritten appends the end of the output, which the disk may not have yet.
func (w *Writer) AppendUnwritten(to []byte) []byte {
	w.mu.Lock()
	defer w.mu.Unlock()
	return append(to, w.unwritten...)
}

func (w *Writer) flush() {
	w.mu.Lock()
	w.queued = false
	offset := w.offset
	data := w.unwritten
	w.mu.Unlock()
	if len(data) == 0 {
		return
	}
	a := w.archive
	a.noteOutcome(a.append(a.logOf(w.id), offset, data))

	w.mu.Lock()
	wasFull := len(w.unwritten) >= maxUnwritten
	w.offset += int64(len(data))
	w.unwritten = append(w.unwritten[:0], w.unwritten[len(data):]...)
	w.mu.Unlock()
	if wasFull {
		w.resume()
	}
}
