package ui

import (
	"math/rand/v2"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/belay/belay/socket"
)

func TestDialogsTakeAnyKeysAtAnySize(t *testing.T) {
	items := []socket.Item{{ID: "a", Text: "Panes"}, {ID: "b", Text: "世界 wide", Key: "x", Depth: 1, Help: "help"}, {}, {ID: "c", Text: "off", Disabled: true}}
	actions := []socket.Action{{Name: "kill", Key: "x", Confirm: true}, {Name: "rename", Key: "R", Ask: "Name: ", Prefill: true}}
	names := strings.Fields("Up Down Left Right Tab BTab Enter Escape BSpace PPage NPage C-t C-u C-y C-r C-w / a x R y n t G v M-+")
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		items := items[:r.IntN(len(items)+1)]
		content := []socket.Dialog{
			{Prompt: &socket.Prompt{Label: ":", Vi: seed%2 == 0, History: []string{"old"}, Completions: items}}, {Menu: &socket.Menu{Items: items, Width: 20}},
			{List: &socket.List{Items: items, Actions: actions, Preview: true}}, {Pager: &socket.Pager{Lines: []string{"a", "世界"}}}, {Hints: &socket.Hints{Items: items, Bottom: 23}},
		}[seed%5]
		d := newDialog(&content)
		for range 30 {
			cols, rows := 1+r.IntN(130), 1+r.IntN(30)
			for _, l := range d.view(cols, rows).Layers {
				if lines := strings.Count(l.Text, "\n") + 1; lines != l.Height || l.X < 0 || l.Y < 0 {
					t.Fatalf("seed %d at %dx%d: %d lines in %+v", seed, cols, rows, lines, l)
				}
			}
			in := &socket.DialogInput{Key: names[r.IntN(len(names))]}
			if len(in.Key) == 1 {
				in.Text = in.Key
			} else if r.IntN(5) == 0 {
				in = &socket.DialogInput{Mouse: []string{"down", "up", "move", "wheel-up"}[r.IntN(4)], X: r.IntN(cols), Y: r.IntN(rows)}
			}
			if d.update(toMsg(in)).action == "complete" {
				d.refill(&content)
			}
		}
	}
}

func TestAFieldEditsItsLine(t *testing.T) {
	for keys, want := range map[string]string{
		"BSpace C-h": "one 世界 thr|", "Home DC Right": "n|e 世界 three", "M-b C-w": "one |three", "C-a M-f M-d": "one| three",
		"C-Left C-k": "one 世界 |", "Left C-u": "|e", "Home Left BSpace End C-f C-d": "one 世界 three|", "F5 M-x": "one 世界 three|",
	} {
		f := newField("one\t世界\x01\nthree")
		for name := range strings.FieldsSeq(keys) {
			f.edit(keyMsg{name: name})
		}
		if before, after := f.halves(); before+"|"+after != want {
			t.Errorf("%s: got %s|%s, want %s", keys, before, after, want)
		}
	}
}

func TestAPasteInAFieldIsOneLineOfText(t *testing.T) {
	var f field
	f.edit(tea.PasteMsg{Content: "a\r\nb\ufffd\x1b\ufddac"})
	if got := f.typed(); got != "a b\ufffdc" {
		t.Errorf("got %q", got)
	}
}
