package manual

import (
	"fmt"
	"strings"

	"github.com/belay/belay/session/internal/command"
	"github.com/belay/belay/session/internal/model/variable"
)

// roffText returns text that troff prints as it is.
func roffText(text string) string {
	// \& starts each line, so that none is read as a request.
	escaper := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`, "\n", "\n\\&")
	return `\&` + escaper.Replace(text)
}

func manPage() string {
	var b strings.Builder
	section := func(title, lead string) { fmt.Fprintf(&b, ".SH %s\n%s\n", strings.ToUpper(title), roffText(lead)) }
	entry := func(name, text string) { fmt.Fprintf(&b, ".TP\n\\fB%s\\fR\n%s\n", roffText(name), roffText(text)) }
	fmt.Fprintf(&b, ".\\\" %s\n.TH BELAY 1\n.ad l\n.nh\n", generatedNotice)
	b.WriteString(".SH NAME\nbelay \\- terminal sessions whose jobs outlive their server\n")
	section("Synopsis", "belay [-2CluNV] [-c shell-command] [-f file] [-H hosts [--install]] [-L socket-name] [-S socket-path] [-T features] [command [flags]]")
	fmt.Fprintf(&b, ".SH DESCRIPTION\n.nf\n%s\n.fi\n", roffText(strings.TrimSpace(overview)))
	section("Keys", "Each follows the prefix, C-b.")
	for _, row := range defaultKeyRows("prefix") {
		entry(row.key, row.action)
	}
	section("Commands", targetsLead)
	for _, c := range command.All() {
		entry(strings.TrimSpace(c.Name+" "+c.Usage()), c.Summary+" Example: "+example(c))
		b.WriteString(".RS\n")
		for _, f := range c.Flags {
			entry(f.String(), flagHelp(f))
		}
		b.WriteString(".RE\n")
	}
	section("Options", optionsLead)
	for _, g := range optionGroups() {
		b.WriteString(".SS " + g.title + "\n")
		for _, d := range g.defs {
			entry(strings.TrimSpace(d.Name+" "+shortDefault(d)), "("+optionValues(d)+") "+optionHelp(d))
		}
	}
	section("Formats", "Many flags and options take a format: text in which these are replaced.")
	for _, row := range formatSyntax {
		entry(row.form, row.meaning)
	}
	for _, v := range variable.All() {
		entry(v.Name, v.Help)
	}
	section("Files", "BELAY_TMPDIR, XDG_CONFIG_HOME and XDG_STATE_HOME move these.")
	entry("~/.config/belay/belay.conf, ~/.belay.conf", "The config. With neither, tmux's is read.")
	entry("/tmp/belay-UID/default", "The socket.")
	entry("~/.local/state/belay", "Saved sessions, and the log.")
	return b.String()
}
