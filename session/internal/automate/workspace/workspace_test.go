package workspace

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const sample = `session_name: ${NAME}
start_directory: app
shell_command_before: source env
windows:
  - window_name: edit
    layout: main-vertical
    panes:
      - vim
      - blank
      - shell_command: [make, {cmd: make test, enter: false}]
        start_directory: ./src
        wait_for: ok$
`

func parse(text string) (*Session, error) {
	return Parse(text, "/work", func(name string) (string, bool) { return "dev", name == "NAME" })
}

func TestShortAndLongForms(t *testing.T) {
	s, err := parse(sample)
	if err != nil {
		t.Fatal(err)
	}
	got := s.Name
	for _, p := range s.Windows[0].Panes {
		got += "|" + p.Dir
		for _, c := range p.Commands {
			got += fmt.Sprintf(",%s:%v", c.Text, c.Enter)
		}
	}
	if want := "dev|/work/app,source env:true,vim:true|/work/app,source env:true|/work/app/src,source env:true,make:true,make test:false"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestJSONMayEscapeAnEmoji(t *testing.T) {
	if s, err := parse(`{"session_name": "\ud83d\ude00\\ud83d", "windows": [{}]}`); err != nil || s.Name != `😀\ud83d` {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestAnErrorNamesItsLine(t *testing.T) {
	for change, want := range map[[2]string]string{
		{"layout:", "lay_out:"}: "6: .*lay_out", {"ok$", "(ok"}: "12: ", {"- vim", "- [[vim]]"}: "8: ", {"    panes:", "\tpanes:"}: "[67]: ",
	} {
		if _, err := parse(strings.Replace(sample, change[0], change[1], 1)); err == nil || !regexp.MustCompile("^"+want).MatchString(err.Error()) {
			t.Errorf("with %q: %v", change[1], err)
		}
	}
}

func TestAnInvisibleMistakeIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"session_name: a\nwindows:\n\t- panes: [x]\n":                                                  "3: .*tab",
		"session_name: a\nwindows:\n  - layout: tiled\n  \tpanes: [x]\n":                               "4: .*tab",
		"session_name:\u00a0a\nwindows:\n  - panes: [x]\n":                                             "1: .*no-break space",
		"session_name: a\nwindows:\n\u00a0\u00a0- panes: [x]\n":                                        "3: .*no-break space",
		"session_name: a\nwindows:\n  -\u00a0panes: [x]\n":                                             "3: .*no-break space",
		"{\n// mine\n\"session_name\": \"a\", \"windows\": [{}]}":                                      "2: .*comment",
		"/* mine */\n{\"session_name\": \"a\", \"windows\": [{}]}":                                     "1: .*comment",
		"{\"session_name\": \"http://a\",\n\"windows\": [{}] // mine\n}":                               "2: .*comment",
		"session_name: a\u00a0b\nwindows:\n  - panes:\n    - |\n      x\n      \ty\n    colour: red\n": "7: .*colour",
	} {
		if _, err := parse(text); err == nil || !regexp.MustCompile("^"+want).MatchString(err.Error()) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestPathsAndDefaultsAreTmuxps(t *testing.T) {
	s, err := parse(`{session_name: a, start_directory: app, before_script: "./set up.sh 'a b' c\\ d", environment: {A: ./a, B: ../b, C: x/./y, D: .},
		windows: [{panes: [one]}, {suppress_history: false, panes: [two]}]}`)
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintf("%q %v %v", s.BeforeScript.Args, s.Windows[0].Panes[0].Commands[0].Hidden, s.Windows[1].Panes[0].Commands[0].Hidden)
	for _, v := range s.Env {
		got += " " + v.Value
	}
	if want := `["/work/set" "up.sh" "a b" "c d"] true false /work/a /b x/./y /work`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Add(`{"session_name": "a", "windows": [&w {"panes": [null], "options": {"a": 1}}, *w]}`)
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := parse(text); err == nil && (len(s.Windows) == 0 || slices.ContainsFunc(s.Windows, func(w Window) bool { return len(w.Panes) == 0 })) {
			t.Errorf("accepted %+v", s)
		}
	})
}
