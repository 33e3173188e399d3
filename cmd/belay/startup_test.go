package main

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Every command of a script pays for every package's initialiser, mostly in page faults.
func TestInitialisersStayWithinTheirBudget(t *testing.T) {
	const mostAllocations, mostBytes = 650, 130 << 10
	w := newWorld(t)
	need(t, "go")
	listed, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	imported := strings.Fields(string(listed)) // this binary has those of the tests too
	_, trace, _ := w.program("env", "GODEBUG=inittrace=1", w.binary, "-V")
	allocations, bytes := 0, 0
	for _, line := range regexp.MustCompile(`init (\S+) .* (\d+) bytes, (\d+) allocs`).FindAllStringSubmatch(trace, -1) {
		if slices.Contains(imported, line[1]) {
			bytes += number(line[2])
			allocations += number(line[3])
		}
	}
	if allocations == 0 || allocations > mostAllocations || bytes > mostBytes {
		t.Errorf("%d allocations of %d bytes:\n%s", allocations, bytes, trace)
	}
}
