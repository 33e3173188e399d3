package format

import (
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
)

// Target is what a range stands for.
type Target struct {
	Kind RangeKind
	Arg  string
}

// style is the state that #[...] changes.
type style struct {
	cell.Style
	base, outer cell.Style // what "default" means, and meant before push-default
	fill        cell.Color // the background of the whole line
	acs         bool       // letters stand for line-drawing characters
	ignore      bool       // later styles are shown as text, up to noignore
	align       alignment
	list        listPart
	target      Target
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
		s.fill, ok = color(cell.Default)
	case "align":
		n, ok = choice("left", "centre", "right", "absolute-centre")
		s.align = alignment(n)
	case "list":
		n, ok = choice("on", "focus", "left-marker", "right-marker")
		s.list = listPart(n)
	case "range":
		var arg string
		value, arg, _ = strings.Cut(value, "|")
		n, ok = choice("left", "right", "window", "pane", "session", "user")
		s.target = Target{RangeKind(n), arg}
		if _, err := strconv.ParseUint(arg, 10, 31); s.target.Kind == WindowRange && err != nil {
			ok = false
		}
		takesArg := s.target.Kind >= WindowRange
		ok = ok && takesArg == (arg != "")
	}
	return ok
}
