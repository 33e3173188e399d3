package restore

import (
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/place"
)

// exits is how the last server's panes ended, for a wait-pane that comes after it.
type exits struct {
	Version int
	Panes   []*mux.ClosedPane
}

func exitsPath(sock place.Socket) string { return filepath.Join(sock.StateDir(), "exits.json") }

// WriteExits records closed panes, in place of an earlier server's.
func WriteExits(sock place.Socket, panes []*mux.ClosedPane) error {
	if len(panes) == 0 {
		os.Remove(exitsPath(sock))
		return nil
	}
	data, err := json.Marshal(exits{version, panes})
	if err == nil {
		err = os.MkdirAll(sock.StateDir(), 0o700)
	}
	if err != nil {
		return err
	}
	return os.WriteFile(exitsPath(sock), data, 0o600)
}

// ReadExits returns what WriteExits recorded, or nothing.
func ReadExits(sock place.Socket) []*mux.ClosedPane {
	data, _ := os.ReadFile(exitsPath(sock))
	return parseExits(data)
}

func parseExits(data []byte) (panes []*mux.ClosedPane) {
	var e exits
	if json.Unmarshal(data, &e) != nil || e.Version != version {
		return nil
	}
	for _, p := range e.Panes {
		if p != nil {
			panes = append(panes, p)
		}
	}
	return panes
}
