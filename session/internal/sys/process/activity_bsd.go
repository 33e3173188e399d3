//go:build darwin || freebsd

package process

import "github.com/belay/belay/pty"

// ActivityOf looks at the members of a process session that are in a process group, or with a
// group of 0, at all of them.
func ActivityOf(leader, group int) Activity {
	found := Activity{Polling: true}
	members, _ := pty.Processes(leader) // with none listed, none is stopped
	for _, member := range members {
		if group == 0 || member.PGID == group {
			found.Names = append(found.Names, member.Name)
			found.Stopped = found.Stopped || member.State == "T"
		}
	}
	return found
}

// HasReader has no answer on these systems.
func HasReader(string) bool { return false }

// MayRelay cannot rule that out on these systems.
func MayRelay(int) bool { return true }
