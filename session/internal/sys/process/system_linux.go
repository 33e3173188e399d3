package process

import (
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

const (
	getTermios = unix.TCGETS
	setTermios = unix.TCSETS
	// MaxCanonicalLine is the most bytes that a terminal takes in one line, before its end.
	MaxCanonicalLine = 4095
)

func procPath(pid int, name string) string { return "/proc/" + strconv.Itoa(pid) + "/" + name }

// Describe returns false for a process that has ended, or is hidden.
func Describe(pid int) (info Info, ok bool) {
	status, err := readProc(pid, "status")
	for line := range strings.Lines(string(status)) {
		name, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ":\t")
		switch name {
		case "Name":
			info.Name = value
		case "PPid":
			info.Parent, _ = strconv.Atoi(value)
		case "Uid":
			var realUID int
			_, _ = fmt.Sscan(value, &realUID, &info.UID)
		}
	}
	return info, err == nil
}

// Container returns a text that two processes share if they are in the same one, or in none.
func Container(pid int) string {
	var all string
	for _, name := range [...]string{"ns/mnt", "ns/uts", "ns/user", "root"} {
		target, _ := os.Readlink(procPath(pid, name)) // another user's are all hidden alike
		all += target + " "
	}
	return all
}

// SeesOtherFile reports whether a path of ours is known to lead elsewhere for a process.
func SeesOtherFile(pid int, path string) bool {
	ours, err := os.Stat(path)
	_, hidden := os.Stat(procPath(pid, "root"))
	if err != nil || hidden != nil || Container(pid) == Container(os.Getpid()) {
		return false
	}
	theirs, err := os.Stat(procPath(pid, "root") + path)
	return err != nil || !os.SameFile(ours, theirs)
}

// Waiting says what a process is blocked on. It needs the right to trace the process, which
// Yama may withhold.
func Waiting(pid int) Wait {
	call, err := readProc(pid, "syscall")
	if err != nil {
		return Unknown
	}
	var number, fd, buffer, size uint64
	_, err = fmt.Sscan(string(call), &number, &fd, &buffer, &size)
	if err != nil || fd != 0 || number != readCall(pid) {
		return Other
	}
	if size == 1 {
		return Key
	}
	return Line
}

// readCall returns the number of read(2) for a process. It depends on the machine that its
// program is for, and a 64-bit system runs 32-bit ones too.
func readCall(pid int) uint64 {
	const machineOffset = 18 // in an ELF header
	const i386, arm, amd64, arm64 = 3, 40, 62, 183
	program, err := os.Open(procPath(pid, "exe"))
	if err != nil {
		return unix.SYS_READ
	}
	defer program.Close()
	var machine [2]byte
	_, _ = program.ReadAt(machine[:], machineOffset) // 0 is no machine
	switch binary.NativeEndian.Uint16(machine[:]) {
	case i386, arm:
		return 3
	case amd64:
		return 0
	case arm64:
		return 63
	}
	return unix.SYS_READ
}

func slaveName(master int) string {
	n, err := unix.IoctlGetUint32(master, unix.TIOCGPTN)
	if err != nil {
		return ""
	}
	return "/dev/pts/" + strconv.Itoa(int(n))
}

// Program returns the name of a process's binary, with links followed, or "" if it is hidden.
func Program(pid int) string {
	path, _ := os.Readlink(procPath(pid, "exe"))
	return strings.TrimSuffix(path[strings.LastIndexByte(path, '/')+1:], " (deleted)")
}

// HasChildren reports whether a process has any. Those that have ended count until they are
// waited for. In doubt it says yes.
func HasChildren(pid int) bool {
	children, err := readProc(pid, "task/"+strconv.Itoa(pid)+"/children")
	if err == nil {
		return len(children) > 0
	}
	// A kernel may be built without that file.
	all, err := os.ReadDir("/proc")
	return err != nil || slices.ContainsFunc(all, func(e os.DirEntry) bool {
		other, _ := strconv.Atoi(e.Name())
		info, _ := Describe(other)
		return info.Parent == pid
	})
}

// readProc reads one of a process's files, in less than half the system calls of os.ReadFile.
func readProc(pid int, name string) (text []byte, err error) {
	fd, err := unix.Open(procPath(pid, name), unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	defer unix.Close(fd)
	var buf [1024]byte
	for {
		n, err := unix.Read(fd, buf[:])
		if n <= 0 {
			return text, err
		}
		text = append(text, buf[:n]...)
	}
}
