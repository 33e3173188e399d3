package shell

import (
	"strings"
	"testing"
)

func TestGateways(t *testing.T) {
	for line, want := range map[string]bool{
		"ssh host": true, "ssh -p 22 -i key me@host": true, "ssh host -p22": true, "ssh -t host sudo -i": true,
		"ssh host make": false, "ssh -N -L 80:a:80 host": false, "ssh -V": false, "scp a host:": false,
		"su": true, "su - app": true, "su -c id app": false, "su -lc id": false,
		"sudo -i": true, "sudo -u app bash": true, "sudo su -": true, "sudo make install": false, "sudo -v": false, "sudo sh -c id": false,
		"docker exec -it web sh": true, "kubectl exec -it web -- bash": true, "docker build .": false,
	} {
		if isGateway(strings.Fields(line), true) != want {
			t.Errorf("%s: not %v", line, want)
		}
	}
}

func TestLinesThatMayLeadElsewhere(t *testing.T) {
	for line, want := range map[string]bool{
		"sleep 5; exit": true, "make && sudo -i": true, "A=b ssh host": true, "exec zsh": true,
		"echo exit": false, "sudo apt update": false, "ssh host uptime": false,
	} {
		if Moves(line) != want {
			t.Errorf("%s: not %v", line, want)
		}
	}
}

func TestWhatIsSentThroughATerminalMeansNothingToAnotherShell(t *testing.T) {
	answer := Run{Line: "reboot\n" + strings.Repeat("x", 9000), Nonce: Nonce(), ID: Nonce()}.Answer()
	for line := range strings.Lines(answer) {
		if len(line) > 1000 || strings.Trim(line, "\\01234567\n") != "" {
			t.Fatalf("a line is %q", line)
		}
	}
}
