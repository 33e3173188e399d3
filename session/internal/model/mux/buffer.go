package mux

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/sys/limit"
)

// MaxBuffer is the most bytes in one buffer.
const MaxBuffer = 64 << 20

// AdmitBuffer fails unless a buffer of that size may be stored.
func (m *Model) AdmitBuffer(size int) error {
	if most := limit.MaxPiece(MaxBuffer); size > most {
		return fmt.Errorf("buffer is too large: the limit is %d MiB", most>>20)
	}
	return m.Admit(size)
}

// Buffer is text to paste. It never changes: a new one takes its place.
type Buffer struct {
	Name, Data string
	Automatic  bool // its name was made up, and buffer-limit applies
	Order      int  // higher is newer
	Created    time.Time
	gone       bool
}

func (m *Model) findBuffer(match func(*Buffer) bool) *Buffer {
	if i := slices.IndexFunc(m.Buffers, match); i >= 0 {
		return m.Buffers[i]
	}
	return nil
}

// Buffer returns the buffer with a name, or nil.
func (m *Model) Buffer(name string) *Buffer {
	return m.findBuffer(func(b *Buffer) bool { return b.Name == name })
}

// TopBuffer returns the newest buffer, or nil.
func (m *Model) TopBuffer() *Buffer { return m.findBuffer(func(*Buffer) bool { return true }) }

// DeleteBuffer removes a buffer.
func (m *Model) DeleteBuffer(b *Buffer) {
	m.record(Event{Kind: PasteBufferDeleted, Details: []Detail{{"name", b.Name}}})
	m.Buffers = without(m.Buffers, b)
	b.gone = true
	m.logLimit -= 2 * len(b.Data) // an earlier startLog gives its memory back
	m.touch(b)
}

// putBuffer lists a buffer by its Order, in place of any with its name.
func (m *Model) putBuffer(b *Buffer) {
	if old := m.Buffer(b.Name); old != nil {
		m.DeleteBuffer(old)
	}
	i, _ := slices.BinarySearchFunc(m.Buffers, b.Order, func(b *Buffer, order int) int { return order - b.Order })
	m.Buffers = slices.Insert(m.Buffers, i, b)
	m.touch(b)
}

// SetBuffer stores data under a name, or with none, as AddBuffer does. Empty data is not stored.
func (m *Model) SetBuffer(name, data string) {
	if name == "" {
		m.AddBuffer("", data)
	} else if data != "" {
		m.storeBuffer(&Buffer{Name: name, Data: data})
	}
}

// storeBuffer lists a buffer as the newest.
func (m *Model) storeBuffer(b *Buffer) {
	b.Order = m.NextOrder
	b.Created = time.Now()
	m.NextOrder++
	m.Touch()
	m.putBuffer(b)
	m.tellOfBuffer(b.Name)
}

func (m *Model) tellOfBuffer(name string) {
	m.record(Event{Kind: PasteBufferChanged, Details: []Detail{{"name", name}}})
}

// AddBuffer stores data under a new name, and drops the oldest past buffer-limit.
func (m *Model) AddBuffer(prefix, data string) {
	if data == "" {
		return
	}
	b := &Buffer{Data: data, Automatic: true}
	for b.Name == "" || m.Buffer(b.Name) != nil {
		b.Name = cmp.Or(prefix, "buffer") + strconv.Itoa(m.NextBuffer)
		m.NextBuffer++
	}
	m.storeBuffer(b)
	room := m.Global.Server.Int(option.BufferLimit)
	for _, old := range slices.Clone(m.Buffers) {
		if old.Automatic {
			room--
			if room < 0 {
				m.DeleteBuffer(old)
			}
		}
	}
}

// offerBuffer is AddBuffer for text that no command brought.
func (m *Model) offerBuffer(data string) {
	if err := m.AdmitBuffer(len(data)); err != nil {
		m.Logf("the clipboard's text was not stored: %v", err)
		return
	}
	m.AddBuffer("", data)
}

// ReplaceBuffer gives a buffer's place to one with another name or content.
func (m *Model) ReplaceBuffer(b *Buffer, name, data string) {
	m.DeleteBuffer(b)
	m.putBuffer(&Buffer{Name: name, Data: data, Automatic: b.Automatic && name == b.Name, Order: b.Order, Created: b.Created})
	m.tellOfBuffer(name)
}
