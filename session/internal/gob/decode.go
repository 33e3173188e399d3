package gob

import (
	"bufio"
	"bytes"
	"encoding"
	"io"
	"reflect"
)

// Decoder reads a stream. It matches fields by name, and passes over those that it has no place for.
// The zero Decoder is at a stream's start.
type Decoder[T any] struct{ types }

// types are those that a stream has described.
type types map[typeID]*wireType

// Decode reads the next value from the start of data, and returns the rest. It allocates in proportion to the data.
func (d *Decoder[T]) Decode(data []byte, value *T) (rest []byte, err error) {
	stream := message{rest: data}
	for done := false; !done && err == nil; {
		done, err = d.takeMessage(stream.bytes(), value)
	}
	return stream.rest, err
}

// Decode reads a stream of one value.
func Decode[T any](data []byte, value *T) (rest []byte, err error) {
	return new(Decoder[T]).Decode(data, value)
}

// Read is Decode for a stream from a process of our own, as that arrives.
func (d *Decoder[T]) Read(r *bufio.Reader, value *T) error {
	for {
		start, err := r.Peek(1)
		if err == nil && start[0] >= 0x80 {
			start, err = r.Peek(1 + int(-start[0]))
		}
		if err != nil {
			return err
		}
		body := make([]byte, len(start)+int((&message{rest: start}).uint()))
		if _, err := io.ReadFull(r, body); err != nil {
			return err
		}
		if done, err := d.takeMessage(body[len(start):], value); done || err != nil {
			return err
		}
	}
}

func (d *Decoder[T]) takeMessage(body []byte, value *T) (wasValue bool, err error) {
	if d.types == nil {
		d.types = types{}
	}
	r := reader{message: message{rest: body}, types: d.types}
	id := typeID(r.int())
	if id < 0 {
		d.types[-id] = r.description()
	} else {
		r.value(id, reflect.ValueOf(value).Elem())
	}
	return id >= 0, r.err
}

type reader struct {
	message
	types types
	depth int
}

func (r *reader) description() *wireType {
	t := new(wireType)
	for n := range r.fields(int(binaryShape) + 1) {
		t.shape = shape(n)
		for field := range r.fields(3) {
			switch {
			case field == 0:
				r.named()
			case t.shape == structShape:
				for range r.count() {
					t.fields = append(t.fields, r.named())
				}
			case t.shape == mapShape && field == 1:
				t.key = typeID(r.int())
			case t.shape == arrayShape && field == 2:
				t.length = int(r.int())
			default:
				t.elem = typeID(r.int())
			}
		}
	}
	return t
}

func (r *reader) named() (f wireField) {
	for field := range r.fields(2) {
		if field == 0 {
			f.name = string(r.bytes())
		} else {
			f.id = typeID(r.int())
		}
	}
	return f
}

// value reads one into v, or passes over it if v is the zero Value.
func (r *reader) value(id typeID, v reflect.Value) {
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
	}
	switch {
	case id >= firstUserID:
		r.described(r.types[id], v)
	case !v.IsValid() && (id == bytesID || id == stringID):
		r.bytes()
	case !v.IsValid() && id >= boolID && id <= floatID:
		r.uint()
	case !v.IsValid() || id == 0 || basicID(v.Type()) != id:
		r.fail()
	default:
		r.basic(id, v)
	}
}

func (r *reader) basic(id typeID, v reflect.Value) {
	overflows := false
	switch id {
	case boolID:
		v.SetBool(r.uint() != 0)
	case intID:
		n := r.int()
		v.SetInt(n)
		overflows = v.OverflowInt(n)
	case uintID:
		n := r.uint()
		v.SetUint(n)
		overflows = v.OverflowUint(n)
	case stringID:
		v.SetString(string(r.bytes()))
	default:
		v.SetBytes(bytes.Clone(r.bytes()))
	}
	if overflows {
		r.fail()
	}
}

// kinds are what the shapes before those that marshal themselves are read into.
var kinds = [...]reflect.Kind{arrayShape: reflect.Array, sliceShape: reflect.Slice, structShape: reflect.Struct, mapShape: reflect.Map}

func (r *reader) described(t *wireType, v reflect.Value) {
	const maxDepth = 10000 // a layout's tree is stored as one
	if t == nil || r.depth > maxDepth || v.IsValid() && t.shape < gobEncoderShape && v.Kind() != kinds[t.shape] {
		r.fail()
		return
	}
	r.depth++
	switch t.shape {
	case arrayShape, sliceShape:
		r.elements(t, v)
	case mapShape:
		r.entries(t, v)
	case structShape:
		for n := range r.fields(len(t.fields)) {
			r.value(t.fields[n].id, fieldNamed(v, t.fields[n].name))
		}
	case gobEncoderShape, binaryShape:
		r.unmarshal(t.shape, v)
	}
	r.depth--
}

// fieldNamed returns a struct's own exported field, or the zero Value.
func fieldNamed(v reflect.Value, name string) reflect.Value {
	if !v.IsValid() {
		return v
	}
	if f, found := v.Type().FieldByName(name); found && f.IsExported() && len(f.Index) == 1 {
		return v.Field(f.Index[0])
	}
	return reflect.Value{}
}

func (r *reader) elements(t *wireType, v reflect.Value) {
	count := r.count()
	if v.Kind() == reflect.Array && count != v.Len() {
		r.fail()
	}
	for i := 0; i < count && r.err == nil; i++ {
		if v.Kind() == reflect.Slice {
			v.Grow(1)
			v.SetLen(i + 1)
		}
		if v.IsValid() {
			r.value(t.elem, v.Index(i))
		} else {
			r.value(t.elem, v)
		}
	}
}

func (r *reader) entries(t *wireType, v reflect.Value) {
	var key, elem reflect.Value
	if v.IsValid() {
		v.Set(reflect.MakeMap(v.Type()))
		key, elem = reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
	}
	for count := r.count(); count > 0 && r.err == nil; count-- {
		r.value(t.key, key)
		r.value(t.elem, elem)
		if v.IsValid() {
			v.SetMapIndex(key, elem)
			key.SetZero()
			elem.SetZero()
		}
	}
}

func (r *reader) unmarshal(how shape, v reflect.Value) {
	data := r.bytes()
	if !v.IsValid() {
		return
	}
	err := errDamaged
	if decoder, ok := reflect.TypeAssert[selfDecoder](v.Addr()); ok && how == gobEncoderShape {
		err = decoder.GobDecode(data)
	} else if decoder, ok := reflect.TypeAssert[encoding.BinaryUnmarshaler](v.Addr()); ok && how == binaryShape {
		err = decoder.UnmarshalBinary(data)
	}
	if err != nil {
		r.fail()
	}
}
