package cell

import "strconv"

var attrCodes = [...]struct {
	attr Attr
	code string
}{
	{Bold, "1;"}, {Dim, "2;"}, {Italic, "3;"}, {Blink, "5;"},
	{Reverse, "7;"}, {Hidden, "8;"}, {Strike, "9;"}, {Overline, "53;"},
}

// The bases of AppendColor.
const (
	fgBase = 30
	bgBase = 40
	ulBase = 50
)

// What is added to a base to make a colour's SGR code.
const (
	extendedOffset = 8 // an index or RGB follows
	defaultOffset  = 9
	brightOffset   = 60 - 8 // plus the index, which is from 8 to 15
)

// AppendSGR appends the sequence that changes a terminal's style from one to the
// other, links aside.
func AppendSGR(b []byte, from, to Style) []byte {
	start := len(b)
	b = AppendSGRParams(append(b, "\x1b["...), from, to)
	if len(b) == start+2 {
		return b[:start]
	}
	return append(b, 'm')
}

// AppendSGRParams appends the parameters of the sequence that AppendSGR makes.
func AppendSGRParams(b []byte, from, to Style) []byte {
	start := len(b)
	from, to = from.Clear(Unseen).WithLink(0), to.Clear(Unseen).WithLink(0)
	if from == to {
		return b
	}
	had, want := from.Attr(), to.Attr()
	losesAttr := had&^want&^AnyUnderline != 0
	losesUnderline := had&AnyUnderline != 0 && want&AnyUnderline == 0
	if to == (Style{}) || losesAttr || losesUnderline {
		b = append(b, "0;"...)
		from = Style{}
		had = 0
	}
	if had != want {
		for _, a := range attrCodes {
			if want&^had&a.attr != 0 {
				b = append(b, a.code...)
			}
		}
		if u := want & AnyUnderline; u == Underline && had&AnyUnderline != u {
			b = append(b, "4;"...)
		} else if had&AnyUnderline != u {
			b = append(b, '4', ':', '0'+byte(u>>8), ';')
		}
	}
	if to.Fg() != from.Fg() {
		b = append(AppendColor(b, to.Fg(), fgBase), ';')
	}
	if to.Bg() != from.Bg() {
		b = append(AppendColor(b, to.Bg(), bgBase), ';')
	}
	if to.Ul() != from.Ul() {
		b = append(AppendColor(b, to.Ul(), ulBase), ';')
	}
	return b[:max(len(b)-1, start)] // without the last semicolon
}

// AppendColor appends the SGR parameters that select c. The base is 30 for text, 40
// for the background and 50 for the underline.
func AppendColor(b []byte, c Color, base uint8) []byte {
	number := func(n uint8) { b = strconv.AppendUint(b, uint64(n), 10) }
	n, indexed := c.Index()
	switch {
	case c.IsRGB():
		r, g, bl := c.Channels()
		number(base + extendedOffset)
		b = append(b, ";2"...)
		for _, v := range [...]uint8{r, g, bl} {
			b = append(b, ';')
			number(v)
		}
	case !indexed:
		number(base + defaultOffset)
	case !c.IsBasic() || base == ulBase: // an underline has no codes for the basic colours
		number(base + extendedOffset)
		b = append(b, ";5;"...)
		number(n)
	case n < 8:
		number(base + n)
	default:
		number(base + brightOffset + n)
	}
	return b
}

// AppendLink appends the OSC 8 sequence that starts a link, or ends one if the
// target is empty.
func AppendLink(b []byte, target string) []byte {
	if target == "" {
		target = ";"
	}
	return append(append(append(b, "\x1b]8;"...), target...), "\x1b\\"...)
}
