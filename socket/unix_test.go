package socket

import (
	"errors"
	"os"
	"syscall"
	"testing"
)

// The BSDs refuse a connection to a full backlog as they do one to a stale socket.
func TestARefusalIsAFullBacklogWhileTheKeeperLives(t *testing.T) {
	dir, err := os.MkdirTemp("", "b") // a test's own folder is too long for a socket
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(dir)
	refusing, err := bind(dir + "/s")
	if err = errors.Join(err, refusing.Close(), os.Mkdir(dir+"/.s.d", 0o700)); err != nil {
		t.Fatal(err)
	}
	keeper, err := bind(dir + "/.s.d/keeper")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := connectOn(dir+"/s", true); !errors.Is(err, syscall.EAGAIN) {
		t.Errorf("with a keeper: %v", err)
	}
	keeper.Close()
	if _, err := connectOn(dir+"/s", true); !errors.Is(err, syscall.ECONNREFUSED) {
		t.Errorf("without: %v", err)
	}
}
