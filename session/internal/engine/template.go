package engine

import (
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
)

// FillTemplate returns a template with %1 to %9, and each %% in turn, replaced by answers. In braces
// or in quotes, an answer stays text; bare in a string, it is parsed, as a command prompt needs.
func (t *Task) FillTemplate(template Arg, answers ...string) (List, error) {
	if template.IsBlock {
		return template.Block.mapText(func(word string) string { return substitute(word, answers, false) }), nil
	}
	return t.Engine.Parse(substitute(template.Text, answers, true), t.Context)
}

// substitute puts answers into a template. Each %% takes the next one. A further % after a mark
// asks for the answer to be quoted. Nothing is quoted unless the result is to be parsed.
func substitute(template string, answers []string, parsed bool) string {
	var b strings.Builder
	var quote byte // the one that is open, or 0
	used := 0      // how many %% there have been
	for i := 0; i < len(template); i++ {
		c := template[i]
		answer := -1 // the index of the one that a mark here stands for
		if rest := template[i+1:]; c == '%' && strings.HasPrefix(rest, "%") {
			answer = used
			used++
		} else if c == '%' && rest != "" {
			answer, _ = strconv.Atoi(rest[:1])
			answer--
		}
		if answer < 0 || answer >= len(answers) {
			b.WriteByte(c)
			if c == '\\' && quote != '\'' && i+1 < len(template) && template[i+1] != '%' {
				i++
				b.WriteByte(template[i])
			} else if c == quote {
				quote = 0
			} else if quote == 0 && (c == '"' || c == '\'') {
				quote = c
			}
			continue
		}
		i++
		escaped := strings.HasPrefix(template[i+1:], "%")
		if escaped {
			i++
		}
		switch {
		case !parsed || quote == 0 && !escaped:
			b.WriteString(answers[answer])
		case quote == 0:
			b.WriteString(script.Quote(answers[answer]))
		default:
			// Close the open quote, give the answer in double quotes, and open it again.
			b.WriteString(string(quote) + `"` + script.Escape(answers[answer], `"$\~`) + `"` + string(quote))
		}
	}
	return b.String()
}

// RunTemplate runs the first argument, or else a default, with answers filled in.
func (c *Call) RunTemplate(byDefault string, answers ...string) error {
	template := Arg{Text: byDefault}
	if len(c.Words) > 0 {
		template = c.Words[0]
	}
	list, err := c.FillTemplate(template, answers...)
	if err != nil {
		return err
	}
	return c.RunNested(list)
}

// ExpandCommands expands formats in an argument that is commands.
func (c *Call) ExpandCommands(a Arg) Arg {
	scope := c.ScopeOf(c.To)
	a.Text = c.ExpandIn(scope, a.Text, 0)
	a.Block = a.Block.mapText(func(word string) string { return c.ExpandIn(scope, word, format.AsWord) })
	return a
}
