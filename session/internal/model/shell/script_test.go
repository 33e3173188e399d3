package shell

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestTheLineLeavesAshsHistoryFile(t *testing.T) {
	if _, err := exec.LookPath("busybox"); err != nil {
		t.Skip(err)
	}
	run := Run{Nonce: Nonce(), ID: Nonce(), InAshHistory: true}
	file := filepath.Join(t.TempDir(), "history")
	if err := os.WriteFile(file, []byte("mine\n"+run.Request()+"\nanother shell's\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	ash := exec.CommandContext(t.Context(), "busybox", "sh", "-euc", run.posixForget(run.Request())+`cat "$HISTFILE"`)
	ash.Env = append(os.Environ(), "HISTFILE="+file)
	if left, err := ash.CombinedOutput(); err != nil || string(left) != "mine\nanother shell's\n" {
		t.Errorf("got %q, %v", left, err)
	}
}
