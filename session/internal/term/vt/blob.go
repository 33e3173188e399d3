package vt

import (
	"sync"
)

// pieceSize is how much of a picture's data is compressed and stored together.
const pieceSize = 256 << 10

// blob is a picture's data, in the store that has history. It goes there as it arrives, so that no
// checkpoint has to carry it. It may be read without the terminal's lock.
type blob struct {
	mu     sync.Mutex
	store  Store
	pieces []Ref
	tail   []byte // what is in no piece yet
	size   int    // of all that was added
}

// add appends data.
func (b *blob) add(data []byte) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.size += len(data)
	for len(b.tail)+len(data) >= pieceSize {
		n := max(pieceSize-len(b.tail), 0)
		b.tail = append(b.tail, data[:n]...)
		data = data[n:]
		if err := b.storeTail(); err != nil {
			return err
		}
	}
	b.tail = append(b.tail, data...)
	return nil
}

func (b *blob) storeTail() error {
	ref, err := b.store.Put(appendCompressed(nil, b.tail))
	if err == nil {
		b.pieces = append(b.pieces, ref)
	}
	b.tail = b.tail[:0]
	return err
}

// seal stores the rest.
func (b *blob) seal() (err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.tail) > 0 {
		err = b.storeTail()
	}
	b.tail = nil
	return err
}

// read returns the data, or nothing if that has been dropped. Others get the lock between two pieces.
func (b *blob) read() []byte {
	b.mu.Lock()
	data := make([]byte, 0, b.size)
	b.mu.Unlock()
	var stored reader
	for i := 0; ; i++ {
		b.mu.Lock()
		if i >= len(b.pieces) {
			defer b.mu.Unlock()
			data = append(data, b.tail...)
			return data[:min(len(data), b.size)]
		}
		stored, _ = b.store.Get(stored, b.pieces[i]) // a picture that is lost shows as none
		b.mu.Unlock()
		piece := stored
		data = append(data, piece.decompress(data[len(data):])...)
	}
}

func (b *blob) drop() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, ref := range b.pieces {
		b.store.Drop(ref)
	}
	b.pieces = nil
	b.tail = nil
	b.size = 0
}

// move has it use another store. What does not fit there is lost.
func (b *blob) move(to Store) {
	b.mu.Lock()
	defer b.mu.Unlock()
	var moved []Ref
	for _, ref := range b.pieces {
		data, _ := b.store.Get(nil, ref)
		if copied, err := to.Put(data); err == nil {
			moved = append(moved, copied)
		}
		b.store.Drop(ref)
	}
	b.store = to
	b.pieces = moved
}
