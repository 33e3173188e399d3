package engine

import (
	"github.com/belay/belay/session/internal/model/mux"
)

func (t *Task) holdKeys(c *mux.Client) {
	if t.keysOf != nil {
		t.keysOf.Busy--
	}
	t.keysOf = c
	if c != nil {
		c.Busy++
	}
}

// KeysWaitFor makes the keys typed after an answer wait until it has been acted on.
func (t *Task) KeysWaitFor(client *mux.Client) { t.holdKeys(client) }

// ReleaseKeys ends that, unless the whole task is a key's.
func (t *Task) ReleaseKeys() {
	if t.keysOf != t.Origin {
		t.holdKeys(nil)
	}
}
