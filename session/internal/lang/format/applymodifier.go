package format

import (
	"fmt"
	"math"
	"path"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// hexColor returns a colour as rrggbb, or "" if it is invalid or has no fixed value.
func hexColor(name string) string {
	c, ok := cell.ParseColor(name)
	n, indexed := c.Index()
	switch {
	case !ok || !indexed && !c.IsRGB():
		return ""
	case indexed && n < 16:
		c = cell.VGA(n)
	}
	r, g, b := c.Channels()
	return fmt.Sprintf("%02x%02x%02x", r, g, b)
}

// dirname is dirname(3), which unlike path.Dir leaves the rest of the path as it is.
func dirname(p string) string {
	dir, _ := path.Split(strings.TrimRight(p, "/"))
	switch trimmed := strings.TrimRight(dir, "/"); {
	case trimmed != "":
		return trimmed
	case strings.HasPrefix(p, "/"):
		return "/"
	}
	return "."
}

func quoteShell(text string) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		switch {
		case c == '\n':
			b.WriteString("'\n'") // a backslash would join the lines
			continue
		case strings.IndexByte("|&;<>()$`\\\"'*?[# =%\t", c) >= 0:
			b.WriteByte('\\')
		}
		b.WriteByte(c)
	}
	return b.String()
}

// SingleQuoted returns text as one word for a shell.
func SingleQuoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// colorSequence returns the SGR sequence for a colour's name, or "".
func colorSequence(name string, background bool) string {
	const textBase, backgroundBase = 30, 40
	c, ok := cell.ParseColor(name)
	base := uint8(textBase)
	if background {
		base = backgroundBase
	}
	switch {
	case name == "none":
		return "\x1b[0m"
	case !ok:
		return ""
	}
	return "\x1b[" + string(cell.AppendColor(nil, c, base)) + "m"
}

// ordered reports whether a comparison, such as <=, holds of two values, given left minus right.
func ordered(operator string, difference float64) bool {
	const tolerance = 1e-9
	switch {
	case math.Abs(difference) < tolerance:
		return operator != "!=" && strings.HasSuffix(operator, "=")
	case difference < 0:
		return operator == "!=" || operator[0] == '<'
	}
	return operator == "!=" || operator[0] == '>'
}

// arithmetic is e|operator|flags|places. It works on whole numbers unless the flag f is given.
// Anything invalid gives "".
func arithmetic(m modifier, left, right string) string {
	const defaultPlaces, maxPlaces = 2, 100
	fractions := m.argHas(1, "f")
	number := func(s string) (float64, bool) {
		n, err := strconv.ParseFloat(strings.TrimLeft(s, " "), 64)
		if !fractions {
			n = math.Trunc(n)
		}
		return n, err == nil || s == ""
	}
	a, okA := number(left)
	b, okB := number(right)
	places := 0
	okPlaces := true
	if len(m.args) > 2 {
		n, err := strconv.Atoi(m.args[2])
		places = n
		okPlaces = err == nil && n >= 0 && n <= maxPlaces
	} else if fractions {
		places = defaultPlaces
	}
	var result float64
	switch operator := m.arg(0); operator {
	case "+":
		result = a + b
	case "-":
		result = a - b
	case "*":
		result = a * b
	case "/":
		result = a / b
	case "m", "%":
		result = math.Mod(a, b)
	case "==", "!=", "<", "<=", ">", ">=":
		if ordered(operator, a-b) {
			result = 1
		}
	default:
		return ""
	}
	switch finite := !math.IsInf(result, 0) && !math.IsNaN(result); {
	case !okA || !okB || !okPlaces:
		return ""
	case !finite && fractions:
		return strings.TrimPrefix(strings.ToLower(fmt.Sprint(result)), "+")
	case !finite:
		result = math.MinInt64 // what C makes of it as an integer, on x86
	case !fractions:
		result = math.Trunc(result) + 0 // adding turns -0 into 0
	}
	return strconv.FormatFloat(result, 'f', places, 64)
}

// truncate is =/width/marker. It keeps the start of the text, or for a negative width its end. The
// marker shows where it was cut.
func truncate(text string, m modifier) string {
	n, _ := strconv.Atoi(m.arg(0))
	switch {
	case n > 0 && hasOpenStyle(text):
		return sliceColumns(text, 0, n) + m.arg(1)
	case n == 0 || Width(text) <= max(n, -n):
		return text
	case n > 0:
		return sliceColumns(text, 0, n) + m.arg(1)
	}
	return m.arg(1) + sliceColumns(text, Width(text)+n, math.MaxInt)
}

// pad adds spaces up to a width: on the right, or for a negative width on the left.
func pad(text string, m modifier) string {
	n, _ := strconv.ParseInt(m.arg(0), 10, 16)
	if max(n, -n) > maxCount {
		return text
	}
	spaces := strings.Repeat(" ", max(int(max(n, -n))-cell.Width(text), 0))
	if n < 0 {
		return spaces + text
	}
	return text + spaces
}
