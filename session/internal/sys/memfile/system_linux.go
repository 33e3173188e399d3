package memfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/session/internal/sys/portable"
)

// createInMemory makes a memfd. With supported, an error is one that a file on disk would not avoid.
func createInMemory(label string) (f *os.File, supported bool, err error) {
	if portable.Forced {
		return nil, false, nil
	}
	fd, err := unix.MemfdCreate("belay-"+label, unix.MFD_CLOEXEC)
	if err != nil {
		// A sandbox may answer with any error but these.
		outOfResources := errors.Is(err, unix.EMFILE) || errors.Is(err, unix.ENFILE) || errors.Is(err, unix.ENOMEM)
		return nil, outOfResources, os.NewSyscallError("memfd_create", err)
	}
	return os.NewFile(uintptr(fd), label), true, nil
}

func punchHole(f *os.File, offset, size int) {
	_ = unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, int64(offset), int64(size))
}

// WrittenEnd returns an offset from one up to another after which a file has only holes in that range. To read
// those through a mapping would allocate them.
func WrittenEnd(f *os.File, from, to int) int {
	var fs unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &fs) != nil || fs.Type != unix.TMPFS_MAGIC { // another may not count what a mapping has written
		return to
	}
	for end := from; ; {
		data, err := f.Seek(int64(end), unix.SEEK_DATA)
		if errors.Is(err, unix.ENXIO) || err == nil && data >= int64(to) {
			return end
		}
		hole, holeErr := f.Seek(data, unix.SEEK_HOLE)
		if err != nil || holeErr != nil || hole >= int64(to) || hole <= int64(end) {
			return to
		}
		end = int(hole)
	}
}
