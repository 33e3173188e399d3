// Package statelog appends records to a file so that a reader finds each whole or not
// at all, wherever the writer was killed.
package statelog

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/adler32"
	"io"
	"os"
	"reflect"
)

// A log is the magic, the version (4 bytes), and then frames: a length and an Adler-32
// checksum (4 bytes each, little-endian) and that much of one gob stream.
const (
	magic      = "belaylog"
	headerSize = len(magic) + 4
	frameSize  = 8
)

// Writer appends records of type R.
type Writer[R any] struct {
	file *os.File
	size int
	buf  bytes.Buffer
	enc  *gob.Encoder
}

// Create starts a log in an empty file.
func Create[R any](f *os.File, version uint32) (*Writer[R], error) {
	w := &Writer[R]{file: f, size: headerSize}
	w.enc = gob.NewEncoder(&w.buf)
	_, err := f.WriteAt(binary.LittleEndian.AppendUint32([]byte(magic), version), 0)
	return w, err
}

// Size returns the bytes written so far.
func (w *Writer[R]) Size() int { return w.size }

// Append writes a record. After an error, the Writer must not be used again.
func (w *Writer[R]) Append(record *R) error {
	w.buf.Reset()
	w.buf.Write(make([]byte, frameSize))
	if err := w.enc.Encode(record); err != nil {
		return err
	}
	frame := w.buf.Bytes()
	binary.LittleEndian.PutUint32(frame, uint32(len(frame)-frameSize))
	binary.LittleEndian.PutUint32(frame[4:], adler32.Checksum(frame[frameSize:]))
	_, err := w.file.WriteAt(frame, int64(w.size))
	if w.size += len(frame); w.buf.Cap() > 1<<20 {
		w.buf = bytes.Buffer{}
	}
	return err
}

// Read calls visit with each whole record of a log of at most that version.
func Read[R any](f io.ReaderAt, version uint32, visit func(*R)) error {
	data, err := io.ReadAll(io.NewSectionReader(f, 0, 1<<62))
	if err != nil {
		return err
	}
	if len(data) < headerSize || string(data[:len(magic)]) != magic {
		return errors.New("the state is damaged")
	}
	if found := binary.LittleEndian.Uint32(data[len(magic):]); found > version {
		return fmt.Errorf("the state has version %d, and this belay reads up to %d", found, version)
	}
	// gob makes a map as large as the data claims. Passing over a record first, which
	// allocates nothing, shows that the entries are really there.
	var stream, ahead bytes.Buffer
	dec, scout := gob.NewDecoder(&stream), gob.NewDecoder(&ahead)
	for data = data[headerSize:]; len(data) >= frameSize; {
		size, sum := binary.LittleEndian.Uint32(data), binary.LittleEndian.Uint32(data[4:])
		if data = data[frameSize:]; uint64(size) > uint64(len(data)) || adler32.Checksum(data[:size]) != sum {
			break
		}
		stream, ahead = *bytes.NewBuffer(data[:size]), *bytes.NewBuffer(data[:size])
		data = data[size:]
		record := new(R)
		if err = scout.DecodeValue(reflect.Value{}); err == nil {
			err = dec.Decode(record)
		}
		if err != nil {
			return fmt.Errorf("the state is damaged: %w", err)
		}
		visit(record)
	}
	return nil
}
