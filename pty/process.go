package pty

import (
	"cmp"
	"slices"
	"strings"
)

// Process is a process as the kernel lists it.
type Process struct {
	PID, PGID, SID int
	State          string // as ps shows it: R, S, D, T or Z
	Name           string // the program's name, which the kernel may have cut short
}

// Processes returns the members of the given process sessions, by group and then by PID.
func Processes(sids ...int) ([]Process, error) {
	all, err := allProcesses()
	wanted := make(map[int]bool, len(sids))
	for _, sid := range sids {
		wanted[sid] = true
	}
	all = slices.DeleteFunc(all, func(p Process) bool { return !wanted[p.SID] })
	slices.SortFunc(all, func(a, b Process) int { return cmp.Or(a.PGID-b.PGID, a.PID-b.PID) })
	return all, err
}

// Args returns a process's command line, or nil if it cannot be read.
func Args(pid int) []string { return processArgs(pid) }

// Dir returns a process's working directory, or "" if it cannot be read.
func Dir(pid int) string { return processDir(pid) }

// splitArgs divides arguments that each end in a zero byte.
func splitArgs(raw []byte) []string {
	if text := strings.TrimSuffix(string(raw), "\x00"); text != "" {
		return strings.Split(text, "\x00")
	}
	return nil
}
