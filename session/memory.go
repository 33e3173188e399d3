package session

import (
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/belay/belay/session/internal/model/mux"
)

// memoryReleaser gives memory back soon after the work that took it. Go's own scavenger would
// take minutes, and a server that then idles never collects at all.
type memoryReleaser struct {
	timer     mux.Timer
	allocated uint64 // in all, at the last time
	woke      bool   // the timer caused this turn
	panes     int    // the most since then
}

func (s *server) releaseMemorySoon() {
	t := &s.releaser
	if t.woke || t.timer.Running() {
		t.woke = false
		return
	}
	s.model.After(&t.timer, time.Second, func() {
		samples := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}, {Name: "/gc/heap/live:bytes"}}
		metrics.Read(samples)
		// Only when there is enough to gain, compared with what a collection has to go through.
		total := samples[0].Value.Uint64()
		live := samples[1].Value.Uint64()
		t.woke = true
		if total-t.allocated > 1<<20+live/4 || len(s.model.Panes) < t.panes*3/4 {
			t.allocated = total
			t.panes = 0
			go debug.FreeOSMemory()
		}
		t.panes = max(t.panes, len(s.model.Panes))
	})
}
