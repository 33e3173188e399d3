//go:build darwin || freebsd

package memfile

import "os"

func createInMemory(string) (f *os.File, supported bool, err error) { return nil, false, nil }

func punchHole(*os.File, int, int) {}

// WrittenEnd would pass over holes, but these systems may not count what a mapping has written.
func WrittenEnd(_ *os.File, _, to int) int { return to }
