package shell

import (
	"strings"
	"testing"
)

func TestInteractiveShell(t *testing.T) {
	for line, want := range map[string]bool{"-bash": true, "/bin/zsh -l": true, "sh -c x": false, "bash build.sh": false, "vim": false} {
		if Interactive(strings.Fields(line)) != want {
			t.Errorf("%s: not %v", line, want)
		}
	}
}
