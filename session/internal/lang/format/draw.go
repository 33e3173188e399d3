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
	ranges []Range // in columns of the part
	width  int     // how many of its cells there is room for
}

// The parts. The first five are indexed by alignment.
const (
	theList   = alignAbsolute + 1 + iota
	afterList // what follows the list with the same alignment
	leftMarker
	rightMarker
	partCount
)

// maxPartCells is the length past which a part takes no more text.
const maxPartCells = 1 << 16

// line is a format on its way to a row: collect fills the parts, and arrange puts them on the row.
type line struct {
	parts              [partCount]part
	listAlign          alignment // alignDefault if there is no list
	hasList            bool
	focusFrom, focusTo int // in columns of the list; focusTo is 0 if it has no focus
	fill               cell.Color

	row    []cell.Cell
	ranges []Range // in columns of the row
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
	st := newStyle(base)
	current := &l.parts[alignLeft]
	text := func(shown, _ string) {
		from := len(current.cells)
		if from > maxPartCells {
			return
		}
		current.cells = st.appendCells(current.cells, shown, table)
		if st.list == listFocus {
			if l.focusTo == 0 {
				l.focusFrom = from
			}
			l.focusTo = len(current.cells)
		}
		current.addRange(st.target, from)
	}
	scan(s, text, func(inside string) {
		if st.ignore && !strings.Contains(inside, "noignore") {
			text("#["+inside+"]", "")
			return
		}
		st.apply(inside)
		current = l.enterPart(&st)
	})
	l.fill = st.Fill
}

// addRange gives the cells from a column on to a target. A range that they continue grows.
func (p *part) addRange(target Target, from int) {
	if n := len(p.ranges); n > 0 && p.ranges[n-1].Target == target && p.ranges[n-1].To == from {
		p.ranges[n-1].To = len(p.cells)
	} else if target.Kind != NoRange {
		p.ranges = append(p.ranges, Range{target, from, len(p.cells)})
	}
}

// enterPart returns the part that text in a style goes to. A marker starts afresh each time, and
// the list keeps the alignment that it first had.
func (l *line) enterPart(st *style) *part {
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
		return &l.parts[theList]
	case l.hasList && align == l.listAlign:
		return &l.parts[afterList]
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

// arrange cuts the parts to fit, and puts them on the row. The absolute centre takes no room from
// the others, and is drawn over them.
func (l *line) arrange() {
	left := &l.parts[alignLeft]
	centre := &l.parts[alignCentre]
	right := &l.parts[alignRight]
	absolute := &l.parts[alignAbsolute]
	list := &l.parts[theList]
	after := &l.parts[afterList]
	switch l.listAlign {
	case alignCentre:
		l.shrink(theList, afterList, alignCentre, alignRight, alignLeft)
		l.shrink(alignAbsolute)
	case alignAbsolute:
		l.shrink(alignCentre, alignRight, alignLeft)
		l.shrink(theList, afterList, alignAbsolute)
	default:
		l.shrink(alignCentre, theList, alignRight, afterList, alignLeft)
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
	list := &l.parts[theList]
	total := len(list.cells)
	width := list.width
	focus := (l.focusFrom + l.focusTo) / 2
	if l.focusTo == 0 && l.listAlign != alignLeft && l.listAlign != alignRight {
		focus = total / 2
	}
	from := max(min(focus-width/2, total-width), 0)
	if marker := &l.parts[leftMarker]; from > 0 && width > len(marker.cells) {
		l.put(marker, at, 0, len(marker.cells))
		at += len(marker.cells)
		from += len(marker.cells)
		width -= len(marker.cells)
	}
	if marker := &l.parts[rightMarker]; from+width < total && width > len(marker.cells) {
		width -= len(marker.cells)
		l.put(marker, at+width, 0, len(marker.cells))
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
