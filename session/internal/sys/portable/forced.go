//go:build portable

package portable

// Forced says to do without memfd, pidfd, splice and /proc/self/exe.
const Forced = true
