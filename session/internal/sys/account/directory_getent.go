//go:build linux || freebsd

package account

import (
	"context"
	"os/exec"
	"strings"
	"time"
)

// askDirectory returns a user's passwd line from LDAP, systemd-homed or whatever else the
// system is set up with. Package os/user would link the C library for that.
func askDirectory(key string) string {
	if key == "" || strings.HasPrefix(key, "-") {
		return ""
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	out, _ := exec.CommandContext(ctx, "getent", "passwd", key).Output() // no answer is no user
	return string(out)
}
