// Package account looks users up.
package account

import (
	"os"
	"strconv"
	"strings"
	"sync"
)

// User is an entry of the user database.
type User struct {
	Name        string
	UID         int
	Home, Shell string
}

// Named returns the user with a name.
func Named(name string) (User, bool) {
	return find(name, func(u User) bool { return u.Name == name })
}

// known spares a status line from looking its user up at each redraw.
var known struct {
	sync.Mutex
	users map[int]User
}

// ByID returns the user with an id, or one without a name if there is none.
func ByID(uid int) User {
	known.Lock()
	u, ok := known.users[uid]
	known.Unlock()
	if ok {
		return u
	}
	// Without the lock, so that one slow answer does not hold up those who are known.
	u, _ = find(strconv.Itoa(uid), func(u User) bool { return u.UID == uid })
	known.Lock()
	defer known.Unlock()
	if known.users == nil {
		known.users = map[int]User{}
	}
	known.users[uid] = u
	return u
}

// Current returns the user that this process runs as.
func Current() User { return ByID(os.Getuid()) }

// find takes a name or an id as key. The file answers for most users, and costs no process.
func find(key string, wanted func(User) bool) (User, bool) {
	passwd, _ := os.ReadFile("/etc/passwd")
	if u, ok := search(string(passwd), wanted); ok {
		return u, true
	}
	return search(askDirectory(key), wanted)
}

// search reads lines in the format of passwd(5).
func search(passwd string, wanted func(User) bool) (User, bool) {
	const fieldCount = 7 // name, password, user id, group id, comment, home, shell
	for line := range strings.Lines(passwd) {
		fields := strings.Split(strings.TrimSpace(line), ":")
		if len(fields) != fieldCount || strings.HasPrefix(line, "#") {
			continue
		}
		uid, err := strconv.Atoi(fields[2])
		u := User{Name: fields[0], UID: uid, Home: fields[5], Shell: fields[6]}
		if err == nil && wanted(u) {
			return u, true
		}
	}
	return User{}, false
}
