package format

import (
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// scan calls text for each stretch of an expanded format, with its source, and styled
// for the inside of each #[...]. It stops at one that does not end.
func scan(s string, text func(shown, source string), styled func(inside string)) (whole bool) {
	for s != "" {
		n := strings.IndexByte(s, '#')
		switch {
		case n < 0:
			n = len(s)
			fallthrough
		case n > 0:
			text(s[:n], s[:n])
		case strings.HasPrefix(s, "##"):
			n = 2
			text("#", "##")
		case strings.HasPrefix(s, "#["):
			length := indexOutside(s[2:], "]")
			if length < 0 {
				return false
			}
			styled(s[2 : 2+length])
			n = len("#[") + length + len("]")
		default:
			n = 1
			text("#", "#")
		}
		s = s[n:]
	}
	return true
}

// Plain returns an expanded format without its styles.
func Plain(s string) string {
	if !strings.Contains(s, "#") {
		return s
	}
	var b strings.Builder
	scan(s, func(shown, _ string) { b.WriteString(shown) }, func(string) {})
	return b.String()
}

// Width returns the columns that an expanded format takes when it is drawn.
// As in tmux, one with a style that does not end takes none.
func Width(s string) int {
	if hasOpenStyle(s) {
		return 0
	}
	return cell.Width(Plain(s))
}

func hasOpenStyle(s string) bool {
	whole := scan(s, func(string, string) {}, func(string) {})
	return !whole
}

// sliceColumns keeps the columns from up to to of an expanded format, and the styles before to.
func sliceColumns(s string, from, to int) string {
	var out []byte
	var table cell.Table
	x := 0
	afterSign := false // tmux keeps a style that follows a # in the last column
	scan(s, func(shown, source string) {
		afterSign = shown == "#"
		for _, c := range table.AppendString(nil, shown, cell.Style{}) {
			ch := c.Char()
			x++
			if x <= from || x+ch.Width()-1 > to || ch == cell.Tail {
				continue
			}
			if shown == "#" {
				out = append(out, source...)
			} else {
				out = table.AppendText(out, ch)
			}
		}
	}, func(inside string) {
		if x < to || x == to && afterSign {
			out = append(out, "#["...)
			out = append(out, inside...)
			out = append(out, ']')
		}
	})
	return string(out)
}
