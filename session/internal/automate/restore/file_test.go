package restore

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestFilesOfVersion1Open(t *testing.T) {
	f, err := readFile("testdata/sessions.v1.json")
	if err != nil {
		t.Fatal(err)
	}
	w := f.Sessions[0].Windows[0]
	if got, want := fmt.Sprint(f.Sessions[0].Name, w.Name, w.Active, w.Panes[1].Dir, w.Panes[1].Command), "workedit1/usr[sleep 1000]"; strings.ReplaceAll(got, " ", "") != strings.ReplaceAll(want, " ", "") {
		t.Errorf("got %s", got)
	}
	data, _ := os.ReadFile("testdata/exits.v1.json")
	if panes := parseExits(data).Panes; len(panes) != 1 || panes[0].Session != "short" || panes[0].Exit.Status != 3 {
		t.Errorf("got %+v", panes)
	}
}

func TestFilesOfVersion2Open(t *testing.T) {
	const path = "testdata/sessions.v2.json"
	f, err := readFile(path)
	if err != nil {
		t.Fatal(err)
	}
	pane := f.Sessions[0].Windows[0].Panes[0]
	text, err := loadText(path, pane.Pieces)
	mode := Environment(f.Sessions[0].Env).Get("MODE")
	if err != nil || text != "first words\n" || mode != "test" || pane.Line != "echo first words; sleep 1000 | cat" {
		t.Errorf("got %+v with %q, %v", f, text, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range []string{"testdata/sessions.v1.json", "testdata/sessions.v2.json", "testdata/exits.v1.json"} {
		data, _ := os.ReadFile(name)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, _ := Parse(data)
		for _, s := range file.Sessions {
			if len(s.Windows) == 0 || len(s.Windows[0].Panes) == 0 {
				t.Errorf("accepted %+v", s)
			}
		}
		if e := parseExits(data); slices.Contains(slices.Concat(e.Panes, e.Earlier), nil) {
			t.Error("accepted a pane that is null")
		}
	})
}
