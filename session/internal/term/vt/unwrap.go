package vt

import "bytes"

// unwrapper has the pictures that a program has wrapped as passthrough.
type unwrapper struct {
	text  []byte // starts with a picture's sequence that has not ended, or waits for a Load
	begun bool   // its data has been drained
}

// isWrappedPicture reports whether a passthrough's text has a picture, or the rest of one.
func (t *Terminal) isWrappedPicture(text []byte) bool {
	_, _, found := t.findWrapped(text)
	return found || len(t.gallery.wrapped.text) > 0
}

// findWrapped returns where in text the first sequence of a picture starts, and where its content stops.
func (t *Terminal) findWrapped(text []byte) (start, end int, found bool) {
	for {
		n := bytes.IndexByte(text[start:], esc)
		start += n
		if n < 0 || start+2 > len(text) {
			return 0, 0, false
		}
		end = len(text)
		if n := bytes.IndexAny(text[start+2:], "\x1b\a"); n >= 0 {
			end = start + 2 + n
		}
		if _, ok := t.cutPicture(text[start+1], text[start+2:end]); ok {
			return start, end, true
		}
		// A passthrough within this one is for a multiplexer further out.
		if bytes.HasPrefix(text[start+1:], []byte("P"+passthroughPrefix)) {
			return 0, 0, false
		}
		start++
	}
}

func (t *Terminal) drainWrapped() {
	ps := &t.Parser
	if text := ps.Data[len(passthroughPrefix):]; t.isWrappedPicture(text) && !ps.Invalid {
		// A sequence that has only just begun cannot be told yet.
		const shortestHeader = 512
		n := bytes.LastIndexByte(text, esc)
		if n < len(text)-shortestHeader {
			n = len(text)
		}
		t.unwrap(text[:n])
		ps.Data = append(ps.Data[:len(passthroughPrefix)], text[n:]...)
	}
}

// unwrap acts on the pictures in a passthrough's text. The rest of it goes on to the terminal.
func (t *Terminal) unwrap(more []byte) {
	w := &t.gallery.wrapped
	w.text = append(w.text, more...)
	text := w.text
	w.text = nil
	for len(text) > 0 && !t.Loading() {
		start, end, found := t.findWrapped(text)
		if !found {
			t.passThrough(string(text))
			return
		}
		if start > 0 {
			t.passThrough(string(text[:start]))
		}
		s, _ := t.cutPicture(text[start+1], text[start+2:end])
		rest := text[end:]
		if len(rest) == 0 || string(rest) == "\x1b" {
			if len(s.data) >= drainSize {
				t.takePicturePart(s, w.begun)
				w.begun = true
				text = append(text[:end-len(s.data)], rest...)
			}
			text = text[start:]
			break
		}
		begun := w.begun
		w.begun = false
		after, ended := bytes.CutPrefix(rest, []byte(stringEnd))
		if !ended {
			after, ended = bytes.CutPrefix(rest, []byte{bel})
		}
		if ended {
			if taken := t.takePicture(s, begun, t.Config.Passthrough); !taken {
				t.passThrough(string(text[start : len(text)-len(after)]))
			}
		}
		text = after
	}
	if len(text) > 0 {
		w.text = text
	}
}
