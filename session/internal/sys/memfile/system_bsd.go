//go:build darwin || freebsd

package memfile

import "os"

func createInMemory(string) (f *os.File, supported bool, err error) { return nil, false, nil }

func punchHole(*os.File, int, int) {}
