package engine

import (
	"github.com/belay/belay/session/internal/model/mux"
)

// holdKeys makes a client's later keys wait for this task, so that typing ahead lands where slow
// typing would. A task holds one client's at most; nil lets go.
func (t *Task) holdKeys(c *mux.Client) {
	if t.keysHeldOf != nil {
		t.keysHeldOf.Busy--
	}
	t.keysHeldOf = c
	if c != nil {
		c.Busy++
	}
}

// KeysWaitFor makes the keys typed after an answer wait until it has been acted on.
func (t *Task) KeysWaitFor(client *mux.Client) { t.holdKeys(client) }

// ReleaseKeys ends KeysWaitFor, unless the keys are those of the task's own client, which wait for its end.
func (t *Task) ReleaseKeys() {
	if t.keysHeldOf != t.Origin {
		t.holdKeys(nil)
	}
}
