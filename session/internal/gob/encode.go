package gob

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"sync"
)

// Encoder makes a stream of structs of type T. The zero Encoder is at its start.
type Encoder[T any] struct{ described bool }

// Append appends the next value of the stream.
func (e *Encoder[T]) Append(b []byte, value *T) ([]byte, error) {
	s := schemaOf(reflect.TypeFor[T]())
	if !e.described {
		b = append(b, s.descriptions...)
		e.described = true
	}
	start := len(b)
	w := writer{out: appendInt(b, int64(s.root.id))}
	w.value(s.root, reflect.ValueOf(value).Elem())
	var length [9]byte
	return slices.Insert(w.out, start, appendUint(length[:0], uint64(len(w.out)-start))...), w.err
}

// Append appends a stream of one value.
func Append[T any](b []byte, value *T) ([]byte, error) { return new(Encoder[T]).Append(b, value) }

// schema is a type with all those in it, and the messages that describe them.
type schema struct {
	root         *layout
	descriptions []byte
	layouts      map[reflect.Type]*layout
	lastID       typeID
}

// layout is how a type is written. A pointer is written as what it points to.
type layout struct {
	id        typeID
	shape     shape
	key, elem *layout
	fields    []layoutField
}

type layoutField struct {
	index int
	*layout
}

var schemas struct {
	sync.Mutex
	byType map[reflect.Type]*schema
}

func schemaOf(t reflect.Type) *schema {
	schemas.Lock()
	defer schemas.Unlock()
	if schemas.byType == nil {
		schemas.byType = map[reflect.Type]*schema{}
	}
	if schemas.byType[t] == nil {
		s := &schema{layouts: map[reflect.Type]*layout{}, lastID: firstUserID}
		s.root = s.layOut(t)
		schemas.byType[t] = s
	}
	return schemas.byType[t]
}

func (s *schema) layOut(t reflect.Type) *layout {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if known := s.layouts[t]; known != nil {
		return known
	}
	l := new(layout)
	s.layouts[t] = l
	shape, marshals := marshalShape(t)
	l.id = basicID(t)
	if l.id != 0 && !marshals {
		return l
	}
	s.lastID++
	l.id = s.lastID
	// The fields of its description that follow its name and id.
	var details []byte
	number := func(n int) { details = appendInt(append(details, 1), int64(n)) }
	switch kind := t.Kind(); {
	case marshals:
		l.shape = shape
	case kind == reflect.Array:
		l.shape = arrayShape
		l.elem = s.layOut(t.Elem())
		number(int(l.elem.id))
		number(t.Len())
	case kind == reflect.Slice:
		l.shape = sliceShape
		l.elem = s.layOut(t.Elem())
		number(int(l.elem.id))
	case kind == reflect.Map:
		l.shape = mapShape
		l.key = s.layOut(t.Key())
		l.elem = s.layOut(t.Elem())
		number(int(l.key.id))
		number(int(l.elem.id))
	case kind == reflect.Struct:
		l.shape = structShape
		details = s.layOutFields(l, t)
	default:
		panic(fmt.Sprintf("gob: %s cannot be stored", t))
	}
	description := append(appendInt(nil, -int64(l.id)), byte(l.shape)+1, 1)
	description = append(append(appendNamed(description, t.Name(), l.id), details...), 0, 0)
	s.descriptions = appendString(s.descriptions, string(description))
	return l
}

// layOutFields returns their description.
func (s *schema) layOutFields(l *layout, t reflect.Type) []byte {
	var list []byte
	for i := range t.NumField() {
		if f := t.Field(i); f.IsExported() {
			field := layoutField{i, s.layOut(f.Type)}
			l.fields = append(l.fields, field)
			list = appendNamed(list, f.Name, field.id)
		}
	}
	return append(appendUint([]byte{1}, uint64(len(l.fields))), list...)
}

// appendNamed appends a struct of a name and an id.
func appendNamed(b []byte, name string, id typeID) []byte {
	return append(appendInt(append(appendString(append(b, 1), name), 1), int64(id)), 0)
}

type writer struct {
	out []byte
	err error
}

func (w *writer) value(l *layout, v reflect.Value) {
	v = reflect.Indirect(v)
	switch l.id {
	case boolID:
		w.out = append(w.out, 0)
		if v.Bool() {
			w.out[len(w.out)-1] = 1
		}
	case intID:
		w.out = appendInt(w.out, v.Int())
	case uintID:
		w.out = appendUint(w.out, v.Uint())
	case stringID:
		w.out = appendString(w.out, v.String())
	case bytesID:
		w.out = append(appendUint(w.out, uint64(v.Len())), v.Bytes()...)
	default:
		w.described(l, v)
	}
}

func (w *writer) described(l *layout, v reflect.Value) {
	switch l.shape {
	case arrayShape, sliceShape:
		w.out = appendUint(w.out, uint64(v.Len()))
		for i := range v.Len() {
			w.value(l.elem, v.Index(i))
		}
	case mapShape:
		w.out = appendUint(w.out, uint64(v.Len()))
		key, elem := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		for entry := v.MapRange(); entry.Next(); {
			key.SetIterKey(entry)
			elem.SetIterValue(entry)
			w.value(l.key, key)
			w.value(l.elem, elem)
		}
	case structShape:
		last := -1
		for n, f := range l.fields {
			if field := v.Field(f.index); !field.IsZero() {
				w.out = appendUint(w.out, uint64(n-last))
				w.value(f.layout, field)
				last = n
			}
		}
		w.out = append(w.out, 0)
	case gobEncoderShape:
		marshaler, _ := reflect.TypeAssert[selfEncoder](v)
		w.marshalled(marshaler.GobEncode())
	case binaryShape:
		marshaler, _ := reflect.TypeAssert[encoding.BinaryMarshaler](v)
		w.marshalled(marshaler.MarshalBinary())
	}
}

func (w *writer) marshalled(data []byte, err error) {
	w.out = append(appendUint(w.out, uint64(len(data))), data...)
	if err != nil {
		w.err = err
	}
}
