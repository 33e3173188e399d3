// Package process asks the kernel about processes that are not the server's children:
// who runs them, where, and how they use their terminal.
package process

// Info is what anyone may know of a process.
type Info struct {
	Parent int
	UID    int    // the effective one
	Name   string // which the kernel may have cut short
}

// MayBeChildOf reports whether a process is a child of another, or has ended and so may have been.
func MayBeChildOf(pid, parent int) bool {
	info, alive := Describe(pid)
	return !alive || info.Parent == parent
}

// Wait is what a process is waiting for.
type Wait uint8

// The waits.
const (
	Unknown Wait = iota // the system does not say
	Other               // it is running, or waits for something else
	Key                 // one byte of its standard input
	Line                // more than that
)

// Activity is what some processes are doing.
type Activity struct {
	Stopped bool     // a signal has stopped one
	PIDs    []int    // if the system lists them
	Names   []string // which the kernel may have cut short
	Polling bool     // one waits in select or poll, or the system does not say that none does
}
