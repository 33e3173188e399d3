// Package gob reads and writes the format of encoding/gob, for the types that belay stores: structs of
// numbers, strings, pointers, slices, arrays, maps, and what marshals itself.
//
// encoding/gob costs every command its initialiser, and compiles a program for each type anew in each
// decoder, which was most of a recovery. It also allocates what a damaged map claims. The tests hold the two against each other.
package gob

import (
	"encoding"
	"encoding/binary"
	"errors"
	"math/bits"
	"reflect"
)

// A stream is messages, each after its length. One starts with a typeID and has a value of that type;
// or it starts with the negative of a new typeID, and describes that type.
type typeID int

// The types that need no description.
const (
	boolID typeID = iota + 1
	intID
	uintID
	floatID
	bytesID
	stringID
	firstUserID = 64
)

// shape is what a described type is. It is the number of a field in the description.
type shape int

const (
	arrayShape shape = iota
	sliceShape
	structShape
	mapShape
	gobEncoderShape
	binaryShape
)

// wireType is a description.
type wireType struct {
	shape     shape
	key, elem typeID
	length    int
	fields    []wireField
}

type wireField struct {
	name string
	id   typeID
}

// selfEncoder and selfDecoder are the methods that time.Time has for gob.
type (
	selfEncoder interface{ GobEncode() ([]byte, error) }
	selfDecoder interface{ GobDecode([]byte) error }
)

// marshalShape returns how a type marshals itself, if it does.
func marshalShape(t reflect.Type) (shape, bool) {
	switch {
	case t.NumMethod() == 0:
	case t.Implements(reflect.TypeFor[selfEncoder]()):
		return gobEncoderShape, true
	case t.Implements(reflect.TypeFor[encoding.BinaryMarshaler]()):
		return binaryShape, true
	}
	return 0, false
}

// basicID returns the id of a type that needs no description, or 0.
func basicID(t reflect.Type) typeID {
	switch kind := t.Kind(); {
	case kind == reflect.Bool:
		return boolID
	case kind >= reflect.Int && kind <= reflect.Int64:
		return intID
	case kind >= reflect.Uint && kind <= reflect.Uintptr:
		return uintID
	case kind == reflect.String:
		return stringID
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		return bytesID
	}
	return 0
}

// appendUint appends a small number as itself, and another as its negated length and its bytes.
func appendUint(b []byte, n uint64) []byte {
	if n < 0x80 {
		return append(b, byte(n))
	}
	var bytes [8]byte
	binary.BigEndian.PutUint64(bytes[:], n)
	size := (bits.Len64(n) + 7) / 8
	return append(append(b, byte(-size)), bytes[8-size:]...)
}

// appendInt appends a number with its sign in the lowest bit.
func appendInt(b []byte, n int64) []byte { return appendUint(b, uint64(n<<1^n>>63)) }

func appendString(b []byte, s string) []byte { return append(appendUint(b, uint64(len(s))), s...) }

var errDamaged = errors.New("the data is damaged, or of another type")

// message is the rest of one. After a fault it is empty, and gives zeros.
type message struct {
	rest []byte
	err  error
}

func (m *message) fail() {
	m.rest = nil
	m.err = errDamaged
}

func (m *message) take(n int) []byte {
	if n > len(m.rest) {
		m.fail()
		return nil
	}
	taken := m.rest[:n:n]
	m.rest = m.rest[n:]
	return taken
}

func (m *message) uint() (n uint64) {
	first := m.take(1)
	switch {
	case len(first) == 0:
		return 0
	case first[0] < 0x80:
		return uint64(first[0])
	case -first[0] > 8:
		m.fail()
	}
	for _, b := range m.take(int(-first[0])) {
		n = n<<8 | uint64(b)
	}
	return n
}

func (m *message) int() int64 {
	n := m.uint()
	return int64(n>>1) ^ -int64(n&1)
}

// count reads how many things follow. Each takes a byte or more.
func (m *message) count() int {
	n := m.uint()
	if n > uint64(len(m.rest)) {
		m.fail()
		return 0
	}
	return int(n)
}

func (m *message) bytes() []byte { return m.take(m.count()) }

// fields yields the number of each field of a struct that has so many, for the caller to read its value.
func (m *message) fields(count int) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		field := -1
		for step := m.uint(); step != 0; step = m.uint() {
			if step >= uint64(count-field) {
				m.fail()
				return
			}
			field += int(step)
			if more := yield(field); !more {
				return
			}
		}
	}
}
