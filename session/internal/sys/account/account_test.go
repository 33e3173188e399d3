//go:build linux || freebsd

package account

import (
	"os"
	"path/filepath"
	"testing"
)

func TestUsersOutsideTheFileComeFromGetent(t *testing.T) {
	dir := t.TempDir()
	script := "#!/bin/sh\necho 'remote:*:987654:100:Some One:/net/remote:/bin/zsh'\n"
	if err := os.WriteFile(filepath.Join(dir, "getent"), []byte(script), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	want := User{"remote", 987654, "/net/remote", "/bin/zsh"}
	if got, _ := Named("remote"); got != want || ByID(want.UID) != want {
		t.Errorf("got %v by name and %v by id", got, ByID(want.UID))
	}
	// getent takes a number for an id, which must not pass for a name.
	if u, ok := Named("987654"); ok || ByID(0).Name != "root" {
		t.Errorf("a number named %v, and user 0 is %v", u, ByID(0))
	}
}
