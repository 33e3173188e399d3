package format

import (
	"fmt"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ncruces/go-strftime"

	"github.com/belay/belay/session/internal/cell"
	"github.com/belay/belay/session/internal/pattern"
)

// modifier is one item of the list before the colon in #{list:body}.
type modifier struct {
	name string
	args []string
}

func (m modifier) arg(i int) string {
	if i < len(m.args) {
		return m.args[i]
	}
	return ""
}

func (m modifier) has(i int, letter string) bool { return strings.Contains(m.arg(i), letter) }

type modifiers []modifier

func (list modifiers) find(names ...string) (modifier, bool) {
	for _, m := range slices.Backward(list) {
		if slices.Contains(names, m.name) {
			return m, true
		}
	}
	return modifier{}, false
}

func (list modifiers) has(name string) bool {
	_, ok := list.find(name)
	return ok
}

var comparisons = []string{"||", "&&", "==", "!=", "<=", ">=", "<", ">", "m"}

// modifiers splits the inside of #{...}. If it starts with no valid list, all of it
// is the body.
func (e expander) modifiers(s string) (list modifiers, body string) {
	ends := func(i int) bool { return i < len(s) && (s[i] == ';' || s[i] == ':') }
	for i := 0; i < len(s); {
		switch c := s[i]; {
		case c == ':':
			for _, m := range list {
				for n, arg := range m.args {
					m.args[n] = e.plain(arg)
				}
			}
			return list, s[i+1:]
		case c == ';':
			i++
		case strings.IndexByte("labcdnwETSWP<>!mCNst=peq", c) >= 0 && ends(i+1):
			list, i = append(list, modifier{name: s[i : i+1]}), i+1
		case ends(i+2) && (slices.Contains(comparisons, s[i:i+2]) || s[i:i+2] == "!!"):
			list, i = append(list, modifier{name: s[i : i+2]}), i+2
		case strings.IndexByte("mCNst=peq", c) < 0 || i+1 == len(s):
			return nil, s
		default:
			args, n := modifierArgs(s[i+1:])
			if n < 0 {
				return nil, s
			}
			list, i = append(list, modifier{s[i : i+1], args}), i+1+n
		}
	}
	return nil, s
}

// modifierArgs reads one bare argument, or several that punctuation divides.
func modifierArgs(s string) (args []string, length int) {
	if !strings.Contains("!\"#$%&'()*+,./<=>?@[\\]^_`{|}~", s[:1]) {
		n := skipTo(s, ":;")
		return []string{s[:max(n, 0)]}, n
	}
	for i := 0; ; {
		if i+1 < len(s) && (s[i+1] == ';' || s[i+1] == ':') {
			return args, i + 1
		}
		n := skipTo(s[i+1:], s[:1]+";:")
		if n < 0 {
			return nil, -1
		}
		args, i = append(args, s[i+1:i+1+n]), i+1+n
		if s[i] != s[0] {
			return args, i
		}
	}
}

// braces expands the inside of #{...}. A malformed one ends the whole expansion.
func (e expander) braces(inside string) (string, bool) {
	list, body := e.modifiers(inside)
	value, ok := e.value(list, body)
	if !ok || len(list) == 0 {
		return value, ok
	}
	if list.has("T") {
		e.mode |= WithTime
	}
	if list.has("T") || list.has("E") {
		value = e.expand(value)
	}
	for _, m := range list {
		if m.name == "s" && len(m.args) >= 2 {
			value = substitute(value, m)
		}
	}
	if m, ok := list.find("="); ok {
		value = limit(value, m)
	}
	if m, ok := list.find("p"); ok {
		value = pad(value, m)
	}
	if list.has("n") {
		value = strconv.Itoa(len(value))
	}
	if list.has("w") {
		value = strconv.Itoa(Width(value))
	}
	return value, true
}

func (e expander) value(list modifiers, body string) (string, bool) {
	if list.has("l") {
		return body, true
	}
	if m, ok := list.find("a", "c", "S", "W", "P", "N", "C", "!", "!!"); ok {
		return e.unary(m, body), true
	}
	if m, ok := list.find(comparisons...); ok {
		left, right, ok := Cut(body)
		return flag(ok && compare(m, e.plain(left), e.plain(right))), ok
	}
	if condition, ok := strings.CutPrefix(body, "?"); ok {
		return e.choose(list, condition)
	}
	if m, ok := list.find("e"); ok {
		left, right, _ := Cut(body)
		return arithmetic(m, e.plain(left), e.plain(right)), true
	}
	if strings.Contains(body, "#{") {
		return e.expand(body), true
	}
	value, _ := e.lookup(list, body)
	return value, true
}

func (e expander) choose(list modifiers, body string) (string, bool) {
	condition, rest, _ := Cut(body)
	yes, no, ok := Cut(rest)
	if !ok {
		return "", false
	}
	value, found := e.lookup(list, condition)
	if !found {
		if value = e.plain(condition); value == condition {
			value = ""
		}
	}
	if True(value) {
		return e.expand(yes), true
	}
	return e.expand(no), true
}

func (e expander) unary(m modifier, body string) string {
	switch m.name {
	case "a":
		if n, err := strconv.Atoi(e.plain(body)); err == nil && n >= ' ' && n <= '~' {
			return string(rune(n))
		}
	case "c":
		return hexColor(e.plain(body))
	case "!", "!!":
		return flag(True(e.plain(body)) == (m.name == "!!"))
	case "N":
		return flag(e.scope.HasName(e.plain(body), m.has(0, "s")))
	case "C":
		if body = e.plain(body); !m.has(0, "r") {
			body = "*" + body + "*"
		}
		return strconv.Itoa(1 + slices.IndexFunc(e.scope.Screen(), func(row string) bool { return match(m, body, row) }))
	default:
		return e.loop(m.name[0], body)
	}
	return ""
}

func hexColor(name string) string {
	// tmux converts the first 16 with the VGA palette.
	vga := strings.Fields("000000 800000 008000 808000 000080 800080 008080 c0c0c0 808080 ff0000 00ff00 ffff00 0000ff ff00ff 00ffff ffffff")
	c, ok := cell.ParseColor(name)
	n, indexed := c.Index()
	switch {
	case !ok || !indexed && !c.IsRGB():
		return ""
	case indexed && n < 16:
		return vga[n]
	}
	r, g, b := c.Channels()
	return fmt.Sprintf("%02x%02x%02x", r, g, b)
}

func (e expander) loop(what byte, body string) string {
	other, current, two := Cut(body)
	if !two || what == 'S' {
		other, current = body, body
	}
	var out strings.Builder
	e.scope.Each(what, func(s Scope, isCurrent bool) {
		if e.scope = s; isCurrent {
			out.WriteString(e.expand(current))
		} else {
			out.WriteString(e.expand(other))
		}
	})
	return out.String()
}

func (e expander) lookup(list modifiers, name string) (string, bool) {
	v, ok := e.scope.Lookup(name)
	if !ok {
		return "", false
	}
	text := v.Text
	if m, ok := list.find("t"); ok {
		return formatTime(text, m), true
	}
	if v.Kind == Time && text == "0" {
		return "", false
	}
	if list.has("b") {
		text = path.Base(text)
	}
	if list.has("d") {
		text = dirname(text)
	}
	quote, quoted := list.find("q")
	if quoted && len(quote.args) == 0 && e.mode&AsWord == 0 {
		text = quoteShell(text)
	}
	again := list.has("E") || list.has("T")
	if quote.has(0, "h") || quote.has(0, "e") || v.Kind == Text && e.mode&ToDraw != 0 && !again {
		text = Literal(text)
	}
	return text, true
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

func formatTime(seconds string, m modifier) string {
	n, err := strconv.ParseInt(seconds, 10, 64)
	if err != nil || n <= 0 {
		return ""
	}
	t, now := time.Unix(n, 0), time.Now()
	switch age := now.Sub(t); {
	case m.has(0, "f") && len(m.args) > 1:
		return strftime.Format(strings.NewReplacer("#,", ",", "#:", ":", "#}", "}", "##", "#").Replace(m.args[1]), t)
	case !m.has(0, "p"):
		return t.Format(time.ANSIC)
	case age < 24*time.Hour:
		return t.Format("15:04")
	case t.Year() == now.Year() && t.Month() == now.Month() || age < 28*24*time.Hour:
		return t.Format("Mon02")
	case (now.Year()-t.Year())*12+int(now.Month()-t.Month()) < 12:
		return t.Format("02Jan")
	}
	return t.Format("Jan06")
}

func match(m modifier, expr, text string) bool {
	if !m.has(0, "r") {
		return pattern.Glob(expr, text, m.has(0, "i"))
	}
	re, err := pattern.Regexp(expr, m.has(0, "i"))
	return err == nil && re.MatchString(text)
}

func compare(m modifier, left, right string) bool {
	switch m.name {
	case "m":
		return match(m, left, right)
	case "||":
		return True(left) || True(right)
	case "&&":
		return True(left) && True(right)
	}
	return ordered(m.name, float64(strings.Compare(left, right)))
}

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

func arithmetic(m modifier, left, right string) string {
	number := func(s string) (float64, bool) {
		n, err := strconv.ParseFloat(strings.TrimLeft(s, " "), 64)
		if !m.has(1, "f") {
			n = math.Trunc(n)
		}
		return n, err == nil || s == ""
	}
	a, okA := number(left)
	b, okB := number(right)
	places, okPlaces := 0, true
	if len(m.args) > 2 {
		n, err := strconv.Atoi(m.args[2])
		places, okPlaces = n, err == nil && n >= 0 && n <= 100
	} else if m.has(1, "f") {
		places = 2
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
	case !finite && m.has(1, "f"):
		return strings.TrimPrefix(strings.ToLower(fmt.Sprint(result)), "+")
	case !finite:
		result = math.MinInt64
	case !m.has(1, "f"):
		result = math.Trunc(result) + 0 // adding turns -0 into 0
	}
	return strconv.FormatFloat(result, 'f', places, 64)
}

func substitute(text string, m modifier) string {
	re, err := pattern.Regexp(m.args[0], m.has(2, "i"))
	if err != nil || text == "" {
		return text
	}
	return replaceAll(re, text, m.args[1])
}

// replaceAll reads \1 in with as the first group. A group that is missing or empty
// gives its digit, as in tmux.
func replaceAll(re *regexp.Regexp, text, with string) string {
	var b strings.Builder
	last := 0
	for _, at := range re.FindAllStringSubmatchIndex(text, MaxSteps) {
		b.WriteString(text[last:at[0]])
		for i := 0; i < len(with) && b.Len() <= MaxBytes; i++ {
			if with[i] == '\\' && i+1 < len(with) {
				i++
				if group := 2 * int(with[i]-'0'); with[i]-'0' <= 9 && group < len(at) && at[group] < at[group+1] {
					b.WriteString(text[at[group]:at[group+1]])
					continue
				}
			}
			b.WriteByte(with[i])
		}
		last = at[1]
	}
	return b.String() + text[last:]
}

func limit(text string, m modifier) string {
	n, _ := strconv.Atoi(m.arg(0))
	switch {
	case n == 0 || Width(text) <= max(n, -n):
		return text
	case n > 0:
		return trim(text, 0, n) + m.arg(1)
	}
	return m.arg(1) + trim(text, Width(text)+n, math.MaxInt)
}

func pad(text string, m modifier) string {
	n, _ := strconv.ParseInt(m.arg(0), 10, 16)
	spaces := strings.Repeat(" ", max(int(max(n, -n))-cell.Width(text), 0))
	if n < 0 {
		return spaces + text
	}
	return text + spaces
}
