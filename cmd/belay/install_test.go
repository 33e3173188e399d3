package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// With a C compiler at hand, one import of net or os/user makes go install link the C library.
func TestNoPackageNeedsTheCLibrary(t *testing.T) {
	t.Parallel()
	list := exec.Command("go", "list", "-deps", "-f", "{{if .CgoFiles}}{{.ImportPath}}{{end}}", ".")
	list.Env = append(os.Environ(), "CGO_ENABLED=1", "GOOS=linux")
	if out, err := list.Output(); err != nil || strings.TrimSpace(string(out)) != "" {
		t.Errorf("these use cgo: %s%v", out, err)
	}
}
