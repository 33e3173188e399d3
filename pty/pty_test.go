package pty

import (
	"bufio"
	"os"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// start runs a shell script, and returns its terminal and its lines of output.
func start(t *testing.T, script string) (*Terminal, *bufio.Scanner) {
	term, err := Start(Command{Path: "/bin/sh", Args: []string{"sh", "-c", script}, Env: os.Environ(), Dir: "/", Size: Size{Cols: 33, Rows: 7}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { term.Master.Close() })
	return term, bufio.NewScanner(term.Master)
}

func expect(t *testing.T, lines *bufio.Scanner, want string) {
	t.Helper()
	if !lines.Scan() || lines.Text() != want {
		t.Fatalf("read %q, want %q: %v", lines.Text(), want, lines.Err())
	}
}

func wait(t *testing.T, pid int) (status syscall.WaitStatus) {
	if _, err := syscall.Wait4(pid, &status, 0, nil); err != nil {
		t.Fatal(err)
	}
	return status
}

func TestLeaderOfANewProcessSession(t *testing.T) {
	term, lines := start(t, "tty; stty size </dev/tty; echo ready; exec cat")
	expect(t, lines, term.Name)
	expect(t, lines, "7 33")
	expect(t, lines, "ready")
	sid, _ := unix.Getsid(term.PID)
	pgid, _ := unix.Getpgid(term.PID)
	foreground, _ := term.Foreground()
	members, _ := Processes(term.PID)
	if sid != term.PID || pgid != term.PID || foreground != term.PID || len(members) != 1 || members[0].PID != term.PID || Dir(term.PID) != "/" {
		t.Errorf("process %d has SID %d, group %d, foreground %d, folder %q and company %v", term.PID, sid, pgid, foreground, Dir(term.PID), members)
	}
	if err := term.Signal(syscall.SIGTERM); err != nil || wait(t, term.PID).Signal() != syscall.SIGTERM {
		t.Errorf("the signal did not arrive: %v", err)
	}
}

func TestClosingTheMasterHangsUpEvenDuringARead(t *testing.T) {
	term, lines := start(t, "echo ready; exec sleep 1000")
	expect(t, lines, "ready")
	more := make(chan bool)
	go func() { more <- lines.Scan() }()
	term.Master.Close()
	if <-more || wait(t, term.PID).Signal() != syscall.SIGHUP {
		t.Error("there was no hangup")
	}
}

func TestResizeSignalsTheJob(t *testing.T) {
	term, lines := start(t, "trap 'stty size; exit' WINCH; echo ready; while :; do sleep 0.01; done")
	expect(t, lines, "ready")
	if err := term.Resize(Size{Cols: 50, Rows: 9}); err != nil {
		t.Fatal(err)
	}
	expect(t, lines, "9 50")
	wait(t, term.PID)
}
