package shell

import (
	"slices"
	"strings"
)

var shells = []string{"ash", "bash", "csh", "dash", "elvish", "fish", "ksh", "ksh93", "mksh", "nu", "oksh", "pwsh", "rbash", "sh", "tcsh", "xonsh", "yash", "zsh"}

// Interactive reports whether a command line starts a shell that reads commands
// from its terminal, not from a script or from -c.
func Interactive(args []string) bool {
	args = withoutBusybox(args)
	if len(args) == 0 || !slices.Contains(shells, programName(args[0])) {
		return false
	}
	for i := 1; i < len(args); i++ {
		switch arg := args[i]; {
		case slices.Contains([]string{"-o", "+o", "-O", "+O", "-C", "--rcfile", "--init-file", "--init-command"}, arg):
			i++
		case strings.HasPrefix(arg, "--command"), !strings.HasPrefix(arg, "-") && !strings.HasPrefix(arg, "+"):
			return false
		case !strings.HasPrefix(arg, "--") && strings.Contains(arg, "c"):
			return false
		}
	}
	return true
}

// InteractiveKind returns the kind of shell that a command line starts, if it is Interactive.
func InteractiveKind(args []string) Kind {
	if !Interactive(args) {
		return ""
	}
	return KindOf(withoutBusybox(args)[0])
}

func withoutBusybox(args []string) []string {
	if len(args) > 1 && programName(args[0]) == "busybox" {
		return args[1:]
	}
	return args
}
