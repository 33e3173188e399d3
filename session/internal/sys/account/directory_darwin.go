package account

import (
	"os/user"
	"strings"
)

// askDirectory returns a user's passwd line, without the shell. Every program on macOS
// links the system's library, so os/user costs nothing here.
func askDirectory(key string) string {
	u, err := user.Lookup(key)
	if err != nil {
		if u, err = user.LookupId(key); err != nil {
			return ""
		}
	}
	return strings.Join([]string{u.Username, "", u.Uid, u.Gid, "", u.HomeDir, ""}, ":")
}
