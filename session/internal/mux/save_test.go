package mux

import (
	"bytes"
	"fmt"
	"os"
	"testing"

	"github.com/belay/belay/session/internal/keys"
	"github.com/belay/belay/session/internal/option"
)

func TestStateOfVersion1Opens(t *testing.T) {
	f, err := os.Open("testdata/model.v1")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	m := New(Host{})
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

func FuzzLoad(f *testing.F) {
	sample, _ := os.ReadFile("testdata/model.v1")
	f.Add(sample)
	f.Fuzz(func(t *testing.T, data []byte) {
		m := New(Host{})
		if m.Load(bytes.NewReader(data)) != nil {
			return
		}
		for _, s := range m.Sessions {
			if !s.Target().Valid() {
				t.Errorf("session %q has no current pane", s.Name)
			}
		}
	})
}
