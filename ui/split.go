package ui

import (
	"bytes"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/belay/belay/socket"
)

const (
	esc        = 0x1b
	pasteStart = "\x1b[200~"
	pasteEnd   = "\x1b[201~"

	// restTime is how long the rest of a sequence may take once it has plainly begun.
	restTime = time.Second
	// stallTime is how long the rest of an answer may take.
	stallTime = time.Minute
	// pasteTime is the silence that ends a paste whose end never comes.
	pasteTime = 10 * time.Second
	// maxSequence bounds an answer, such as a clipboard's content, and maxKey any other sequence.
	maxSequence = 8 << 20
	maxKey      = 256
)

// splitter divides a terminal's input into characters, sequences and pastes. Unlike
// bubbletea's reader, it keeps every byte.
//
// A link may split an answer anywhere, and the start of one looks like a key: Escape, or Alt
// with a letter. Such a start stops being the start of a key when its time is up, but can
// still become an answer.
type splitter struct {
	emit     func(socket.Stream, []byte)
	outlook  func() outlook
	userKeys []socket.Text // the option user-keys: each is one key, whatever its form
	pending  []byte        // read, and not yet passed on, except a late start whose fate is passed
	pasting  bool
	// late is how much of pending had come when its time was up, and fate what became of that.
	late int
	fate fate
}

// fate is what became of the start of a sequence when its time was up. It counts only while late is not 0.
type fate uint8

const (
	held    fate = iota // it is a key unless an answer follows, and has not been passed on
	passed              // likewise, but it has been
	stalled             // it is plainly the start of an answer
)

// passOn emits the first n bytes of pending, and drops them.
func (s *splitter) passOn(stream socket.Stream, n int) {
	if n > 0 {
		s.emit(stream, s.pending[:n:n])
		s.pending = s.pending[n:]
	}
}

// feed takes more input, and passes on all of it that is complete.
func (s *splitter) feed(p []byte) {
	before := len(s.pending)
	s.pending = append(s.pending, p...)
	// A long answer is not read from its start for each piece.
	inLongAnswer := before > maxKey && len(s.pending) <= maxSequence && !s.pasting
	if inLongAnswer && !bytes.ContainsAny(s.pending[before-1:], stringStops) {
		return
	}
	if s.late > 0 && s.mayBecomeAnswer() {
		return
	}
	s.settleLate()
	for len(s.pending) > 0 {
		progressed := s.next()
		if !progressed {
			return
		}
	}
}

func (s *splitter) answerIsDue() bool { return s.outlook() != noAnswer }

// mayBecomeAnswer reports whether what is late could still become an answer.
func (s *splitter) mayBecomeAnswer() bool {
	p := s.pending
	unfinished := len(p) == 1 || sequenceLength(p) == 0 && oneOf(p[1], answerStarts)
	if !unfinished || len(p) > maxSequence {
		return false
	}
	return s.fate != passed || len(p) == s.late || isPlainStart(p) || s.answerIsDue()
}

// settleLate parts what was late from the rest, unless the two are one event.
func (s *splitter) settleLate() {
	late := s.late
	s.late = 0
	switch {
	case late == 0 || isWholeEvent(s.pending):
	case s.fate == held:
		s.passOn(socket.Sequence, late)
	default:
		s.pending = s.pending[late:]
	}
}

// next passes on one piece, or reports false if that has to wait.
func (s *splitter) next() bool {
	p := s.pending
	if s.pasting {
		n := bytes.Index(p, []byte(pasteEnd))
		s.pasting = n < 0
		if s.pasting {
			s.passOn(socket.Paste, beforePartialEnd(p))
			return false
		}
		s.passOn(socket.Paste, n)
		s.passOn(socket.Sequence, len(pasteEnd))
		return true
	}
	if p[0] != esc {
		n := bytes.IndexByte(p, esc)
		if n < 0 {
			n = beforePartialRune(p)
		}
		s.passOn(socket.Keys, n)
		return n > 0
	}
	n := sequenceLength(p)
	for _, key := range s.userKeys {
		if len(key) > 1 && bytes.HasPrefix(p, []byte(key)) {
			n = len(key)
		}
	}
	if n == 0 && len(p) > maxSequence {
		s.pending = s.pending[:3] // an endless answer is dropped as it comes
	}
	s.pasting = string(p[:n]) == pasteStart
	s.passOn(socket.Sequence, n)
	return n > 0
}

// beforePartialEnd returns how much of a paste cannot be part of its end, or of an answer.
func beforePartialEnd(p []byte) int {
	const longest = 64 // of either
	tail := p[max(len(p)-longest, 0):]
	if i := bytes.LastIndexByte(tail, esc); i >= 0 && (i == len(tail)-1 || tail[i+1] == '[' && sequenceLength(tail[i:]) == 0) {
		return len(p) - len(tail) + i
	}
	return len(p)
}

// beforePartialRune returns the length of p without an unfinished character at its end.
func beforePartialRune(p []byte) int {
	for i := len(p) - 1; i >= max(len(p)-utf8.UTFMax+1, 0); i-- {
		if utf8.RuneStart(p[i]) {
			if !utf8.FullRune(p[i:]) {
				return i
			}
			break
		}
	}
	return len(p)
}

// wait returns how long to wait for more before calling expire, or -1 for ever.
func (s *splitter) wait(escapeTime time.Duration) time.Duration {
	switch p := s.pending; {
	case s.pasting:
		return pasteTime
	case len(p) == 0, s.fate == passed && len(p) == s.late:
		return -1
	case s.fate == stalled && s.late > 0:
		return stallTime
	case p[0] != esc: // part of a character
		return restTime / 4
	case len(p) > 2, s.late > 0:
		return max(restTime, escapeTime)
	}
	return escapeTime
}

// expire takes what is pending for what it is so far.
func (s *splitter) expire() {
	switch p := s.pending; {
	case s.pasting:
		s.feed([]byte(pasteEnd))
	case len(p) == 0, s.fate == passed && len(p) == s.late:
	case s.fate == stalled && len(p) == s.late:
		s.pending = nil // it was cut off
		s.late = 0
	case p[0] != esc:
		s.passOn(socket.Keys, len(p))
	case isPlainStart(p), len(p) > 2 && oneOf(p[1], answerStarts) && s.answerIsDue():
		s.late = len(p)
		s.fate = stalled
	case s.late > 0 && len(p) > s.late && s.answerIsDue(): // a key would have been followed by the whole answer by now
	case s.late > 0 && len(p) > s.late:
		s.settleLate()
		s.feed(nil)
	case len(p) > 2 && p[1] == esc:
		s.passOn(socket.Sequence, 1)
		s.expire()
	case len(p) > 2 || len(p) == 2 && p[1] != esc && !oneOf(p[1], answerStarts): // Alt with a character
		s.passOn(socket.Sequence, 2)
		s.feed(nil)
	default:
		s.expireKey()
	}
}

// expireKey is expire for a key that an answer could start with.
func (s *splitter) expireKey() {
	key := s.pending
	twice := len(key) == 2 && key[1] == esc
	switch due := s.late == 0 && s.outlook() == answerNow; {
	case twice:
		s.passOn(socket.Sequence, 2)
		// Its second half may yet turn out to have begun an answer.
		s.pending = []byte{esc}
		s.late = 1
		s.fate = passed
	case due:
		s.late = len(key)
		s.fate = held
	default:
		s.emit(socket.Sequence, slices.Clone(key))
		s.late = len(key)
		s.fate = passed
	}
}
