package script

import "strings"

// MaxDepth is how deep braces and %if may nest.
const MaxDepth = 100

// Env is what parsing needs from the server.
type Env interface {
	Variable(name string) string
	Assign(name, value string, hidden bool)
	// Home returns a user's home folder; with "", this user's.
	Home(user string) (string, bool)
	// Condition expands a format and reports whether it is true.
	Condition(format string) bool
	// Pause is called between lines, for a long text not to hold up the server. It reports whether
	// the rest is still wanted.
	Pause() (goOn bool)
}

// Parse returns the lines of text that are sound, and what is wrong with the others.
func Parse(text string, env Env) (Script, []Error) {
	p := parser{lexer: lexer{src: text, line: 1, env: env}, active: true}
	p.advance()
	return p.lines(), p.errors
}

// parser reads one token ahead. It makes assignments and tests conditions as it meets them, so
// later words see their effect.
type parser struct {
	lexer
	tok    token // the next one to be used
	errors []Error
	active bool          // no enclosing %if is false
	ifs    []conditional // open in the present block
	depth  int           // of braces
}

// conditional is an %if whose %endif has not come.
type conditional struct {
	line        int
	outerActive bool // what the parser's active was outside it
	taken       bool // one of its branches has been active
	hasElse     bool
}

func (p *parser) advance() { p.tok = p.next() }

func (p *parser) fail(line int, message string) { p.errors = append(p.errors, Error{line, message}) }

// lines parses up to the end of the text, or inside braces, up to the closing one.
func (p *parser) lines() Script {
	var script Script
	var line Line
	outerIfs := p.ifs
	outerActive := p.active
	errorsBefore := len(p.errors) // a line that adds one is dropped
	p.ifs = nil
	for {
		switch kind := p.tok.kind; {
		case kind == endOfText, kind == newline, kind == closeBrace && p.depth > 0:
			if len(line) > 0 && len(p.errors) == errorsBefore {
				script = append(script, line)
			}
			line = nil
			errorsBefore = len(p.errors)
			if kind == newline {
				wanted := p.env.Pause()
				if !wanted {
					p.src = p.src[:p.pos] // the text ends here
				}
				p.advance()
				continue
			}
			if len(p.ifs) > 0 {
				p.fail(p.ifs[0].line, "%if without %endif")
			}
			p.ifs = outerIfs
			p.active = outerActive
			return script
		case kind == semicolon:
			// Commands that were on two lines are printed with two semicolons between.
			p.advance()
			if p.tok.kind == semicolon {
				p.tok.kind = newline
			}
		case kind == directive:
			p.directive()
		case kind == closeBrace:
			p.fail(p.tok.line, "syntax error")
			p.advance()
		default:
			c := p.command()
			if p.active && len(c.Words) > 0 {
				line = append(line, c)
			}
		}
	}
}

func (p *parser) assign(hidden bool) {
	name, value, _ := strings.Cut(p.tok.text, "=")
	if p.active {
		p.env.Assign(name, value, hidden)
	}
	p.advance()
}

// command reads the words of one command, after an assignment if one comes first.
func (p *parser) command() Command {
	c := Command{Line: p.tok.line}
	if p.tok.kind == assignment {
		p.assign(false)
	} else if p.tok.kind == openBrace {
		p.fail(c.Line, "syntax error")
	}
	for ; ; p.advance() {
		switch p.tok.kind {
		case word, assignment:
			c.Words = append(c.Words, Word{Text: p.tok.text})
		case fault:
			p.fail(p.tok.line, p.tok.text)
		case openBrace:
			c.Words = append(c.Words, Word{Block: p.block(), IsBlock: true})
		default:
			return c
		}
	}
}

// block reads from an opening brace, and leaves the closing one as the next token.
func (p *parser) block() Script {
	line := p.tok.line
	p.depth++
	if p.depth > MaxDepth {
		p.fail(line, "braces are nested too deeply")
		p.pos = len(p.src)
	}
	p.advance()
	script := p.lines()
	p.depth--
	if p.tok.kind != closeBrace && p.depth == 0 { // only the outermost reports a missing brace
		p.fail(line, "syntax error")
	}
	return script
}

func (p *parser) directive() {
	name := p.tok.text
	line := p.tok.line
	p.advance()
	if name == "%hidden" && p.tok.kind == assignment {
		p.assign(true)
		return
	}
	if name == "%if" && len(p.ifs) < MaxDepth {
		p.ifs = append(p.ifs, conditional{line: line, outerActive: p.active})
	} else if name == "%if" {
		p.fail(line, "%if is nested too deeply")
	} else if name == "%hidden" || len(p.ifs) == 0 {
		p.fail(line, "syntax error")
		return
	}
	open := &p.ifs[len(p.ifs)-1]
	if name == "%endif" {
		p.active = open.outerActive
		p.ifs = p.ifs[:len(p.ifs)-1]
		return
	}
	p.active = open.outerActive && !open.taken
	lacksCondition := name != "%else" && p.tok.kind != word && p.tok.kind != assignment
	switch {
	case open.hasElse, lacksCondition:
		p.fail(line, "syntax error")
		p.active = false
	case name == "%else":
		open.hasElse = true
	default:
		p.active = p.active && p.env.Condition(p.tok.text)
		p.advance()
	}
	open.taken = open.taken || p.active
}
