//go:build !linux

package self

// Shed does nothing here; see Linux's.
func Shed() {}
