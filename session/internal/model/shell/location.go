package shell

import (
	"os"
	"slices"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/sys/process"
)

// Location is where a line that is typed into a pane would run.
type Location struct {
	Job int // the foreground process group
	// JobEnded says that none of it is left, and a shell is about to take the terminal back.
	JobEnded bool

	// Shell is the nearest interactive shell at or above the job, if one can be seen.
	Shell     int
	Kind      Kind
	UID       int
	Container string
	// Foreign says that the shell cannot read the server's files.
	Foreign bool

	// Gateways are the programs such as su or ssh that lead there, innermost first.
	Gateways []int
	Via      string // the name of the innermost
	// Relayed says that the job is itself a gateway, so what lies behind it cannot be seen.
	Relayed bool
}

// Locate asks the kernel. root is the pane's first process, and raw says that the terminal is.
func Locate(root, job int, raw bool, runDir string) Location {
	const maxDepth = 64
	l := Location{Job: job}
	if raw && InteractiveKind(pty.Args(job)) == "" {
		l.findRelay(root)
	}
	pid := job
	if _, alive := process.Describe(job); !alive {
		pid = l.survivor(root)
		l.JobEnded = pid == root
	}
	for range maxDepth {
		info, alive := process.Describe(pid)
		if !alive {
			break
		}
		args := pty.Args(pid)
		if isGateway(args, raw) && !slices.Contains(l.Gateways, pid) {
			l.addGateway(pid, args)
		}
		if kind := InteractiveKind(args); kind != "" && l.Shell == 0 && !l.Relayed {
			l.Shell = pid
			l.Kind = kind
			l.UID = info.UID
			l.Container = process.Container(pid)
			l.Foreign = info.UID != os.Geteuid() || process.SeesOtherFile(pid, runDir)
			if pty.Args(pid) == nil {
				return Location{Job: job} // it ended or replaced itself meanwhile, and those answers are void
			}
		}
		if pid == root {
			break
		}
		pid = info.Parent
	}
	return l
}

func (l *Location) addGateway(pid int, args []string) {
	if len(l.Gateways) == 0 {
		l.Via = programName(args[0])
		l.Relayed = l.Shell == 0
	}
	l.Gateways = append(l.Gateways, pid)
}

// findRelay looks at the whole job, since a script or sshpass may have started the gateway.
func (l *Location) findRelay(root int) {
	members, _ := pty.Processes(root) // none listed is no gateway
	for _, member := range members {
		if member.PGID != l.Job {
			continue
		}
		if args := pty.Args(member.PID); isGateway(args, true) {
			l.addGateway(member.PID, args)
			return
		}
	}
}

// survivor returns a process of a job whose leader has ended, or else root.
func (l *Location) survivor(root int) int {
	members, _ := pty.Processes(root)
	if i := slices.IndexFunc(members, func(member pty.Process) bool { return member.PGID == l.Job }); i >= 0 {
		return members[i].PID
	}
	return root
}

// Known reports whether a shell or a gateway was found.
func (l Location) Known() bool { return l.Shell != 0 || l.Relayed }

// Away reports whether a line would run as another user, on another machine or in a container.
func (l Location) Away() bool { return l.Foreign || l.Relayed }

// Holds reports whether a line would still run where it would have when the pane was at l.
func (l Location) Holds(now Location) bool {
	if l.Relayed {
		// su, unlike ssh, makes way for the shell that it starts.
		return slices.Contains(now.Gateways, l.Gateways[0]) && (!now.Relayed || now.Job == l.Job)
	}
	return !now.Relayed && now.UID == l.UID && now.Container == l.Container && slices.Equal(now.Gateways, l.Gateways)
}
