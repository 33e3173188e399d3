package vt

import "slices"

// sequence gives the parser the start of p, which is part of an escape sequence, and returns how
// many bytes it has used. It acts on a sequence that this ends.
func (l *Log) sequence(p []byte) int {
	t := l.parser
	ps := &t.Parser
	was := ps.Phase
	used := 1
	switch was {
	case ground:
		ps.enter(inEscape)
	case inEscape:
		t.escapeByte(p[0])
	case inCSI:
		used = t.readCSI(p, 0)
	case inString:
		used = t.readString(p, 0)
	case inStringEscape:
		used = t.stringEscape(p, 0)
	}
	if ps.Phase != ground {
		return used
	}
	t.heldQueries = nil
	t.TakeReplies()
	t.TakeEvents()
	switch final := p[used-1]; {
	case ps.Inter != 0 || ps.Private != 0 || ps.Invalid || t.OnAlt:
	case was == inEscape:
		l.escape(final)
	case was == inCSI:
		l.csi(final, int(ps.Params[0]))
	}
	return used
}

func (l *Log) escape(final byte) {
	switch final {
	case '7':
		l.csi('s', 0)
	case '8':
		l.csi('u', 0)
	case 'M':
		l.csi('A', 1)
	case 'D', 'E':
		l.control('\n')
	case 'c':
		l.away = false
		l.startAfresh()
	}
}

// csi follows moves and erasing. first is the first parameter.
func (l *Log) csi(final byte, first int) {
	n := max(first, 1)
	if l.away && final != 'u' {
		return
	}
	switch final {
	case 's':
		l.saved = logCursor{l.x, l.y, true}
		l.savedAt = l.taken
	case 'u':
		l.restore()
	case 'A':
		l.up(n)
	case 'B':
		l.down(n)
	case 'C':
		l.x = min(l.x+n, max(l.x, MaxSize))
	case 'D':
		l.x = max(l.x-n, 0)
	case 'E':
		l.down(n)
		l.x = 0
	case 'F':
		l.up(n)
		l.x = 0
	case 'G':
		l.x = min(n, MaxSize) - 1
	case 'H', 'f', 'd':
		l.jump()
	case 'K':
		l.eraseLine(first)
	case 'J':
		l.eraseDisplay(first)
	case 'P':
		row := &l.rows[l.y]
		before := len(row.cells)
		row.cells = slices.Delete(row.cells, min(l.x, before), min(l.x+n, before))
		l.cells -= before - len(row.cells)
	}
}

// jump is a move to a fixed row, which a log does not have.
func (l *Log) jump() {
	if l.saved.valid && l.taken-l.savedAt < maxDetour {
		l.away = true
	} else {
		l.startAfresh()
	}
}

func (l *Log) restore() {
	l.away = false
	l.savedAt = -maxDetour // a jump from here on is no detour
	if !l.saved.valid {
		return
	}
	if rows := l.y - l.saved.y; rows > 0 {
		l.up(rows)
	} else {
		l.down(-rows)
	}
	l.x = l.saved.x
}

func (l *Log) eraseLine(how int) {
	row := &l.rows[l.y]
	keep := len(row.cells)
	switch how {
	case eraseToEnd:
		keep = min(l.x, keep)
	case eraseFromStart:
		clear(row.cells[:min(l.x+1, keep)])
		row.altered = true
	case eraseAll:
		keep = 0
	}
	l.cells -= len(row.cells) - keep
	row.cells = row.cells[:keep]
}

// eraseDisplay loses nothing that stood above the cursor.
func (l *Log) eraseDisplay(how int) {
	if how != eraseToEnd {
		l.startAfresh()
		return
	}
	l.eraseLine(eraseToEnd)
	for _, row := range l.rows[l.y+1:] {
		l.cells -= len(row.cells)
	}
	l.rows = l.rows[:l.y+1]
}
