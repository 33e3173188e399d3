package format

import (
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// Range is the columns From up to To of a drawn line, and what they stand for.
type Range struct {
	Target
	From, To int
}

// part is one of the pieces that a line is laid out from.
type part struct {
	cells  []cell.Cell
	ranges []Range
	width  int // what it is allowed
}

// The parts. The first five are indexed by alignment.
const (
	listPiece = alignAbsolute + 1 + iota
	afterPiece
	leftMarker
	rightMarker
	pieces
)

type line struct {
	parts              [pieces]part
	listAlign          alignment
	hasList            bool
	focusFrom, focusTo int
	fill               cell.Color

	row    []cell.Cell
	ranges []Range
}

// Draw lays an expanded format out over row, and returns its ranges. Columns that
// get no text stay as they are, unless the format has a fill.
func Draw(row []cell.Cell, s string, base cell.Style, table *cell.Table) []Range {
	l := line{row: row}
	l.collect(s, base, table)
	if l.fill != cell.Default {
		cell.Fill(row, cell.Style{}.WithBg(l.fill).With(' '))
	}
	l.arrange()
	return l.ranges
}

func (l *line) collect(s string, base cell.Style, table *cell.Table) {
	st := style{Style: base, base: base, outer: base}
	current := &l.parts[alignLeft]
	text := func(shown, _ string) {
		from := len(current.cells)
		if from > 1<<16 {
			return
		}
		current.cells = st.cells(current.cells, shown, table)
		if st.list == listFocus {
			if l.focusTo == 0 {
				l.focusFrom = from
			}
			l.focusTo = len(current.cells)
		}
		if n := len(current.ranges); n > 0 && current.ranges[n-1].Target == st.target && current.ranges[n-1].To == from {
			current.ranges[n-1].To = len(current.cells)
		} else if st.target.Kind != NoRange {
			current.ranges = append(current.ranges, Range{st.target, from, len(current.cells)})
		}
	}
	scan(s, text, func(inside string) {
		if st.ignore && !strings.Contains(inside, "noignore") {
			text("#["+inside+"]", "")
			return
		}
		st.apply(inside)
		current = l.partFor(&st)
	})
	l.fill = st.fill
}

func (l *line) partFor(st *style) *part {
	switch align := max(st.align, alignLeft); {
	case st.list == listLeftMarker || st.list == listRightMarker:
		marker := &l.parts[leftMarker+alignment(st.list-listLeftMarker)]
		marker.cells = nil
		return marker
	case st.list != listOff:
		if !l.hasList {
			l.hasList = true
			l.listAlign = align
		}
		return &l.parts[listPiece]
	case l.hasList && align == l.listAlign:
		return &l.parts[afterPiece]
	default:
		return &l.parts[align]
	}
}

// shrink gives each part its width, taking from the first ones until all fit.
func (l *line) shrink(order ...alignment) {
	excess := -len(l.row)
	for _, i := range order {
		excess += len(l.parts[i].cells)
	}
	for _, i := range order {
		cut := min(max(excess, 0), len(l.parts[i].cells))
		l.parts[i].width = len(l.parts[i].cells) - cut
		excess -= cut
	}
}

func (l *line) arrange() {
	left := &l.parts[alignLeft]
	centre := &l.parts[alignCentre]
	right := &l.parts[alignRight]
	absolute := &l.parts[alignAbsolute]
	list := &l.parts[listPiece]
	after := &l.parts[afterPiece]
	switch l.listAlign {
	case alignCentre:
		l.shrink(listPiece, afterPiece, alignCentre, alignRight, alignLeft)
		l.shrink(alignAbsolute)
	case alignAbsolute:
		l.shrink(alignCentre, alignRight, alignLeft)
		l.shrink(listPiece, afterPiece, alignAbsolute)
	default:
		l.shrink(alignCentre, listPiece, alignRight, afterPiece, alignLeft)
		l.shrink(alignAbsolute)
	}

	// The list and what follows it are one group with the part of their alignment.
	group := list.width + after.width
	width := len(l.row)
	leftEnd := left.width
	rightStart := width - right.width
	listAt := leftEnd
	switch l.listAlign {
	case alignLeft:
		leftEnd += group
	case alignRight:
		listAt = width - group
		rightStart -= group
	default:
	}
	middle := leftEnd + (rightStart-leftEnd)/2
	centreAt := middle - centre.width/2
	absoluteAt := (width - absolute.width) / 2
	switch l.listAlign {
	case alignCentre:
		listAt = middle - list.width/2
		centreAt = listAt - centre.width
	case alignAbsolute:
		absoluteAt = (width - absolute.width - list.width) / 2
		listAt = absoluteAt + absolute.width
	default:
	}
	l.put(left, 0, 0, left.width)
	l.put(right, rightStart, len(right.cells)-right.width, right.width)
	l.put(centre, centreAt, len(centre.cells)/2-centre.width/2, centre.width)
	l.put(after, listAt+list.width, 0, after.width)
	l.putList(listAt)
	l.put(absolute, absoluteAt, 0, absolute.width)
}

// putList shows as much of the list as fits, around its focus, with a marker at
// each end that is cut.
func (l *line) putList(at int) {
	list := &l.parts[listPiece]
	total := len(list.cells)
	width := list.width
	focus := (l.focusFrom + l.focusTo) / 2
	if l.focusTo == 0 && l.listAlign != alignLeft && l.listAlign != alignRight {
		focus = total / 2
	}
	from := max(min(focus-width/2, total-width), 0)
	if m := &l.parts[leftMarker]; from > 0 && width > len(m.cells) {
		l.put(m, at, 0, len(m.cells))
		at += len(m.cells)
		from += len(m.cells)
		width -= len(m.cells)
	}
	if m := &l.parts[rightMarker]; from+width < total && width > len(m.cells) {
		width -= len(m.cells)
		l.put(m, at+width, 0, len(m.cells))
	}
	l.put(list, at, from, width)
}

// put copies n columns of a part, starting at from, to column at.
func (l *line) put(p *part, at, from, n int) {
	if at < 0 {
		from -= at
		n += at
		at = 0
	}
	n = min(n, len(l.row)-at, len(p.cells)-from)
	if n <= 0 {
		return
	}
	cell.Split(l.row, at)
	cell.Split(l.row, at+n)
	copy(l.row[at:], p.cells[from:from+n])
	cell.Mend(l.row, at)
	cell.Mend(l.row, at+n)
	for _, r := range p.ranges {
		r.From, r.To = max(r.From-from, 0)+at, min(r.To-from, n)+at
		if r.From < r.To {
			l.ranges = append(l.ranges, r)
		}
	}
}
