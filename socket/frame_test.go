package socket

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func framed(kind byte, body string) []byte {
	return append(append(binary.BigEndian.AppendUint32(nil, uint32(len(body))), kind), body...)
}

func TestALaterReleasesMessagesAreUnderstood(t *testing.T) {
	stream := slices.Concat([]byte(Magic), framed(200, "a new kind"), framed(new(Exit).kind(), `{"Status":3,"NewField":[1]}`))
	if m, err := NewReader(bytes.NewReader(stream)).Read(); err != nil || !reflect.DeepEqual(m, &Exit{Status: 3}) {
		t.Errorf("read %+v, %v", m, err)
	}
}

func TestAnOversizedMessageIsRefusedByItsHeader(t *testing.T) {
	if _, err := NewReader(strings.NewReader(Magic + "\x7f\xff\xff\xffo")).Read(); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}

func TestTextKeepsEveryByte(t *testing.T) {
	sent := &Hello{Args: []Text{"100%", "\xff\x00é", "%41"}}
	if m, err := NewReader(bytes.NewReader(Append([]byte(Magic), sent))).Read(); err != nil || !reflect.DeepEqual(m, sent) {
		t.Errorf("read %+v, %v", m, err)
	}
}

func FuzzReader(f *testing.F) {
	for _, m := range []Message{&Hello{Args: []Text{"ls"}, Terminal: &Terminal{Cols: 1}}, &Data{Keys, []byte("a")}, &DialogView{Layers: []Layer{{}}}, &Attached{}} {
		f.Add(Append(Append(nil, m), m))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		r := NewReader(bytes.NewReader(append([]byte(Magic), stream...)))
		for m, err := r.Read(); err == nil; m, err = r.Read() {
			once := Append([]byte(Magic), m)
			if again, err := NewReader(bytes.NewReader(once)).Read(); err != nil || !bytes.Equal(Append([]byte(Magic), again), once) {
				t.Fatalf("%+v reads back as %+v: %v", m, again, err)
			}
		}
	})
}
