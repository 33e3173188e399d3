package mux

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/adler32"
	"os"
	"reflect"
	"testing"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/survive/record"
	"github.com/belay/belay/session/internal/term/keys"
)

func TestStateOfVersion1Opens(t *testing.T) {
	f, err := os.Open("testdata/model.v1")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	m := New(Setup{})
	if err := m.Load(f); err != nil {
		t.Fatal(err)
	}
	s := m.SessionNamed("work")
	w := s.Current.Window
	got := fmt.Sprint(len(s.Links), " ", w.Name, " ", w.Layout, " ", w.Active.Ref(), " ", s.Env.Get("A"), " ", s.Options.Text(option.OnDetach), " ",
		m.Buffer("note").Data, " ", m.Table("mine").Bindings[keys.Character('x')].Command)
	if want := "2 edit 8205,80x24,0,0{40x24,0,0,0,39x24,41,0,1} %1 b signal hello kill-pane"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// resealed gives each record of a log the right checksum, so that damage gets past that.
func resealed(log []byte) []byte {
	const header, frame = 12, 8
	log = bytes.Clone(log)
	for rest := log[min(header, len(log)):]; len(rest) >= frame; {
		end := frame + min(int(binary.LittleEndian.Uint32(rest)), len(rest)-frame)
		binary.LittleEndian.PutUint32(rest[4:], adler32.Checksum(rest[frame:end]))
		rest = rest[end:]
	}
	return log
}

func FuzzLoad(f *testing.F) {
	sample, _ := os.ReadFile("testdata/model.v1")
	f.Add(sample)
	f.Fuzz(func(t *testing.T, data []byte) {
		m := New(Setup{})
		if m.Load(bytes.NewReader(resealed(data))) != nil {
			return
		}
		for _, s := range m.Sessions {
			if !s.Target().Valid() {
				t.Errorf("session %q has no current pane", s.Name)
			}
		}
	})
}

// A field that is added to one of these must be stored too.
func TestEachFieldHasAStoredOne(t *testing.T) {
	for own, stored := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[ServerData]():  reflect.TypeFor[record.Server](),
		reflect.TypeFor[Globals]():     reflect.TypeFor[record.Globals](),
		reflect.TypeFor[SessionData](): reflect.TypeFor[record.SessionData](),
		reflect.TypeFor[WindowData]():  reflect.TypeFor[record.WindowData](),
		reflect.TypeFor[PaneData]():    reflect.TypeFor[record.PaneData](),
		reflect.TypeFor[Buffer]():      reflect.TypeFor[record.Buffer](),
		reflect.TypeFor[ClosedPane]():  reflect.TypeFor[record.ClosedPane](),
	} {
		exported := 0
		for field := range own.Fields() {
			if field.IsExported() {
				exported++
			}
		}
		if exported != stored.NumField() {
			t.Errorf("%s has %d fields, and %s has %d", own, exported, stored, stored.NumField())
		}
	}
}
