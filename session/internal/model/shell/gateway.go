package shell

import (
	"slices"
	"strings"
)

// isGateway reports whether a command line opens a shell as another user, on another machine
// or in a container, as opposed to running one command there. raw says that it has made
// its terminal so, which settles it for the programs that do that only for a terminal of theirs.
func isGateway(args []string, raw bool) bool {
	if len(args) == 0 {
		return false
	}
	switch rest := args[1:]; programName(args[0]) {
	case "ssh", "slogin":
		const sshValued = "BbcDEeFIiJLlmOoPpQRSWw"
		flags, operands := splitFlags(rest, sshValued)
		if len(operands) > 0 { // more flags may follow the host
			more, command := splitFlags(operands[1:], sshValued)
			flags += more
			noSession := strings.ContainsAny(flags, "NWOG") // forwarding, control, or printing the config
			return len(command) == 0 && !noSession || strings.Contains(flags, "t")
		}
	case "mosh", "mosh-client", "et", "telnet", "rlogin":
		return true
	case "su", "runuser":
		return !slices.ContainsFunc(rest, func(arg string) bool {
			shortFlags := len(arg) > 1 && arg[0] == '-' && arg[1] != '-'
			return strings.HasPrefix(arg, "--command") || arg == "-u" || shortFlags && strings.HasSuffix(arg, "c")
		})
	case "sudo", "doas", "run0", "pkexec":
		flags, command := splitFlags(rest, "CDghpRrTtUu")
		// With no argument at all, macOS has hidden them.
		onlyFlags := len(rest) > 0 && len(command) == 0
		runsNothing := strings.ContainsAny(flags, "vlkKV")
		return onlyFlags && !runsNothing || Interactive(command) || isGateway(command, raw)
	case "docker", "podman", "nerdctl", "kubectl", "oc", "lxc", "incus", "machinectl", "toolbox", "distrobox", "vagrant", "adb":
		opens := func(arg string) bool {
			return slices.Contains([]string{"-it", "-ti", "-t", "--tty", "attach", "shell", "enter", "login", "ssh", "rsh"}, arg)
		}
		return raw && (slices.ContainsFunc(rest, opens) || len(rest) > 0 && Interactive(rest[len(rest)-1:]))
	case "nsenter", "unshare", "chroot", "setpriv", "systemd-nspawn":
		return len(rest) > 0 && raw && Interactive(rest[len(rest)-1:])
	}
	return false
}

// splitFlags returns the letters of the leading flags, and the words after them. valued are
// the letters that take a value.
func splitFlags(args []string, valued string) (letters string, operands []string) {
	for len(args) > 0 && strings.HasPrefix(args[0], "-") {
		flag := args[0][1:]
		args = args[1:]
		if strings.HasPrefix(flag, "-") {
			continue
		}
		if at := strings.IndexAny(flag, valued); at >= 0 {
			if at == len(flag)-1 && len(args) > 0 {
				args = args[1:]
			}
			flag = flag[:at+1]
		}
		letters += flag
	}
	return letters, args
}
