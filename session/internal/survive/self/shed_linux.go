package self

import (
	"bufio"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// Shed unmaps the pages of the program's file. Those that are in use come back from the page cache as they are
// touched. Those that only start-up needed, and the neighbours that the kernel mapped with them, do not.
func Shed() {
	list, err := os.Open("/proc/self/smaps")
	if err != nil {
		return
	}
	defer list.Close()
	var start, end uint64 // of the mapping that the lines are about, if it is a file's and read-only
	for lines := bufio.NewScanner(list); lines.Scan(); {
		line := lines.Text()
		if first, rest, _ := strings.Cut(line, " "); !strings.HasSuffix(first, ":") {
			from, to, _ := strings.Cut(first, "-")
			start, _ = strconv.ParseUint(from, 16, 64)
			end, _ = strconv.ParseUint(to, 16, 64)
			if readOnly := strings.HasPrefix(rest, "r--p") || strings.HasPrefix(rest, "r-xp"); !readOnly || !strings.Contains(rest, " /") {
				end = start
			}
		} else if first == "Anonymous:" && strings.TrimSpace(rest) == "0 kB" && end > start { // no page differs from the file, as relocated ones do
			_, _, _ = unix.Syscall(unix.SYS_MADVISE, uintptr(start), uintptr(end-start), unix.MADV_DONTNEED) // only to save memory
		}
	}
}
