//go:build darwin || freebsd

package process

import (
	"golang.org/x/sys/unix"
)

const (
	getTermios = unix.TIOCGETA
	setTermios = unix.TIOCSETA
	// MaxCanonicalLine is the most bytes that a terminal takes in one line, before its end.
	MaxCanonicalLine = 1023
)

// Container returns a text that two processes share if they are in the same one, or in none.
func Container(int) string { return "" }

// SeesOtherFile reports whether a path of ours is known to lead elsewhere for a process.
func SeesOtherFile(int, string) bool { return false }

// Waiting has no answer on these systems.
func Waiting(int) Wait { return Unknown }

// Program has no answer on these systems.
func Program(int) string { return "" }

// HasChildren says yes, since these systems leave it in doubt.
func HasChildren(int) bool { return true }
