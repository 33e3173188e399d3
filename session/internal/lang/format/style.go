package format

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// alignment is the value of align=. setValue relies on the order.
type alignment uint8

const (
	alignDefault alignment = iota
	alignLeft
	alignCentre
	alignRight
	alignAbsolute
)

// listPart is the value of list=. The list is the part of a line that scrolls to keep its focus in
// view, with a marker at each end that is cut. setValue relies on the order.
type listPart uint8

const (
	listOff listPart = iota
	listOn
	listFocus
	listLeftMarker
	listRightMarker
)

// RangeKind says what a click on part of a status line means.
type RangeKind uint8

// The kinds of range. Those from WindowRange on have an Arg. setValue relies on the order.
const (
	NoRange RangeKind = iota
	LeftRange
	RightRange
	WindowRange  // Arg is a window's index
	PaneRange    // Arg is a pane's id
	SessionRange // Arg is a session's id
	UserRange
	ControlRange // Arg is a digit
)

var rangeNames = []string{"left", "right", "window", "pane", "session", "user", "control"}

// String must not be asked of NoRange.
func (k RangeKind) String() string { return rangeNames[k-1] }

// Target is what a range stands for.
type Target struct {
	Kind RangeKind
	Arg  string
}

// style is the state that #[...] changes.
type style struct {
	cell.Style
	base, outer cell.Style // what "default" means, and meant before push-default
	Box
	link   string // a URL
	acs    bool   // letters stand for line-drawing characters
	ignore bool   // later styles are shown as text, up to noignore
	list   listPart
	target Target
}

// Box is what a style says of an area, rather than of its text.
type Box struct {
	Fill    cell.Color // its background, or cell.Default to leave what is there
	Pad     int
	NoAttr  bool // the attributes of text beneath do not show through
	width   int
	percent bool
	align   alignment
}

// ParseBox reads that part of a style.
func ParseBox(text string) Box {
	s := newStyle(cell.Style{})
	s.apply(text)
	return s.Box
}

// Width returns the columns that it asks for out of so many, or 0.
func (b Box) Width(whole int) int {
	if b.percent {
		return whole * b.width / 100
	}
	return min(b.width, whole)
}

// Columns returns where it lies in a line.
func (b Box) Columns(whole int) (from, to int) {
	width := cmp.Or(b.Width(whole), whole)
	switch b.align {
	case alignRight:
		from = whole - width
	case alignCentre, alignAbsolute:
		from = (whole - width) / 2
	default:
	}
	return from, from + width
}

func newStyle(base cell.Style) style { return style{Style: base, base: base, outer: base} }

var attrNames = []struct {
	name string
	attr cell.Attr
}{
	{"bright", cell.Bold}, {"bold", cell.Bold}, {"dim", cell.Dim}, {"underscore", cell.Underline}, {"blink", cell.Blink},
	{"reverse", cell.Reverse}, {"hidden", cell.Hidden}, {"italics", cell.Italic}, {"overline", cell.Overline},
	{"strikethrough", cell.Strike}, {"double-underscore", cell.DoubleUnderline}, {"curly-underscore", cell.CurlyUnderline},
	{"dotted-underscore", cell.DottedUnderline}, {"dashed-underscore", cell.DashedUnderline},
}

// ParseStyle applies a style to base. If any of it is invalid, none of it applies.
func ParseStyle(text string, base cell.Style) (cell.Style, bool) {
	s := newStyle(base)
	ok := s.apply(text)
	return s.Style, ok
}

// ValidStyle is the check for an option's value. It also wants a range's id to have its sign.
func ValidStyle(text string) bool {
	s := newStyle(cell.Style{})
	valid := s.apply(text)
	sign := map[RangeKind]string{PaneRange: "%", SessionRange: "$"}[s.target.Kind]
	return valid && strings.HasPrefix(s.target.Arg, sign)
}

// apply takes all the terms of a style, or if one is invalid, none.
func (s *style) apply(text string) bool {
	next := *s
	for _, term := range strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == ',' || r == '\n' }) {
		key, value, pair := strings.Cut(term, "=")
		key = strings.ToLower(key)
		var valid bool
		if pair {
			valid = next.setValue(key, value)
		} else {
			valid = next.setFlag(key, s.Style)
		}
		if !valid {
			return false
		}
	}
	*s = next
	return true
}

// setFlag applies a term that has no value, and reports whether it is valid. before is the style
// ahead of the whole #[...].
func (s *style) setFlag(name string, before cell.Style) bool {
	switch name {
	case "default":
		s.Style = s.base
		s.link = ""
		s.acs = false
	case "push-default":
		s.base = before
	case "pop-default":
		s.base = s.outer
	case "set-default":
		s.base = before
		s.outer = before
	case "none":
		s.Style = s.WithAttr(0)
		s.acs = false
	case "ignore", "noignore":
		s.ignore = name == "ignore"
	case "acs", "noacs":
		s.acs = name == "acs"
	case "noattr":
		s.NoAttr = true
	case "nolink":
		s.link = ""
	case "nolist":
		s.list = listOff
	case "norange":
		s.target = Target{}
	case "noalign":
		s.align = alignDefault
	default:
		names, off := strings.CutPrefix(name, "no")
		for name := range strings.SplitSeq(names, "|") {
			known := s.setAttribute(name, off)
			if !known {
				return false
			}
		}
	}
	return true
}

func (s *style) setAttribute(name string, off bool) bool {
	for _, a := range attrNames {
		switch {
		case a.name != name:
			continue
		case !off:
			s.Style = s.Set(a.attr)
		case a.attr&cell.AnyUnderline != 0:
			s.Style = s.Clear(cell.AnyUnderline)
		default:
			s.Style = s.Clear(a.attr)
		}
		return true
	}
	return false
}

// setValue applies key=value, and reports whether it is valid. If not, s is not to be used.
func (s *style) setValue(key, value string) bool {
	color := func(byDefault cell.Color) (cell.Color, bool) {
		c, ok := cell.ParseColor(value)
		if c == cell.Default {
			c = byDefault
		}
		return c, ok
	}
	// Choices count from 1, since each of their types has "none" as its zero.
	choice := func(names ...string) (int, bool) {
		i := slices.Index(names, strings.ToLower(value))
		return i + 1, i >= 0
	}
	number := func(most int) (int, bool) {
		n, err := strconv.Atoi(value)
		return n, err == nil && n >= 0 && n <= most
	}
	var c cell.Color
	var n int
	var ok bool
	switch key {
	case "fg":
		c, ok = color(s.base.Fg())
		s.Style = s.WithFg(c)
	case "bg":
		c, ok = color(s.base.Bg())
		s.Style = s.WithBg(c)
	case "us":
		c, ok = color(s.base.Ul())
		s.Style = s.WithUl(c)
	case "fill":
		s.Fill, ok = color(cell.Default)
	case "width":
		value, s.percent = strings.CutSuffix(value, "%")
		s.width, ok = number(math.MaxInt32)
		ok = ok && (!s.percent || s.width <= 100)
	case "pad":
		s.Pad, ok = number(math.MaxInt32)
	case "dim": // a terminal has only one degree of it
		value = strings.TrimSuffix(value, "%")
		n, ok = number(100)
		s.setAttribute("dim", n == 0)
	case "link":
		s.link = cell.Printable(value)
		ok = true
	case "align":
		n, ok = choice("left", "centre", "right", "absolute-centre")
		s.align = alignment(n)
	case "list":
		n, ok = choice("on", "focus", "left-marker", "right-marker")
		s.list = listPart(n)
	case "range":
		var arg string
		value, arg, _ = strings.Cut(value, "|")
		n, ok = choice(rangeNames...)
		s.target = Target{RangeKind(n), arg}
		if _, err := strconv.ParseUint(arg, 10, 31); (s.target.Kind == WindowRange || s.target.Kind == ControlRange) && err != nil {
			ok = false
		}
		takesArg := s.target.Kind >= WindowRange
		ok = ok && takesArg == (arg != "") && (s.target.Kind != ControlRange || len(arg) == 1)
	}
	return ok
}
