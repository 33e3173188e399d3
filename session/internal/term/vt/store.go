package vt

import (
	"bytes"
	"sync"
)

// Ref is where a Store has put some bytes.
type Ref struct{ Offset, Size int }

// Store holds history's blocks. Its methods may be called concurrently.
type Store interface {
	Put(data []byte) (Ref, error)
	// Get returns the bytes at ref, or a prefix of them if ref.Size was lowered. It may
	// put them in buf's memory.
	Get(buf []byte, ref Ref) ([]byte, error)
	Drop(ref Ref)
}

// MemoryStore is a Store on the heap, for a terminal that need not survive a crash.
type MemoryStore struct {
	mu     sync.Mutex
	blocks map[int][]byte
	next   int
}

// Put keeps a copy of data.
func (s *MemoryStore) Put(data []byte) (Ref, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.blocks == nil {
		s.blocks = map[int][]byte{}
	}
	s.next++
	s.blocks[s.next] = bytes.Clone(data)
	return Ref{s.next, len(data)}, nil
}

// Get returns what Put kept.
func (s *MemoryStore) Get(buf []byte, ref Ref) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := reader(s.blocks[ref.Offset])
	return append(buf[:0], r.bytes(ref.Size)...), nil
}

// Drop forgets what Put kept.
func (s *MemoryStore) Drop(ref Ref) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.blocks, ref.Offset)
}
