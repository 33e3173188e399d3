package manual

import (
	"flag"
	"os"
	"testing"
)

var update = flag.Bool("update", false, "write the generated docs")

func TestGeneratedDocsAreFresh(t *testing.T) {
	for name, want := range Pages() {
		path := "../../../../docs/" + name
		if *update {
			if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("docs/%s is stale; run go test ./session/internal/command/manual -update", name)
		}
	}
}
