//go:build !portable

// Package portable lets Linux run the code that macOS and FreeBSD depend on, so that it can be
// tested: build with -tags portable.
package portable

// Forced says to do without memfd, pidfd, splice and /proc/self/exe.
const Forced = false
