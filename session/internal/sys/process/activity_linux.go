package process

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// ActivityOf looks at the descendants of a process session's leader that are in a process group,
// or with a group of 0, at all of them.
func ActivityOf(leader, group int) (found Activity) {
	const mostProcesses = 64 // a job with more is not at rest
	family := []int{leader}
	if group != 0 && group != leader {
		family = []int{group, leader} // in case the kernel lists no children
	}
	for i := 0; i < min(len(family), mostProcesses); i++ {
		pid := family[i]
		children, _ := readProc(pid, "task/"+strconv.Itoa(pid)+"/children")
		for child := range strings.FieldsSeq(string(children)) {
			if number, _ := strconv.Atoi(child); number != group {
				family = append(family, number)
			}
		}
		// "pid (name) state ppid pgrp ...", where the name may hold anything.
		stat, _ := readProc(pid, "stat")
		end := bytes.LastIndexByte(stat, ')')
		fields := strings.Fields(string(stat[end+1:]))
		if len(fields) < 3 || group != 0 && fields[2] != strconv.Itoa(group) {
			continue
		}
		_, name, _ := strings.Cut(string(stat[:max(end, 0)]), "(")
		found.PIDs = append(found.PIDs, pid)
		found.Names = append(found.Names, name)
		found.Stopped = found.Stopped || fields[0] == "T"
		found.Polling = found.Polling || fields[0] == "S" && mayBePolling(pid)
	}
	return found
}

// mayBePolling goes by the kernel function in which a process sleeps. That of another user's is "0".
func mayBePolling(pid int) bool {
	function, err := readProc(pid, "wchan")
	name := string(function)
	return err != nil || name == "0" || strings.Contains(name, "poll") || strings.Contains(name, "select")
}

// HasReader reports whether a process is blocked in a read of a terminal. Such a one holds a lock,
// for which a read of no bytes is refused. Unlike /proc, that tells of sudo too, and under Yama.
func HasReader(tty string) bool {
	slave, err := unix.Open(tty, unix.O_RDONLY|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return false
	}
	defer unix.Close(slave)
	// While input waits nobody is blocked, and taking the lock could refuse a real read.
	if unread, err := unix.IoctlGetInt(slave, unix.TIOCINQ); err != nil || unread > 0 {
		return false
	}
	_, err = unix.Read(slave, nil)
	return errors.Is(err, unix.EAGAIN)
}

// MayRelay reports whether a process holds a socket or a pty's master, to which it could pass keys on.
func MayRelay(pid int) bool {
	const mostFiles = 64
	files, err := os.ReadDir(procPath(pid, "fd"))
	if err != nil || len(files) > mostFiles {
		return true
	}
	return slices.ContainsFunc(files, func(file os.DirEntry) bool {
		target, _ := os.Readlink(procPath(pid, "fd/"+file.Name())) // one that has closed relays nothing
		return strings.HasPrefix(target, "socket:") || strings.HasSuffix(target, "/ptmx")
	})
}
