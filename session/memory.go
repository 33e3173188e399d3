package session

import (
	"runtime"
	"runtime/debug"
	"time"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/survive/self"
)

// memoryReleaser gives memory back soon after the work that took it. Go's own scavenger would
// take minutes, and a server that then idles never collects at all.
type memoryReleaser struct {
	timer     mux.Timer
	allocated uint64 // bytes in all, when memory was last released
	woke      bool   // the timer caused this turn
	panes     int    // the most since that release
}

// releaseMemorySoon ends each turn. The timer's own turn does not start it again, so an idle server sleeps.
func (s *server) releaseMemorySoon() {
	r := &s.releaser
	if r.woke || r.timer.Running() {
		r.woke = false
		return
	}
	s.model.After(&r.timer, time.Second, func() {
		var stats runtime.MemStats // runtime/metrics would cost every command its initialiser
		runtime.ReadMemStats(&stats)
		total := stats.TotalAlloc
		live := stats.NextGC / 2
		r.woke = true
		// Only when there is enough to gain, compared with what a collection has to go through.
		const leastGain = 1 << 20
		muchAllocated := total-r.allocated > leastGain+live/4
		manyClosed := len(s.model.Panes) < r.panes*3/4
		if muchAllocated || manyClosed || r.allocated == 0 {
			r.allocated = total
			r.panes = 0
			go func() {
				debug.FreeOSMemory()
				time.AfterFunc(time.Second/2, self.Shed) // once what else was due after that work has run
			}()
		}
		r.panes = max(r.panes, len(s.model.Panes))
	})
}
