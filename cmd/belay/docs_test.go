package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// TestDocs runs each sh block of the docs, and compares its output with the text block
// that follows, if one does. A conf block is loaded as a config.
func TestDocs(t *testing.T) {
	t.Parallel()
	pages, _ := filepath.Glob("../../docs/*.md")
	blocks := regexp.MustCompile("(?s)```(sh|conf)\n(.*?)```\n(?:```text\n(.*?)```)?")
	for _, page := range pages {
		text, _ := os.ReadFile(page)
		for _, block := range blocks.FindAllStringSubmatch(string(text), -1) {
			t.Run(filepath.Base(page), func(t *testing.T) {
				w := newWorld(t)
				script := block[2]
				if block[1] == "conf" {
					script = "belay new -d; belay source-file " + w.write("conf", script)
				}
				if stdout, stderr, status := w.program("sh", "-ec", script); stdout != block[3] || stderr != "" || status != 0 {
					t.Errorf("%s\ngave %d:\n%s%s", script, status, stdout, stderr)
				}
			})
		}
	}
}
