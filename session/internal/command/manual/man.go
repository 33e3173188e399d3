package manual

import (
	"fmt"
	"strings"

	"github.com/belay/belay/session/internal/command"
	"github.com/belay/belay/session/internal/model/variable"
)

// roff returns text that troff prints as it is.
func roff(text string) string {
	return `\&` + strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`, "\n", "\n\\&").Replace(text)
}

func manPage() string {
	var b strings.Builder
	section := func(title, lead string) { fmt.Fprintf(&b, ".SH %s\n%s\n", strings.ToUpper(title), roff(lead)) }
	entry := func(name, text string) { fmt.Fprintf(&b, ".TP\n\\fB%s\\fR\n%s\n", roff(name), roff(text)) }
	fmt.Fprintf(&b, ".\\\" %s\n.TH BELAY 1\n.ad l\n.nh\n.SH NAME\nbelay \\- terminal sessions whose jobs outlive their server\n", generated)
	section("Synopsis", "belay [-2CluNV] [-c shell-command] [-f file] [-L socket-name] [-S socket-path] [-T features] [command [flags]]")
	fmt.Fprintf(&b, ".SH DESCRIPTION\n.nf\n%s\n.fi\n", roff(strings.TrimSpace(overview)))
	section("Keys", "Each follows the prefix, C-b.")
	for _, row := range bindings("prefix") {
		entry(row[0], row[1])
	}
	section("Commands", targets)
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
		entry(row[0], row[1])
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
