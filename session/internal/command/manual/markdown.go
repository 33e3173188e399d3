package manual

import (
	"fmt"
	"strings"
)

func page(title, lead string) *strings.Builder {
	b := new(strings.Builder)
	fmt.Fprintf(b, "<!-- %s -->\n# %s\n\n%s\n", generated, title, lead)
	return b
}

func code(text string) string {
	if strings.Contains(text, "`") {
		return "`` " + text + " ``"
	}
	return "`" + text + "`"
}

func prose(text string) string { return strings.NewReplacer("<", `\<`, "*", `\*`).Replace(text) }

func table(b *strings.Builder, title string, headings ...string) {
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
