// Package pattern reads the patterns that tmux takes: fnmatch(3) globs and POSIX
// extended regular expressions.
package pattern

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"strconv"
	"strings"
	"sync"
)

// MaxSize is the largest Size of a pattern, and the most bytes in one.
const MaxSize = 100_000

var errTooLarge = errors.New("the pattern is past the limit of " + strconv.Itoa(MaxSize) + " parts")

// Compiled is a regular expression.
type Compiled struct {
	*regexp.Regexp
	// Size counts its parts, with repeats written out. Matching takes up to that many steps for each byte.
	Size int
}

// Glob reports whether text matches a glob, in which * also matches a slash.
func Glob(glob, text string, foldCase bool) bool {
	// Plain text, with at most a * at its end, needs no regular expression.
	if !foldCase && !strings.ContainsAny(strings.TrimSuffix(glob, "*"), `*?[\`) {
		prefix, anyEnd := strings.CutSuffix(glob, "*")
		return text == glob || anyEnd && strings.HasPrefix(text, prefix)
	}
	if len(glob) > MaxSize {
		return false
	}
	brackets := bracketFinder{text: glob}
	var b strings.Builder
	for i := 0; i < len(glob); i++ {
		switch c := glob[i]; {
		case c == '*':
			b.WriteString(".*")
		case c == '?':
			b.WriteByte('.')
		case c == '[' && brackets.end(i) > 0:
			end := brackets.end(i)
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

// bracketFinder finds the ends of a pattern's bracket expressions, from left to right.
type bracketFinder struct {
	text     string
	unclosed bool // one had no end, so the later ones need not be read to the end too
}

// end returns the index of the ] that closes the [ at start, or -1.
func (f *bracketFinder) end(start int) int {
	const longestClass = len("[:xdigit:]")
	s := f.text
	i := start + 1
	if i < len(s) && (s[i] == '^' || s[i] == '!') {
		i++
	}
	first := i // a ] here is a member, not the end
	for ; i < len(s) && !f.unclosed; i++ {
		if strings.HasPrefix(s[i:], "[:") {
			if n := strings.Index(s[i:min(i+longestClass, len(s))], ":]"); n > 0 {
				i += n + 1
			}
		} else if s[i] == ']' && i > first {
			return i
		}
	}
	f.unclosed = true
	return -1
}

// Regexp compiles an extended regular expression. Back-references are not supported,
// which keeps matching linear in time.
func Regexp(expr string, foldCase bool) (*Compiled, error) {
	if len(expr) > MaxSize {
		return nil, errTooLarge
	}
	brackets := bracketFinder{text: expr}
	var b strings.Builder
	for i := 0; i < len(expr); i++ {
		switch c := expr[i]; {
		case c == '[' && brackets.end(i) > 0:
			// A backslash is an ordinary character between brackets.
			end := brackets.end(i)
			b.WriteString(strings.ReplaceAll(expr[i:end+1], `\`, `\\`))
			i = end
		case c == '\\' && i+1 < len(expr):
			i++
			if expr[i] == '<' || expr[i] == '>' {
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

// maxCached is how many patterns the cache holds before it starts afresh.
const maxCached = 64

// cache spares a status line from compiling its patterns at each redraw.
var cache struct {
	sync.Mutex
	compiled map[string]*Compiled
}

// compile returns an expression in Go's syntax, set to prefer the longest match as POSIX does.
func compile(expr string, foldCase bool) (*Compiled, error) {
	if foldCase {
		expr = "(?i)" + expr
	}
	cache.Lock()
	defer cache.Unlock()
	if known := cache.compiled[expr]; known != nil {
		return known, nil
	}
	compiled, err := CompileGo(expr)
	if err != nil {
		return nil, err
	}
	compiled.Longest()
	if cache.compiled == nil || len(cache.compiled) >= maxCached {
		cache.compiled = map[string]*Compiled{}
	}
	cache.compiled[expr] = compiled
	return compiled, nil
}

// CompileGo compiles an expression in Go's own syntax, unless it is too large.
func CompileGo(expr string) (*Compiled, error) {
	if len(expr) > 2*MaxSize { // quoting may have doubled it
		return nil, errTooLarge
	}
	tree, err := syntax.Parse(expr, syntax.Perl)
	if err != nil {
		return nil, err
	}
	size := sizeOf(tree)
	if size > MaxSize {
		return nil, errTooLarge
	}
	re, err := regexp.Compile(expr)
	return &Compiled{Regexp: re, Size: size}, err
}

// sizeOf cannot overflow: Go refuses repeats whose product is over 1,000.
func sizeOf(tree *syntax.Regexp) int {
	size := 0
	for _, sub := range tree.Sub {
		size += sizeOf(sub)
	}
	switch tree.Op {
	case syntax.OpLiteral:
		return len(tree.Rune)
	case syntax.OpRepeat:
		return size * max(tree.Min, tree.Max, 1)
	case syntax.OpConcat:
		return size
	default:
		return size + 1
	}
}
