package vt

import "unicode/utf8"

// Limits on what one sequence may hold. Numbers are clamped, further parameters
// are dropped, and a longer string is read to its end and ignored.
const (
	maxParams = 32
	maxNumber = 65535
	MaxString = 4 << 20
)

const (
	bel = 0x07
	can = 0x18
	sub = 0x1a
	esc = 0x1b
	del = 0x7f
)

// phase is where in a sequence a parser is. Checkpoints store the numbers.
type phase uint8

const (
	ground   phase = iota // in none
	inEscape              // after ESC
	inCSI
	inString       // an OSC, DCS, SOS, PM or APC, or the window name of ESC k
	inStringEscape // after an ESC in a string, which may be its end
)

// parser is the state between two bytes. It is plain data, so a write may end, and
// a checkpoint be taken, anywhere.
type parser struct {
	Phase   phase
	Private byte   // a leading < = > or ?
	Inter   uint16 // the last two intermediate bytes
	Invalid bool   // the sequence is malformed or too long, so it is read to its end and ignored
	Started bool   // a byte of the CSI has been read
	Params  [maxParams]int32
	Count   int    // the index of the parameter being read
	Colons  uint32 // bit i: parameter i followed a colon
	Kind    byte   // the byte that opened the string
	Drained bool   // the string is a picture's, and the start of its data has been taken out
	Data    []byte // the string so far, or the start of a UTF-8 character
}

// Write takes output of a program.
func (t *Terminal) Write(p []byte) {
	if len(p) == 0 {
		return
	}
	t.below = nil
	for i := 0; i < len(p); {
		if t.Loading() {
			t.gallery.backlog = append(t.gallery.backlog, p[i:]...)
			break
		}
		switch t.Parser.Phase {
		case ground:
			i = t.readGround(p, i)
		case inEscape:
			t.escapeByte(p[i])
			i++
		case inCSI:
			i = t.readCSI(p, i)
		case inString:
			i = t.readString(p, i)
		default:
			i = t.stringEscape(p, i)
		}
	}
	if !t.canPaint(t.Rows) {
		t.shedRows()
	}
	t.history.trim(t.Config.HistoryLines, t.Config.HistoryBytes)
	t.dropUnseen()
}

// readGround prints and acts on p from i on, while no sequence is left open. Like the readers
// of the other phases, it returns the index of the first byte that it has not used.
func (t *Terminal) readGround(p []byte, i int) int {
	ps := &t.Parser
	if len(ps.Data) > 0 {
		return t.finishRune(p, i)
	}
	for i < len(p) {
		switch b := p[i]; {
		case b-' ' <= '~'-' ': // printable ASCII; bytes below a space wrap round
			i += t.printASCII(p[i:])
		case b == esc:
			if i+1 == len(p) || p[i+1] != '[' {
				ps.enter(inEscape)
				return i + 1
			}
			if i+3 < len(p) && p[i+3] == '8' { // as in 38 and 48
				if n := t.directColors(p[i+2:]); n > 0 {
					i += 2 + n
					continue
				}
			}
			if n := t.wholeCSI(p[i+2:]); n > 0 {
				i += 2 + n
				continue
			}
			ps.enter(inCSI)
			i = t.readCSI(p, i+2)
			if ps.Phase != ground {
				return i
			}
		case b < utf8.RuneSelf:
			t.control(b)
			i++
		default:
			i += t.appendRunes(p[i:])
			if i == len(p) || p[i] < utf8.RuneSelf {
				continue
			}
			r, size := utf8.DecodeRune(p[i:])
			if size == 1 {
				ps.Data = append(ps.Data, p[i])
				if utf8.FullRune(ps.Data) {
					t.badRune()
				}
				return i + 1
			}
			t.print(r)
			i += size
		}
	}
	return i
}

// finishRune adds one byte to a character that is split or broken. Each maximal
// broken piece becomes one U+FFFD, as Unicode recommends.
func (t *Terminal) finishRune(p []byte, i int) int {
	ps := &t.Parser
	ps.Data = append(ps.Data, p[i])
	if !utf8.FullRune(ps.Data) {
		return i + 1
	}
	r, size := utf8.DecodeRune(ps.Data)
	if size == 1 {
		t.badRune()
		return i
	}
	ps.Data = ps.Data[:0]
	t.print(r)
	return i + 1
}

// badRune prints U+FFFD in place of the bytes held.
func (t *Terminal) badRune() {
	t.Parser.Data = t.Parser.Data[:0]
	t.print(utf8.RuneError)
}

// enter starts a phase with no parameters.
func (ps *parser) enter(next phase) {
	ps.Phase = next
	ps.Private = 0
	ps.Inter = 0
	ps.Invalid = false
	ps.Started = false
	ps.Drained = false
	ps.Count = 0
	ps.Colons = 0
	ps.Params[0] = 0
}

// controlInSequence handles a control character inside an escape or CSI sequence.
func (t *Terminal) controlInSequence(b byte) {
	switch b {
	case esc:
		t.Parser.enter(inEscape)
	case can, sub:
		t.Parser.Phase = ground
	default:
		t.control(b)
	}
}

// escapeByte takes a byte of a sequence that is not, or not yet, a CSI or a string.
func (t *Terminal) escapeByte(b byte) {
	ps := &t.Parser
	switch {
	case b < ' ' || b == del:
		t.controlInSequence(b)
	case b < '0':
		ps.Inter = ps.Inter<<8 | uint16(b)
	case ps.Inter == 0 && b == '[':
		ps.enter(inCSI)
	case ps.Inter == 0 && (b == ']' || b == 'P' || b == 'X' || b == '^' || b == '_' || b == 'k'):
		ps.Phase = inString
		ps.Kind = b
	default:
		ps.Phase = ground
		t.escape(ps.Inter, b)
	}
}

// wholeCSI acts on a sequence that is all in p and has only small numbers and semicolons,
// as nearly all have, and returns its length. Otherwise it returns 0.
func (t *Terminal) wholeCSI(p []byte) int {
	ps := &t.Parser
	count := 0
	n := int32(0)
	for i, b := range p {
		switch {
		case b-'0' <= 9 && n < maxNumber/10:
			n = n*10 + int32(b-'0')
		case b == ';' && count < maxParams-2:
			ps.Params[count] = n
			count++
			n = 0
		case b >= '@' && b < del:
			ps.Params[count] = n
			ps.Count = count
			ps.Private = 0
			ps.Inter = 0
			ps.Colons = 0
			if b == 'm' {
				t.sgr(ps.Params[:count+1])
			} else {
				t.csi(b, ps.Params[:count+1])
			}
			return i + 1
		default:
			return 0
		}
	}
	return 0
}

func (t *Terminal) readCSI(p []byte, i int) int {
	ps := &t.Parser
	for ; i < len(p); i++ {
		b := p[i]
		switch {
		case b-'0' <= 9:
			n := ps.Params[ps.Count]
			for ; i < len(p) && p[i]-'0' <= 9; i++ {
				n = min(n*10+int32(p[i]-'0'), maxNumber)
			}
			ps.Params[ps.Count] = n
			ps.Invalid = ps.Invalid || ps.Inter != 0
			i--
		case b == ';' || b == ':':
			// The last slot takes whatever does not fit, and is never read.
			ps.Count = min(ps.Count+1, maxParams-1)
			ps.Params[ps.Count] = 0
			if b == ':' {
				ps.Colons |= 1 << ps.Count
			}
		case b >= '@' && b < del:
			ps.Phase = ground
			if !ps.Invalid {
				t.csi(b, ps.Params[:min(ps.Count+1, maxParams-1)])
			}
			return i + 1
		case b < ' ' || b == del:
			t.controlInSequence(b)
			if ps.Phase != inCSI {
				return i + 1
			}
			continue
		case b < '0':
			ps.Inter = ps.Inter<<8 | uint16(b)
		case b <= '?' && !ps.Started:
			ps.Private = b
		default:
			ps.Invalid = true
		}
		ps.Started = true
	}
	return i
}

// readString collects a string. BEL ends only an OSC or a window name, and only a DCS keeps control characters.
func (t *Terminal) readString(p []byte, i int) int {
	ps := &t.Parser
	start := i
	p = p[:min(len(p), i+drainSize)]
	for i < len(p) && p[i] >= ' ' {
		i++
	}
	t.collect(p[start:i])
	if i == len(p) || t.Loading() {
		return i
	}
	switch b := p[i]; {
	case b == esc:
		ps.Phase = inStringEscape
	case b == can || b == sub:
		ps.leaveString(ground)
	case b == bel && (ps.Kind == ']' || ps.Kind == 'k'):
		t.endString("\a")
	case b != 0 && ps.Kind == 'P':
		t.collect(p[i : i+1])
	}
	return i + 1
}

// stringEscape takes the byte after an ESC in a string. In a passthrough, two ESCs stand for one.
func (t *Terminal) stringEscape(p []byte, i int) int {
	ps := &t.Parser
	switch {
	case p[i] == '\\':
		t.endString(stringEnd)
	case p[i] == 0:
	case p[i] == esc && ps.isPassthrough():
		t.collect(p[i : i+1])
		ps.Phase = inString
	default:
		ps.leaveString(inEscape)
		return i
	}
	return i + 1
}

// passthroughPrefix starts a DCS whose rest is meant for the outer terminal.
const passthroughPrefix = "tmux;"

func (ps *parser) isPassthrough() bool {
	return ps.Kind == 'P' && len(ps.Data) >= len(passthroughPrefix) && string(ps.Data[:len(passthroughPrefix)]) == passthroughPrefix
}

// collect adds to the string, up to its limit.
func (t *Terminal) collect(b []byte) {
	ps := &t.Parser
	room := max(max(MaxString, t.Config.LongestString)-len(ps.Data), 0)
	ps.Invalid = ps.Invalid || len(b) > room
	wasShort := len(ps.Data) < drainSize
	ps.Data = append(ps.Data, b[:min(len(b), room)]...)
	if wasShort && len(ps.Data) >= drainSize {
		t.drainPicture()
	}
}

func (ps *parser) leaveString(next phase) {
	ps.enter(next)
	ps.Data = ps.Data[:0]
	const maxKept = 8 << 10 // a rare long string must not hold its memory for good
	if cap(ps.Data) > maxKept {
		ps.Data = nil
	}
}

// endString acts on a whole string. An answer to it ends with the same terminator.
func (t *Terminal) endString(terminator string) {
	ps := &t.Parser
	kind := ps.Kind
	valid := !ps.Invalid
	passthrough := ps.isPassthrough()
	if s, ok := t.cutPicture(kind, ps.Data); ok && valid {
		t.takePicture(s, ps.Drained, false)
		ps.leaveString(ground)
		return
	}
	if passthrough && valid && t.isWrappedPicture(ps.Data[len(passthroughPrefix):]) {
		t.unwrap(ps.Data[len(passthroughPrefix):])
		ps.leaveString(ground)
		return
	}
	data := string(ps.Data)
	ps.leaveString(ground)
	switch {
	case !valid && passthrough:
		t.emit(LongPassthrough, "")
	case !valid:
	case passthrough:
		t.passThrough(data[len(passthroughPrefix):])
	case kind == ']':
		t.osc(data, terminator)
	case kind == 'P':
		t.dcs(data)
	case kind == 'k':
		t.emit(Rename, data[:min(len(data), maxTitle)])
	}
}

// Unfinished returns the start of an escape sequence whose end has not arrived.
func (t *Terminal) Unfinished() []byte {
	ps := &t.Parser
	b := []byte{esc}
	switch ps.Phase {
	case ground:
		return nil
	case inString:
		return append(append(b, ps.Kind), ps.Data...)
	case inStringEscape:
		return append(append(append(b, ps.Kind), ps.Data...), esc)
	case inCSI:
		b = append(b, '[')
		if ps.Private != 0 {
			b = append(b, ps.Private)
		}
		for i, n := range ps.Params[:ps.Count+1] {
			if i > 0 {
				b = append(b, ";:"[ps.Colons>>i&1])
			}
			if n > 0 {
				b = appendInt(b, int(n))
			}
		}
	case inEscape:
	}
	if ps.Inter != 0 {
		b = append(b, byte(ps.Inter))
	}
	return b
}
