package ui

import (
	"slices"
	"time"
)

// A pty or ssh takes seconds' worth of frames before a write blocks. So a frame is followed by
// the query that every terminal answers, and the answers tell what the link is doing.

// purpose is why a device query was sent.
type purpose uint8

const (
	endsQuestions purpose = iota // of belay's, about the terminal
	timesLink                    // it is sent alone, into an idle link
	endsFrame
	inFrame // the server put it there, and gets the answer
)

// query is a device query that has no answer yet.
type query struct {
	purpose purpose
	sent    time.Time
	size    int  // of the frame that it ends
	load    int  // that, and the frames that were on their way before it
	overdue bool // its answer has been given up on once
}

// delivery is what the answer to a frame has shown.
type delivery struct {
	size, load int           // as in its query
	delay      time.Duration // more than an idle link would have taken
}

const (
	// shortTrip is a round trip that one frame at a time keeps up with.
	shortTrip = 10 * time.Millisecond
	// firstWindow is how many bytes may be on their way before the link has been seen to take more.
	firstWindow = 16 << 10
	// idleShare has frames keep the link busy for a third of the time, so that an echo seldom waits.
	idleShare = 3
	// noticeable is a wait behind a frame that an echo is spared, for typingTime after a key.
	noticeable = 10 * time.Millisecond
	typingTime = 2 * time.Second
	// jitter is how late an answer may be before no more frames follow.
	jitter = 50 * time.Millisecond
	// probeEvery is how often an idle link's round trip is timed anew.
	probeEvery = time.Second
	// How many of the latest round trips and deliveries the estimates rest on.
	keptTrips      = 4
	keptDeliveries = 8
)

// pace decides when a terminal may be sent its next frame. It does no I/O, and is told the time.
type pace struct {
	open       []query         // oldest first, as answers come
	trips      []time.Duration // the latest times that the link took when idle
	deliveries []delivery      // the latest
	probed     time.Time       // when the link was last timed
	typed      time.Time       // when a key last came
	heard      time.Time       // when an answer to a question last came
}

func keepLast[T any](list []T, item T, most int) []T {
	return append(list[max(len(list)+1-most, 0):], item)
}

// ask notes a query. size counts the bytes of frames since the last one.
func (p *pace) ask(why purpose, size int, now time.Time) {
	if why == timesLink {
		p.probed = now
	}
	p.open = append(p.open, query{purpose: why, sent: now, size: size, load: p.load() + size})
}

// load returns the bytes of frames that are on their way.
func (p *pace) load() (bytes int) {
	for _, q := range p.open {
		bytes += q.size
	}
	return bytes
}

// wantsProbe reports whether to time the link before the next frame.
func (p *pace) wantsProbe(now time.Time) bool {
	return len(p.open) == 0 && now.Sub(p.probed) > probeEvery
}

// answer takes an answer, and returns why it was asked for. One that was not counts as belay's own.
func (p *pace) answer(now time.Time) purpose {
	if len(p.open) == 0 {
		return endsQuestions
	}
	q := p.open[0]
	p.open = p.open[1:]
	switch took := now.Sub(q.sent); {
	case q.purpose == timesLink, q.purpose == endsQuestions && len(p.trips) == 0:
		p.trips = keepLast(p.trips, took, keptTrips)
	case q.purpose == endsFrame && len(p.trips) > 0:
		if took < p.roundTrip() {
			p.trips = keepLast(p.trips, took, keptTrips)
		}
		p.deliveries = keepLast(p.deliveries, delivery{q.size, q.load, took - p.roundTrip()}, keptDeliveries)
	}
	return q.purpose
}

// giveUp forgets the queries of a terminal that has not answered. Those in frames get a second chance.
func (p *pace) giveUp() {
	p.open = slices.DeleteFunc(p.open, func(q query) bool { return q.purpose != inFrame || q.overdue })
	for i := range p.open {
		p.open[i].overdue = true
	}
	p.deliveries = nil
}

// roundTrip returns the time that an idle link takes, or 0 if that is not known.
func (p *pace) roundTrip() time.Duration {
	if len(p.trips) == 0 {
		return 0
	}
	return slices.Min(p.trips)
}

// cost returns how long so many bytes keep the link busy.
func (p *pace) cost(size int) time.Duration {
	var delay time.Duration
	bytes := 1 // never 0, to divide by
	for _, d := range p.deliveries {
		delay += d.delay
		bytes += d.size
	}
	return time.Duration(float64(delay) * float64(size) / float64(bytes))
}

// window returns how many bytes may be on their way.
func (p *pace) window() int {
	most := firstWindow
	for _, d := range p.deliveries {
		most = max(most, 2*d.load)
	}
	return most
}

// nextFrame returns how long the next frame has to wait, unless it has to wait for an answer.
func (p *pace) nextFrame(now time.Time) (wait time.Duration, ok bool) {
	frames := slices.DeleteFunc(slices.Clone(p.open), func(q query) bool { return q.purpose != endsFrame })
	if len(frames) == 0 {
		return 0, true
	}
	oldest := frames[0]
	last := frames[len(frames)-1]
	cost := p.cost(last.size)
	switch {
	case p.roundTrip() < shortTrip, len(p.deliveries) == 0: // the link is short, or not known yet
	case p.load()+last.size > p.window(): // it is full
	case now.Sub(oldest.sent) > p.roundTrip()+p.cost(oldest.size)+jitter: // an answer is late
	case cost > noticeable && now.Sub(p.typed) < typingTime: // an echo would wait
	default:
		return max(idleShare*cost-now.Sub(last.sent), 0), true
	}
	return 0, false
}

// outlook is whether what arrives now could be an answer.
type outlook uint8

const (
	noAnswer      outlook = iota // none could have come back yet
	answerOverdue                // one could, but it should have long ago
	answerNow                    // one is due about now
)

func (p *pace) outlook(now time.Time) outlook {
	leeway := 3 * jitter
	if len(p.trips) == 0 {
		leeway = restTime
	}
	best := noAnswer
	for _, q := range p.open {
		earliest := p.roundTrip() * 9 / 10 // an answer may be a little quicker than any so far
		switch late := now.Sub(q.sent) - earliest; {
		case q.purpose == endsQuestions && min(late, now.Sub(p.heard)) < restTime: // many answers come, at no known pace
			return answerNow
		case late < 0:
		case late < p.cost(q.size)+leeway:
			return answerNow
		case late < 2*answerTime:
			best = answerOverdue
		}
	}
	return best
}
