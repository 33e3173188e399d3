package vt

import (
	"cmp"
	"slices"
)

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
		l.startAfresh()
	}
}

// csi follows moves and erasing. first is the first parameter.
func (l *Log) csi(final byte, first int) {
	n := max(first, 1)
	switch final {
	case 's':
		l.saved = logCursor{l.x, l.y, true, l.taken + maxDetour}
	case 'u':
		l.restore()
	case 'A':
		l.up(n)
	case 'B':
		l.down(n)
	case 'C':
		l.x = min(l.x+min(n, l.columns()), max(l.x, len(l.rows[l.y].cells)+l.columns()))
	case 'D':
		l.x = max(l.x-n, 0)
	case 'E':
		l.down(n)
		l.x = 0
	case 'F':
		l.up(n)
		l.x = 0
	case 'G':
		l.x = min(n, l.columns()) - 1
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
	if l.taken >= l.saved.expires {
		l.startAfresh()
		return
	}
	l.down(maxLogRows)
	if l.x == 0 && len(l.rows[l.y].cells) == 0 && l.detour == 0 { // it has no line yet, if the cursor stays away
		l.rows[l.y].reopened = true
	}
	l.detour = cmp.Or(l.detour, len(l.rows))
	l.newLine()
}

func (l *Log) restore() {
	if l.detour > 0 && l.taken < l.saved.expires {
		l.dropRows(l.detour)
	}
	l.detour = 0
	l.saved.expires = 0
	if !l.saved.valid {
		return
	}
	if l.saved.y < l.y {
		l.upTo(l.saved.y)
	} else {
		l.down(l.saved.y - l.y)
	}
	l.rows[l.y].reopened = l.rows[l.y].reopened && l.y < len(l.rows)-1
	l.x = l.saved.x
	l.within = 0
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
	l.dropRows(l.y + 1)
}
