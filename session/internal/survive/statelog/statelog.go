// Package statelog appends records to a file so that a reader finds each whole or not
// at all, wherever the writer was killed.
package statelog

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/adler32"
	"io"
	"os"

	"github.com/belay/belay/session/internal/gob"
)

// A log is the magic, the version (4 bytes), and then frames: a length and an Adler-32
// checksum (4 bytes each, little-endian) and that much of one gob stream.
const (
	magic           = "belaylog"
	headerSize      = len(magic) + 4
	frameHeaderSize = 8
)

// maxKeptBuffer is the most memory that a Writer holds on to after a large record.
const maxKeptBuffer = 1 << 20

// Writer appends records of type R.
type Writer[R any] struct {
	file *os.File
	size int            // of the file, and so where the next frame goes
	buf  []byte         // the frame that is being made
	enc  gob.Encoder[R] // describes each type once, so a frame needs all those before it
}

// Create starts a log in an empty file.
func Create[R any](f *os.File, version uint32) (*Writer[R], error) {
	w := &Writer[R]{file: f, size: headerSize}
	_, err := f.WriteAt(binary.LittleEndian.AppendUint32([]byte(magic), version), 0)
	return w, err
}

// Size returns the bytes written so far.
func (w *Writer[R]) Size() int { return w.size }

// Append writes a record. After an error, the Writer must not be used again.
func (w *Writer[R]) Append(record *R) error {
	frame, err := w.enc.Append(append(w.buf[:0], make([]byte, frameHeaderSize)...), record)
	if err != nil {
		return err
	}
	binary.LittleEndian.PutUint32(frame, uint32(len(frame)-frameHeaderSize))
	binary.LittleEndian.PutUint32(frame[4:], adler32.Checksum(frame[frameHeaderSize:]))
	_, err = w.file.WriteAt(frame, int64(w.size))
	w.size += len(frame)
	if cap(frame) <= maxKeptBuffer {
		w.buf = frame
	}
	return err
}

// Read calls visit with each whole record of a log of at most that version. The first frame that
// is not whole ends the log, and is no error.
func Read[R any](f io.ReaderAt, version uint32, visit func(*R)) error {
	var header [headerSize]byte
	_, err := f.ReadAt(header[:], 0)
	if err != nil || string(header[:len(magic)]) != magic {
		return errors.New("the state is damaged")
	}
	if found := binary.LittleEndian.Uint32(header[len(magic):]); found > version {
		return fmt.Errorf("the state has version %d, and this belay reads up to %d", found, version)
	}
	var dec gob.Decoder[R]
	offset := int64(headerSize)
	for {
		data, whole := readFrame(f, offset)
		if !whole {
			return nil
		}
		offset += frameHeaderSize + int64(len(data))
		record := new(R)
		if _, err := dec.Decode(data, record); err != nil {
			return fmt.Errorf("the state is damaged: %w", err)
		}
		visit(record)
	}
}

// readFrame reads one at a time, so that a log takes little more memory than what it holds.
func readFrame(f io.ReaderAt, offset int64) (data []byte, whole bool) {
	var frame [frameHeaderSize]byte
	if _, err := f.ReadAt(frame[:], offset); err != nil {
		return nil, false
	}
	size := int64(binary.LittleEndian.Uint32(frame[:]))
	sum := binary.LittleEndian.Uint32(frame[4:])
	// Its last byte shows that a size is true, before memory is taken for it.
	if n, _ := f.ReadAt(frame[:1], offset+frameHeaderSize+size-1); n == 0 {
		return nil, false
	}
	data = make([]byte, size)
	n, _ := f.ReadAt(data, offset+frameHeaderSize)
	return data, n == len(data) && adler32.Checksum(data) == sum
}
