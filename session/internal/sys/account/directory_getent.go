//go:build linux || freebsd

package account

import (
	"context"
	"os/exec"
	"strings"
	"time"
)

// getentTime is how long a directory may take to answer.
const getentTime = 2 * time.Second

// askDirectory returns a user's passwd line from LDAP, systemd-homed or whatever else the
// system is set up with. Package os/user would link the C library for that.
func askDirectory(key string) string {
	if key == "" || strings.HasPrefix(key, "-") {
		return ""
	}
	ctx, cancel := context.WithTimeout(context.Background(), getentTime)
	defer cancel()
	out, _ := exec.CommandContext(ctx, "getent", "passwd", key).Output() // no answer is no user
	return string(out)
}
