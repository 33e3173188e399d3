package session

import (
	"strings"
	"testing"
)

func TestIntentOf(t *testing.T) {
	attaches := Intent{Attaches: true, MayAttach: true}
	for line, want := range map[string]Intent{
		"":                        attaches,
		"a":                       attaches,
		"ls ; new -s d":           attaches,
		"new -ds x":               {},
		"neww":                    {},
		"new -Ad":                 {MayAttach: true},
		"job curl -I --json -":    {},
		"send-keys -- -I -":       {},
		"loadb -":                 {ReadsInput: true},
		"splitw -dI":              {ReadsInput: true},
		"exec --plain --json cat": {ReadsInput: true, PrintsJSON: true},
		"splitw echo --json":      {},
		"ls --json ; display -p":  {},
		"my-alias -":              {MayAttach: true, ReadsInput: true},
	} {
		if got := IntentOf(strings.Fields(line)); got != want {
			t.Errorf("%q: got %+v, want %+v", line, got, want)
		}
	}
}
