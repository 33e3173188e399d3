package command

import (
	"strings"
	"testing"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
)

func TestTableIsComplete(t *testing.T) {
	fromTmux := 0
	for _, c := range All() {
		if c.Traits&engine.BelayOnly == 0 {
			fromTmux++
		}
		if !strings.HasSuffix(c.Summary, ".") || (c.Run == nil) != (c.Traits&engine.Local != 0) {
			t.Errorf("%s lacks a summary or a function", c.Name)
		}
		if _, err := engine.New(mux.New(mux.Setup{}), All()).ParseStored(c.Name + " " + strings.ReplaceAll(c.Example, `\;`, ";")); err != nil {
			t.Errorf("the example of %s: %v", c.Name, err)
		}
	}
	if fromTmux != 92 {
		t.Errorf("%d commands of tmux's", fromTmux)
	}
}

func TestDefaultBindingsParse(t *testing.T) {
	e := engine.New(mux.New(mux.Setup{}), All())
	for _, b := range mux.BoundKeys(e.Model.Tables()...) {
		if _, err := e.ParseStored(b.Command); err != nil {
			t.Errorf("%s in %s: %v", b.Key, b.Table, err)
		}
	}
}

// FuzzParse checks that commands come back whole from the text that a binding stores,
// and that any text stays one word when it is quoted.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		`bind -r -T x C-a { splitw -hl 5 'a b' ; if -F "#{x}" { ls } }`, "A=b\n%if 1\nset -g @x \"$A\\u00e9\\n\"\n%endif", `new --on-detach=keep -- -x ~`,
	} {
		f.Add(seed)
	}
	e := engine.New(mux.New(mux.Setup{}), All())
	f.Fuzz(func(t *testing.T, text string) {
		if list, err := e.ParseStored("display-message -- " + script.Quote(text)); !strings.Contains(text, "\x00") && (err != nil || list[0][0].Arg(0) != text) {
			t.Fatalf("%q, quoted, reads as %v: %v", text, list, err)
		}
		list, err := e.ParseStored(text)
		if err != nil {
			return
		}
		if again, err := e.ParseStored(list.String()); err != nil || again.String() != list.String() {
			t.Fatalf("%q reads as %q: %v", list, again, err)
		}
	})
}
