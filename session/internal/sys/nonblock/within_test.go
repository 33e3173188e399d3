package nonblock

import (
	"testing"
	"time"
)

func TestWithinGivesUpOnlyOnWorkThatIsStuck(t *testing.T) {
	if got, finished := Within(time.Hour, func() int { return 7 }); got != 7 || !finished {
		t.Errorf("got %d, %v", got, finished)
	}
	stuck := make(chan int)
	defer close(stuck)
	if got, finished := Within(time.Millisecond, func() int { return <-stuck }); got != 0 || finished {
		t.Errorf("got %d, %v", got, finished)
	}
}
