package ui

import (
	"bytes"
	"slices"
	"strings"
	"time"

	uv "github.com/charmbracelet/ultraviolet"

	"github.com/belay/belay/socket"
)

// ask writes questions, followed by the one that every terminal answers.
func (t *terminal) ask(questions string) {
	t.inOrder(func() []byte {
		t.pace.ask(endsQuestions, 0, time.Now())
		return []byte(questions + askDevice)
	})
}

// inOrder writes what compose returns, which runs under mu. So queries are noted in the order
// in which the terminal gets them.
func (t *terminal) inOrder(compose func() []byte) {
	t.writing.Lock()
	defer t.writing.Unlock()
	if !t.owned.Load() {
		return
	}
	t.mu.Lock()
	data := compose()
	t.mu.Unlock()
	_, _ = t.out.Write(data) // a lost terminal shows as the end of its input
}

// write writes what has no query in it.
func (t *terminal) write(data []byte) {
	if len(data) > 0 {
		t.inOrder(func() []byte { return data })
	}
}

// show writes a frame. A LastFrame is answered with Taken once the link has room for another.
func (t *terminal) show(frame *socket.Data) {
	if bytes.Contains(frame.Bytes, []byte("\x1b]12;")) { // OSC 12
		t.cursorColored.Store(true)
	}
	if i := bytes.LastIndex(frame.Bytes, []byte(" q")); i > 2 && frame.Bytes[i-2] == '[' { // DECSCUSR
		t.cursorShaped.Store(true)
	}
	if bytes.Contains(frame.Bytes, []byte("\x1b_G")) {
		t.sentImages.Store(true)
	}
	t.inOrder(func() []byte { return t.withQueries(frame) })
	if frame.Stream == socket.LastFrame {
		t.mu.Lock()
		t.framesOwed++
		t.mu.Unlock()
		t.proceed()
	}
}

// withQueries returns what to write for a frame, and notes the device queries in that.
func (t *terminal) withQueries(frame *socket.Data) []byte {
	const midFrame = 64 << 10 // after more than that, this may be the rest of a frame
	now := time.Now()
	data := frame.Bytes
	confirm := frame.Stream == socket.LastFrame && t.answer != nil && !t.pasting
	if confirm && t.unconfirmed < midFrame && t.pace.wantsProbe(now) {
		t.pace.ask(timesLink, 0, now)
		data = slices.Concat([]byte(askDevice), data)
	}
	for range t.queriesIn(frame.Bytes) {
		if t.answer != nil {
			t.pace.ask(inFrame, 0, now)
		}
	}
	t.unconfirmed += len(frame.Bytes)
	if confirm {
		t.pace.ask(endsFrame, t.unconfirmed, now)
		data = append(data, askDevice...)
	}
	if frame.Stream == socket.LastFrame {
		t.unconfirmed = 0
	}
	return data
}

// queriesIn counts the device queries that end in a piece of a frame.
func (t *terminal) queriesIn(piece []byte) int {
	const overlap = len(askDeviceLong) - 1
	count := func(p []byte) int { return bytes.Count(p, []byte(askDevice)) + bytes.Count(p, []byte(askDeviceLong)) }
	head := piece[:min(len(piece), overlap)]
	seam := slices.Concat(t.frameEnd, head)
	split := count(seam) - count(t.frameEnd) - count(head)
	t.frameEnd = append(t.frameEnd[:0], piece[max(len(piece)-overlap, 0):]...)
	return count(piece) + split
}

// proceed tells the server if it may send a frame, or else has that looked at again.
func (t *terminal) proceed() {
	t.mu.Lock()
	wait, known := t.pace.nextFrame(time.Now())
	taken := 0
	t.timer.Stop()
	switch {
	case t.framesOwed == 0:
	case known && wait == 0:
		taken = t.framesOwed
		t.framesOwed = 0
	case known:
		t.timer = time.AfterFunc(wait, t.proceed)
	default:
		t.timer = time.AfterFunc(answerTime, t.giveUp)
	}
	t.mu.Unlock()
	for range taken {
		t.send(&socket.Taken{})
	}
}

// giveUp lets frames go on when an answer has not come in answerTime.
func (t *terminal) giveUp() {
	t.mu.Lock()
	t.pace.giveUp()
	t.mu.Unlock()
	t.proceed()
}

// takeAnswer takes a sequence that may be an answer, and reports whether it is used up. One that a
// pane may have asked for, by passthrough, is not.
func (t *terminal) takeAnswer(seq []byte) bool {
	if !isAnswer(seq) {
		return false
	}
	var decoder uv.EventDecoder
	_, event := decoder.Decode(seq)
	switch event.(type) {
	case uv.PrimaryDeviceAttributesEvent:
		return t.takeDeviceAnswer(seq)
	case uv.DarkColorSchemeEvent, uv.LightColorSchemeEvent:
		t.takeScheme(event == uv.DarkColorSchemeEvent{})
		return false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.pace.heard = time.Now()
	known := learn(&t.about, event)
	t.learned = t.learned || known
	return known && len(t.pace.open) > 0 && t.pace.open[0].purpose == endsQuestions
}

// takeScheme tells the server that the terminal has become dark or light, and asks for its colours again.
func (t *terminal) takeScheme(dark bool) {
	t.mu.Lock()
	t.about.Scheme = "light"
	if dark {
		t.about.Scheme = "dark"
	}
	t.mu.Unlock()
	if t.owned.Load() {
		t.send(t.description())
	}
	go t.ask(colorQuestions())
}

// takeDeviceAnswer closes the oldest query. The answer is used up unless the server asked for it.
func (t *terminal) takeDeviceAnswer(seq []byte) (usedUp bool) {
	t.mu.Lock()
	first := t.answer == nil
	t.answer = bytes.Clone(seq)
	t.about.Answered = true
	asked := t.pace.answer(time.Now())
	learned := t.learned || first
	t.learned = false
	further := ""
	if first {
		const hasSixel = "4"
		addIf(&t.about, slices.Contains(strings.Split(strings.TrimSuffix(string(seq), "c"), ";")[1:], hasSixel), "sixel")
		further = furtherQuestions(&t.about, string(seq))
	}
	t.mu.Unlock()
	if further != "" {
		t.asking.Add(1)
		go func() { // a write may block, and the reader must not
			defer t.asking.Add(-1)
			t.ask(further)
		}()
	}
	select {
	case t.answered <- struct{}{}:
	default:
	}
	if learned && t.owned.Load() {
		t.send(t.description())
	}
	t.proceed()
	return asked != inFrame
}

// awaitAnswers returns once none is on its way, or could still be expected.
func (t *terminal) awaitAnswers() {
	const firstAnswerTime = 150 * time.Millisecond // short, since this terminal may never answer
	t.mu.Lock()
	wait := min(answerTime/2+2*t.pace.roundTrip(), 4*answerTime)
	if t.answer == nil {
		wait = firstAnswerTime
	}
	t.mu.Unlock()
	limit := time.After(wait)
	for t.asking.Load() > 0 || t.expecting(true) {
		select {
		case <-t.answered:
		case <-limit:
			return
		}
	}
}

// expecting reports whether a query is open; with evenIfMute, also to a terminal that has never answered.
func (t *terminal) expecting(evenIfMute bool) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.pace.open) > 0 && (t.answer != nil || evenIfMute)
}

func (t *terminal) outlook() outlook {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.pace.outlook(time.Now())
}

// noteKey records that the user is typing, so that pace keeps the link free for echoes.
func (t *terminal) noteKey() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.pace.typed = time.Now()
}

// withoutAnswers removes from part of a paste the answers that fell into it.
func (t *terminal) withoutAnswers(paste []byte) []byte {
	for t.expecting(false) {
		before, after, found := bytes.Cut(paste, t.deviceAnswer())
		if !found {
			break
		}
		t.takeAnswer(t.deviceAnswer())
		paste = slices.Concat(before, after)
	}
	return paste
}

func (t *terminal) deviceAnswer() []byte {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.answer
}

func (t *terminal) setPasting(on bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.pasting = on
}
