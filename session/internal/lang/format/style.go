package format

import (
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

type alignment uint8

const (
	alignDefault alignment = iota
	alignLeft
	alignCentre
	alignRight
	alignAbsolute
)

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

// The kinds of range.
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
	fill        cell.Color
	acs, ignore bool
	align       alignment
	list        listPart
	target      Target
}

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
	s := style{Style: base, base: base, outer: base}
	ok := s.apply(text)
	return s.Style, ok
}

func (s *style) apply(text string) bool {
	next := *s
	for _, term := range strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == ',' || r == '\n' }) {
		key, value, pair := strings.Cut(term, "=")
		key = strings.ToLower(key)
		if pair && !next.set(key, value) || !pair && !next.flag(key, s.Style) {
			return false
		}
	}
	*s = next
	return true
}

func (s *style) flag(name string, before cell.Style) bool {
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
			if !s.attribute(name, off) {
				return false
			}
		}
	}
	return true
}

func (s *style) attribute(name string, off bool) bool {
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

func (s *style) set(key, value string) bool {
	color := func(byDefault cell.Color) (cell.Color, bool) {
		c, ok := cell.ParseColor(value)
		if c == cell.Default {
			c = byDefault
		}
		return c, ok
	}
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
		ok = ok && (arg == "") == (s.target.Kind < WindowRange)
	}
	return ok
}
