package script

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// MaxWord bounds a word, which variables could otherwise double line by line.
const MaxWord = 16 << 20

type tokenKind uint8

const (
	endOfText tokenKind = iota
	newline             // this and the next three are in the order of punctuation
	semicolon
	openBrace
	closeBrace
	word
	assignment // a word of the form NAME=value
	directive  // %if and its kin
	fault      // text is the message
)

// punctuation has the characters that are tokens by themselves.
const punctuation = "\n;{}"

// noByte is what peek returns at the end of the text.
const noByte = -1

type token struct {
	kind tokenKind
	text string
	line int
}

// lexer divides a text into tokens. It replaces escapes, variables and ~ as it goes, so a word's
// text is final.
type lexer struct {
	src       string
	pos, line int
	env       Env
	condition bool // a format may come next, whose # starts no comment
}

// peek returns the next byte, after passing over line continuations, or noByte.
func (l *lexer) peek() int {
	for strings.HasPrefix(l.src[l.pos:], "\\\n") {
		l.pos += 2
		l.line++
	}
	if l.pos == len(l.src) {
		return -1
	}
	return int(l.src[l.pos])
}

// skipLine stops before the newline.
func (l *lexer) skipLine() {
	for c := l.peek(); c != noByte && c != '\n'; c = l.peek() {
		l.pos++
	}
}

func (l *lexer) skipBlanks() {
	for c := l.peek(); c == ' ' || c == '\t'; c = l.peek() {
		l.pos++
	}
}

func (l *lexer) next() token {
	condition := l.condition
	l.condition = false
	l.skipBlanks()
	c := l.peek()
	t := token{line: l.line}
	switch c {
	case noByte:
		return t
	case '\n', ';', '{', '}':
		l.pos++
		t.kind = newline + tokenKind(strings.IndexByte(punctuation, byte(c)))
		if c == '\n' {
			l.line++
		}
		return t
	case '#':
		if condition && strings.HasPrefix(l.src[l.pos:], "#{") {
			return l.format(t)
		}
		l.skipLine()
		return l.next()
	case '%':
		name := l.src[l.pos:]
		if end := strings.IndexAny(name, " \t\n"); end >= 0 {
			name = name[:end]
		}
		switch name {
		case "%if", "%elif", "%else", "%endif", "%hidden":
			l.pos += len(name)
			l.condition = name == "%if" || name == "%elif"
			return token{directive, name, t.line}
		}
	}
	return l.word(t)
}

// format reads an unquoted #{...} as one word. It must close on its line.
func (l *lexer) format(t token) token {
	start := l.pos
	depth := 0
	for ; l.pos < len(l.src) && l.src[l.pos] != '\n'; l.pos++ {
		if strings.HasPrefix(l.src[l.pos:], "#{") {
			depth++
		} else if l.src[l.pos] == '}' {
			depth--
			if depth == 0 {
				l.pos++
				return token{word, l.src[start:l.pos], t.line}
			}
		}
	}
	return token{fault, "syntax error", t.line}
}

// word reads up to a blank, a semicolon or a closing brace that is outside quotes. A quote left open
// is closed by the end of the text, unless it has run over a line.
func (l *lexer) word(t token) token {
	var b []byte
	quote := 0    // the character that opened the present quote, or 0 outside one
	fresh := true // at the start of the word, or just inside a quote, where ~ is a home folder
	for c := l.peek(); c != noByte && (quote != 0 || !strings.ContainsRune(" \t\n;}", rune(c))); c = l.peek() {
		l.pos++
		problem := ""
		wasFresh := fresh
		fresh = false
		switch {
		case c == quote && c != 0:
			quote = 0
		case c == '\n':
			b = append(b, '\n')
			l.quotedNewline()
		case quote == '\'':
			b = append(b, byte(c))
		case quote == 0 && (c == '\'' || c == '"'):
			quote = c
			fresh = true
		case c == '\\':
			b, problem = l.appendEscape(b)
		case c == '$':
			b, problem = l.appendVariable(b)
		case c == '~' && wasFresh:
			b, problem = l.appendHome(b)
		default:
			b = append(b, byte(c))
		}
		if len(b) > MaxWord {
			problem = "word is too long"
		}
		if problem != "" {
			l.skipLine()
			return token{fault, problem, t.line}
		}
	}
	if quote != 0 && l.line > t.line {
		return token{fault, "missing closing quote", t.line}
	}
	t.kind = word
	t.text = string(b)
	if name, _, ok := strings.Cut(t.text, "="); ok && isName(name) {
		t.kind = assignment
	}
	return t
}

// quotedNewline drops the next line's indentation, and the line if it is a comment.
func (l *lexer) quotedNewline() {
	l.line++
	l.skipBlanks()
	const afterFormatSign = ",#{}:" // before these, a # is part of a format
	if rest := l.src[l.pos:]; len(rest) > 1 && rest[0] == '#' && !strings.ContainsRune(afterFormatSign, rune(rest[1])) {
		l.skipLine()
	}
}

func isName(s string) bool {
	for i := range len(s) {
		if !isNameByte(s[i], i == 0) {
			return false
		}
	}
	return s != ""
}

// appendEscape reads what follows a backslash.
func (l *lexer) appendEscape(b []byte) (_ []byte, problem string) {
	rest := l.src[l.pos:]
	if rest == "" {
		return b, "syntax error"
	}
	c := rest[0]
	switch {
	case c >= '0' && c <= '7':
		n, err := strconv.ParseUint(rest[:min(len(rest), 3)], 8, 8)
		if err != nil || len(rest) < 3 {
			return b, "invalid octal escape"
		}
		l.pos += 3
		return append(b, byte(n)), ""
	case c == 'u' || c == 'U':
		size := 4
		if c == 'U' {
			size = 8
		}
		n, err := strconv.ParseUint(rest[1:min(len(rest), size+1)], 16, 31)
		if err != nil || len(rest) <= size || !utf8.ValidRune(rune(n)) {
			return b, `invalid \` + string(c) + " argument"
		}
		l.pos += size + 1
		return utf8.AppendRune(b, rune(n)), ""
	}
	l.pos++
	if i := strings.IndexByte("abefsvrnt", c); i >= 0 {
		c = "\a\b\x1b\f \v\r\n\t"[i]
	}
	return append(b, c), ""
}

// appendVariable reads what follows a $. Without a name, the $ stands for itself.
func (l *lexer) appendVariable(b []byte) (_ []byte, problem string) {
	if !startsVariable(l.src[l.pos:]) {
		return append(b, '$'), ""
	}
	braced := l.src[l.pos] == '{'
	if braced {
		l.pos++
	}
	start := l.pos
	for l.pos < len(l.src) && isNameByte(l.src[l.pos], false) {
		l.pos++
	}
	name := l.src[start:l.pos]
	if braced {
		if l.peek() != '}' {
			return b, "invalid environment variable"
		}
		l.pos++
	}
	return append(b, l.env.Variable(name)...), ""
}

// appendHome reads the user's name, if any, that follows a ~.
func (l *lexer) appendHome(b []byte) (_ []byte, problem string) {
	start := l.pos
	for l.pos < len(l.src) && !strings.ContainsRune("/ \t\n\"'", rune(l.src[l.pos])) {
		l.pos++
	}
	home, ok := l.env.Home(l.src[start:l.pos])
	if !ok {
		return b, "syntax error"
	}
	return append(b, home...), ""
}

func startsVariable(s string) bool { return s != "" && (s[0] == '{' || isNameByte(s[0], true)) }

func isNameByte(c byte, first bool) bool {
	letter := c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z'
	digit := c >= '0' && c <= '9'
	return c == '_' || letter || digit && !first
}
