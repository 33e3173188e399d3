package gob

import (
	"bufio"
	"bytes"
	standard "encoding/gob"
	"errors"
	"math/rand"
	"reflect"
	"testing"
	"testing/iotest"
	"testing/quick"
	"time"
)

type name string

func (n name) MarshalBinary() ([]byte, error) { return []byte(n), nil }

func (n *name) UnmarshalBinary(data []byte) error {
	*n = name(data)
	return nil
}

// Leaf is exported, or it would not be stored where it is embedded.
type Leaf struct {
	On    bool
	Small int8
	Large uint64
	Text  string
}

type plain struct {
	Leaf
	Number  int
	Data    []byte
	Four    [4]byte
	Nested  [2][]int32
	Leaves  []Leaf
	Maybe   *Leaf
	ByName  map[name]Leaf
	ByIndex map[uint8][]string
}

type tree struct {
	Plain    plain
	When     time.Time
	Children []tree
	skipped  int
}

func randomTree(seed int64) *tree {
	value, _ := quick.Value(reflect.TypeFor[plain](), rand.New(rand.NewSource(seed)))
	p, _ := reflect.TypeAssert[plain](value)
	return &tree{Plain: p, When: time.Unix(seed, 0).UTC(), Children: []tree{{}, {Children: []tree{{Plain: p}}}}, skipped: 1}
}

func TestEachReadsWhatTheOtherWrites(t *testing.T) {
	var theirs, ours bytes.Buffer
	var encoder Encoder[tree]
	var decoder, streamDecoder Decoder[tree]
	theirEncoder, theirDecoder := standard.NewEncoder(&theirs), standard.NewDecoder(&ours)
	reference := standard.NewDecoder(&theirs)
	for seed := range int64(200) {
		var want, fromTheirs, byTheirs, fromOurs tree
		value := randomTree(seed)
		data, err := encoder.Append(nil, value)
		ours.Write(data)
		err = errors.Join(err, theirEncoder.Encode(value))
		rest, decodeErr := decoder.Decode(theirs.Bytes(), &fromTheirs)
		err = errors.Join(err, decodeErr, reference.Decode(&want), theirDecoder.Decode(&byTheirs),
			streamDecoder.Read(bufio.NewReader(iotest.OneByteReader(bytes.NewReader(data))), &fromOurs))
		if err != nil || len(rest) > 0 {
			t.Fatalf("seed %d: %v, with %d bytes left", seed, err, len(rest))
		}
		for i, got := range []tree{fromTheirs, byTheirs, fromOurs} {
			got.Plain.Data = append([]byte(nil), got.Plain.Data...) // an empty one may be nil
			got.Children[1].Children[0].Plain.Data = got.Plain.Data
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, reader %d:\n%+v\nwant\n%+v", seed, i, got, want)
			}
		}
	}
}

func TestFieldsGoByName(t *testing.T) {
	data, _ := Append(nil, randomTree(7))
	var fewer struct {
		Added string
		Plain struct{ Number int }
	}
	if _, err := Decode(data, &fewer); err != nil || fewer.Plain.Number != randomTree(7).Plain.Number {
		t.Errorf("got %+v, %v", fewer, err)
	}
	if _, err := Decode(data, new(struct{ Plain struct{ Number string } })); err == nil {
		t.Error("a number was read as a string")
	}
}

func FuzzDecode(f *testing.F) {
	seed, _ := Append(nil, randomTree(1))
	f.Add(seed)
	f.Add(seed[:len(seed)/2])
	f.Fuzz(func(t *testing.T, data []byte) {
		var value tree
		if _, err := Decode(data, &value); err != nil {
			return
		}
		again, err := Append(nil, &value)
		if _, decodeErr := Decode(again, new(tree)); err == nil && decodeErr != nil {
			t.Fatal(decodeErr)
		}
	})
}
