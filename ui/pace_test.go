package ui

import (
	"slices"
	"testing"
	"time"
)

// modelLink is a link with a rate and a round trip, on a clock of its own.
type modelLink struct {
	bytesPerSecond int
	roundTrip      time.Duration
}

// carry offers it 30 frames a second for ten seconds. It returns how many are sent, and how
// long an echo would have waited behind them on average.
func (l modelLink) carry(frameSize int, typing bool) (frames int, echoWait time.Duration) {
	const steps, frameEvery = 10_000, 33
	var p pace
	var answers []time.Time
	now := time.Unix(1e9, 0)
	busyUntil := now
	send := func(why purpose, size int) {
		p.ask(why, size, now)
		busyUntil = slices.MaxFunc([]time.Time{busyUntil, now}, time.Time.Compare).Add(time.Duration(size) * time.Second / time.Duration(l.bytesPerSecond))
		answers = append(answers, busyUntil.Add(l.roundTrip))
	}
	fresh := false
	for step := range steps {
		now = now.Add(time.Millisecond)
		for len(answers) > 0 && !answers[0].After(now) {
			p.answer(now)
			answers = answers[1:]
		}
		if typing {
			p.typed = now
		}
		fresh = fresh || step%frameEvery == 0
		if wait, ok := p.nextFrame(now); fresh && ok && wait == 0 {
			if p.wantsProbe(now) {
				send(timesLink, 0)
			}
			send(endsFrame, frameSize)
			fresh = false
			frames++
		}
		echoWait += max(busyUntil.Sub(now), 0) / steps
	}
	return frames, echoWait
}

func TestALongFastLinkShowsEveryFrame(t *testing.T) {
	for _, size := range []int{1500, 20_000} {
		if frames, _ := (modelLink{10 << 20, 200 * time.Millisecond}).carry(size, true); frames < 280 {
			t.Errorf("%d of 303 frames of %d bytes", frames, size)
		}
	}
}

func TestAnEchoWaitsLittleOnANarrowLink(t *testing.T) {
	const size = 10_000
	link := modelLink{125_000, 200 * time.Millisecond}
	// With one frame at a time it takes 80 ms in each 280, and an echo then waits for half of that.
	const oneAtATime = 40 * time.Millisecond * 80 / 280
	if _, wait := link.carry(size, true); wait > oneAtATime*11/10 {
		t.Errorf("while typing, an echo waits %s", wait)
	}
	if frames, wait := link.carry(size, false); wait > 2*oneAtATime || frames < 35 {
		t.Errorf("a first key waits %s, beside %d frames", wait, frames)
	}
}

func TestATerminalThatStopsReadingGetsFewFrames(t *testing.T) {
	var p pace
	now := time.Unix(1e9, 0)
	for _, why := range []purpose{timesLink, endsFrame} {
		p.ask(why, 1000, now)
		now = now.Add(100 * time.Millisecond)
		p.answer(now)
	}
	frames := 0
	for range 1000 {
		now = now.Add(16 * time.Millisecond)
		if _, ok := p.nextFrame(now); ok {
			p.ask(endsFrame, 1000, now)
			frames++
		}
	}
	if frames < 2 || frames > 10 {
		t.Errorf("it got %d", frames)
	}
}

func TestAnswersToQuestionsAreDueWhileTheyKeepComing(t *testing.T) {
	var p pace
	now := time.Unix(1e9, 0)
	p.ask(timesLink, 0, now)
	p.answer(now.Add(time.Millisecond))
	p.ask(endsQuestions, 0, now)
	p.heard = now.Add(3 * restTime / 2)
	if got := p.outlook(p.heard.Add(restTime / 2)); got != answerNow {
		t.Errorf("just after an answer, the outlook is %d", got)
	}
	if got := p.outlook(p.heard.Add(2 * restTime)); got == answerNow {
		t.Error("an answer is still due long after the last")
	}
}
