package manual

import (
	"fmt"
	"strings"
)

// newPage starts a Markdown page, with its first paragraph.
func newPage(title, lead string) *strings.Builder {
	b := new(strings.Builder)
	fmt.Fprintf(b, "<!-- %s -->\n# %s\n\n%s\n", generatedNotice, title, lead)
	return b
}

// codeSpan returns text as Markdown code. Text with a backquote needs a longer fence.
func codeSpan(text string) string {
	if strings.Contains(text, "`") {
		return "`` " + text + " ``"
	}
	return "`" + text + "`"
}

func escapeProse(text string) string { return strings.NewReplacer("<", `\<`, "*", `\*`).Replace(text) }

func startTable(b *strings.Builder, title string, headings ...string) {
	b.WriteString("\n## " + title + "\n\n")
	tableRow(b, headings...)
	b.WriteString(strings.Repeat("|---", len(headings)) + "|\n")
}

func tableRow(b *strings.Builder, cells ...string) {
	for _, c := range cells {
		b.WriteString("| " + strings.ReplaceAll(c, "|", `\|`) + " ")
	}
	b.WriteString("|\n")
}
