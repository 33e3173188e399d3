// Package pattern reads the patterns that tmux takes: fnmatch(3) globs and POSIX
// extended regular expressions.
package pattern

import (
	"regexp"
	"strings"
	"sync"
)

// Glob reports whether text matches a glob, in which * also matches a slash.
func Glob(glob, text string, foldCase bool) bool {
	if !foldCase && !strings.ContainsAny(strings.TrimSuffix(glob, "*"), `*?[\`) {
		prefix, open := strings.CutSuffix(glob, "*")
		return text == glob || open && strings.HasPrefix(text, prefix)
	}
	var b strings.Builder
	for i := 0; i < len(glob); i++ {
		switch c := glob[i]; {
		case c == '*':
			b.WriteString(".*")
		case c == '?':
			b.WriteByte('.')
		case c == '[' && bracketEnd(glob, i) > 0:
			end := bracketEnd(glob, i)
			class := glob[i : end+1]
			if class[1] == '!' {
				class = "[^" + class[2:]
			}
			b.WriteString(class)
			i = end
		case c == '\\' && i+1 < len(glob):
			i++
			fallthrough
		default:
			b.WriteString(regexp.QuoteMeta(glob[i : i+1]))
		}
	}
	re, err := compile(`(?s)\A`+b.String()+`\z`, foldCase)
	return err == nil && re.MatchString(text)
}

// bracketEnd returns the index of the ] that closes the [ at start, or -1.
func bracketEnd(s string, start int) int {
	i := start + 1
	if i < len(s) && (s[i] == '^' || s[i] == '!') {
		i++
	}
	for first := i; i < len(s); i++ {
		if strings.HasPrefix(s[i:], "[:") {
			if n := strings.Index(s[i:], ":]"); n > 0 {
				i += n + 1
			}
		} else if s[i] == ']' && i > first {
			return i
		}
	}
	return -1
}

// Regexp compiles an extended regular expression. Back-references are not supported,
// which keeps matching linear in time.
func Regexp(expr string, foldCase bool) (*regexp.Regexp, error) {
	var b strings.Builder
	for i := 0; i < len(expr); i++ {
		switch c := expr[i]; {
		case c == '[' && bracketEnd(expr, i) > 0:
			// A backslash is an ordinary character between brackets.
			end := bracketEnd(expr, i)
			b.WriteString(strings.ReplaceAll(expr[i:end+1], `\`, `\\`))
			i = end
		case c == '\\' && i+1 < len(expr):
			if i++; expr[i] == '<' || expr[i] == '>' {
				b.WriteString(`\b`)
			} else {
				b.WriteString(expr[i-1 : i+1])
			}
		default:
			b.WriteByte(c)
		}
	}
	return compile("(?m)"+b.String(), foldCase)
}

// cache spares a status line from compiling its patterns at each redraw.
var cache struct {
	sync.Mutex
	compiled map[string]*regexp.Regexp
}

func compile(expr string, foldCase bool) (*regexp.Regexp, error) {
	if foldCase {
		expr = "(?i)" + expr
	}
	cache.Lock()
	defer cache.Unlock()
	if re := cache.compiled[expr]; re != nil {
		return re, nil
	}
	re, err := regexp.Compile(expr)
	if err != nil {
		return nil, err
	}
	re.Longest()
	if cache.compiled == nil || len(cache.compiled) >= 64 {
		cache.compiled = map[string]*regexp.Regexp{}
	}
	cache.compiled[expr] = re
	return re, nil
}
