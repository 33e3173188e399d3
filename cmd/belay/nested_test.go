package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// sshCommand returns a line that logs in to a real sshd, which the client starts on a pipe:
// nothing listens. The remote shell has a home of its own, and REMOTE set.
func (w *world) sshCommand(shell string) string {
	for _, key := range []string{"host_key", "user_key"} {
		if _, stderr, status := w.program("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key); status != 0 {
			w.t.Fatalf("%s", stderr)
		}
	}
	if err := os.MkdirAll("/run/sshd", 0o755); err != nil { // sshd insists on it
		w.t.Fatalf("%v", err)
	}
	w.write("far/.zshrc", "HISTFILE=~/.zsh_history SAVEHIST=100; setopt inc_append_history\n")
	w.write("far/.bashrc", "PROMPT_COMMAND='history -a'\n")
	server := w.write("sshd_config", fmt.Sprintf(`HostKey %[1]s/host_key
AuthorizedKeysFile %[1]s/user_key.pub
StrictModes no
PidFile none
PermitUserRC no
PrintMotd no
PrintLastLog no
SetEnv HOME=%[1]s/far REMOTE=yes
ForceCommand cd && exec %[2]s
`, w.dir, shell))
	w.write("ssh_config", fmt.Sprintf(`ProxyCommand /usr/sbin/sshd -i -f %s
IdentityFile %s/user_key
IdentitiesOnly yes
UserKnownHostsFile /dev/null
StrictHostKeyChecking no
LogLevel ERROR
`, server, w.dir))
	return "ssh -F " + w.dir + "/ssh_config far"
}

func (w *world) nestedGives(line, output string, status int) {
	w.execWith([]string{"--nested"}, line, output, status)
}

// refused checks that an exec fails without running its line, and says why.
func (w *world) refused(why string, args ...string) {
	stdout, stderr, status := w.try(append([]string{"exec", "--timeout", patience.String()}, args...)...)
	if status != 125 || stdout != "" || !strings.Contains(stderr, why) || !strings.Contains(stderr, "was not run") {
		w.t.Fatalf("exec %q gave %d, %q, %q; want %q. The screen:\n%s", args, status, stdout, stderr, why, w.run("capture-pane", "-p"))
	}
}

func TestExecThroughSSH(t *testing.T) {
	t.Parallel()
	for _, shell := range []string{"bash", "zsh", "dash", "busybox sh", "ksh", "mksh"} {
		t.Run(shell, func(t *testing.T) {
			need(t, "root", "ssh", "/usr/sbin/sshd", strings.Fields(shell)[0])
			w := newWorld(t)
			w.run("new-session", "-d", "-x", "60", "-y", "50", ";", "send-keys", w.sshCommand(shell), "Enter")
			w.nestedGives(`echo "$REMOTE"; A='it'\''s !x'; cd /usr`, "yes\n", 0)
			w.nestedGives("echo \"$A\"\n\tpwd; sh -c 'exit 3' # a comment", "it's !x\n/usr\n", 3)
			w.nestedGives("echo $?", "3\n", 0)
			w.nestedGives("echo "+strings.Repeat("0123456789", 1000)+" | wc -c", " *10001\n", 0)
			w.nestedGives("echo (;", ".+", anyFailure)
			w.refused("is in ssh; exec --nested", "true")

			go w.try("wait-pane", "--new", "--text", "^started", ";", "send-keys", "C-c")
			w.nestedGives("sleep 0.2; sh -c 'echo started; exec cat'", "started\n.*", 130)

			input := "no\ttab\r\n\x00\xff\x03\x04 and no newline"
			if out := w.pipeTo(input, "exec", "--nested", "--plain", "test -t 0 || test -t 1 || cat"); out != input {
				t.Errorf("--plain gave %q", out)
			}
			if out := w.pipeTo(strings.Repeat("a", 10000), "exec", "--nested", "--plain", "wc -c"); number(out) != 10000 {
				t.Errorf("--plain gave %q", out)
			}
			if shell == "mksh" { // its printf is a program, which takes no more than 128 kB
				w.refused("too long", "--nested", "echo "+strings.Repeat("a", 40000))
			}
			w.nestedGives("echo last", "last\n", 0)
			if screen := w.run("capture-pane", "-p", "-J", "-S", "-"); shell != "mksh" && strings.Contains(screen, "_belay") || strings.Contains(screen, `\\1`) {
				t.Errorf("the screen:\n%s", screen)
			}
			if found, _, _ := w.program("grep", "-as", "_belay", "far/.bash_history", "far/.zsh_history", "far/.sh_history"); found != "" {
				t.Errorf("exec's line is in %s", found)
			}

			if shell == "busybox sh" {
				w.nestedGives("history | tr -d ' 0-9\n'", "", 0)
			}

			// A line that waits for the remote shell does not run in the local one.
			w.run("send-keys", "echo waiting; sleep 1; exit", "Enter", ";", "wait-pane", "--text", "waiting$")
			w.refused("has left ssh", "--nested", "touch "+w.dir+"/ran")
			w.execGives(`echo "[$REMOTE]"; test -e ran`, `\[\]\n`, 1)
		})
	}
}

func TestQueuedLineStaysOnItsMachine(t *testing.T) {
	need(t, "root", "ssh", "/usr/sbin/sshd")
	w := newWorld(t)
	ssh := w.sshCommand("dash")
	w.run("new-session", "-d", ";", "send-keys", "echo first; sleep 1; "+ssh, "Enter", ";", "wait-pane", "--text", "first$")
	w.refused("has gone into ssh", "--nested", "touch ran")
	w.nestedGives("true", "", 0)

	// Behind ssh, a second hop shows only on the terminal. Here even the prompts are the same.
	w.write("far/hop", "#!/bin/sh\necho second; sleep 1; exec dash -i\n")
	w.run("send-keys", "./hop", "Enter", ";", "wait-pane", "--text", "second$")
	w.refused("may no longer be the same", "--nested", "touch ran")
	w.run("send-keys", "echo third; sleep 1; exit", "Enter", ";", "wait-pane", "--text", "third$")
	w.refused("may no longer be the same", "--nested", "touch ran")

	// An ordinary command is waited for.
	w.nestedGives("true", "", 0)
	w.run("send-keys", "echo fourth; sleep 0.5", "Enter", ";", "wait-pane", "--text", "fourth$")
	w.nestedGives("ls ran ../ran 2>/dev/null", "", anyFailure)

	// A line that is typed ahead has no prompt to show that it is a command.
	w.typeLine("dash -i")
	eventually(t, func() error {
		_, stderr, status := w.try("exec", "--nested", "true")
		return unless(status == 0, stderr)
	})
	w.run("send-keys", "echo ahead; sleep 1", "Enter", ";", "wait-pane", "--text", "ahead$", ";", "send-keys", "exit", "Enter")
	w.refused("may no longer be the same", "--nested", "touch ran")

	if _, stderr, status := w.try("exec", "--nested", "exit"); status != 125 || !strings.Contains(stderr, "ssh has ended") {
		t.Errorf("exit gave %d, %s", status, stderr)
	}
}

func TestExecAsAnotherUser(t *testing.T) {
	t.Parallel()
	for name, line := range map[string]string{
		"su":      "su -s /bin/bash nobody",
		"sudo":    "sudo -u nobody /bin/sh",
		"setpriv": "setpriv --reuid nobody /bin/sh",
	} {
		t.Run(name, func(t *testing.T) {
			need(t, "root", name)
			w := newWorld(t)
			w.useShell("bash", "0")
			w.run("new-session", "-d", ";", "send-keys", line, "Enter")
			w.nestedGives("id -un", "nobody\n", 0)
			w.refused(strings.Replace("is in "+name, "setpriv", "another user's", 1), "id")
			w.run("send-keys", "echo waiting; sleep 1; exit", "Enter", ";", "wait-pane", "--text", "waiting$", "--timeout", patience.String())
			w.refused("has left", "--nested", "id")
			w.execGives("id -un", "root\n", 0)
		})
	}
}

func TestExecInAContainer(t *testing.T) {
	need(t, "root", "unshare")
	if out, err := exec.Command("unshare", "-m", "true").CombinedOutput(); err != nil {
		t.Skipf("no mount namespace is to be had: %s", out)
	}
	w := newWorld(t)
	w.run("new-session", "-d")
	w.run("send-keys", `unshare -m sh -c 'mount -t tmpfs none "${SOCK%/*}" && echo inside && exec sh'`, "Enter", ";", "wait-pane", "--text", "inside$")
	w.awaitPrompt(true, 1)
	w.refused("container", "true")
	w.nestedGives(`ls "${SOCK%/*}"`, "", 0)
}
