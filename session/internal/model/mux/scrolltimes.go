package mux

import (
	"slices"
	"time"

	"github.com/belay/belay/session/internal/term/vt"
)

// scrollTime says that so many rows had gone into history by some second.
type scrollTime struct {
	rowsGone int
	second   int64
}

func (p *Pane) rowsGone() (n int) {
	p.Terminal.View(func(screen *vt.Terminal) { n = screen.RowsGone })
	return n
}

// noteScrolling keeps a bounded number of times. When they run out, every other one goes.
func (p *Pane) noteScrolling() {
	const most = 1024
	now := scrollTime{p.rowsGone(), time.Now().Unix()}
	switch n := len(p.scrollTimes); {
	case now.rowsGone == 0, n > 0 && p.scrollTimes[n-1].rowsGone >= now.rowsGone:
	case n > 0 && p.scrollTimes[n-1].second == now.second:
		p.scrollTimes[n-1] = now
	case n == most:
		for i := range most / 2 {
			p.scrollTimes[i] = p.scrollTimes[2*i+1]
		}
		p.scrollTimes = append(p.scrollTimes[:most/2], now)
	default:
		p.scrollTimes = append(p.scrollTimes, now)
	}
}

// TopLineTime returns about when copy mode's first row went into history. It is zero for a row of the screen.
func (p *Pane) TopLineTime() time.Time {
	row := p.copiedRowsGone - p.Copy.Scroll()
	i := slices.IndexFunc(p.scrollTimes, func(t scrollTime) bool { return t.rowsGone > row })
	if i < 0 || p.Copy.Scroll() == 0 || p.Copy.View {
		return time.Time{}
	}
	return time.Unix(p.scrollTimes[i].second, 0)
}
