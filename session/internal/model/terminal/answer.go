package terminal

import (
	"bytes"
	"time"
)

// kitty's icat asks first and turns the echo off afterwards, which throws away what has been answered by then.
const (
	rawPatience = 200 * time.Millisecond
	rawPoll     = 5 * time.Millisecond
)

// answer sends the emulator's replies. Those about pictures, and all behind them, wait a little for the echo to be off.
func (t *Terminal) answer(replies []byte) {
	switch {
	case len(t.early) > 0:
		t.early = append(t.early, replies...)
	case bytes.Contains(replies, []byte("\x1b_G")) && t.modes().Echo:
		t.early = bytes.Clone(replies)
		go t.answerWhenRaw()
	default:
		t.input.Send(replies)
	}
}

func (t *Terminal) answerWhenRaw() {
	t.mu.Lock()
	defer t.mu.Unlock()
	for until := time.Now().Add(rawPatience); t.modes().Echo && time.Now().Before(until); {
		t.mu.Unlock()
		time.Sleep(rawPoll)
		t.mu.Lock()
	}
	if t.input != nil {
		t.input.Send(t.early)
	}
	t.early = nil
}
