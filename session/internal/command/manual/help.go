// Package manual writes help, the man page and the reference from the tables of
// commands, options and variables.
package manual

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/belay/belay/session/internal/command"
	"github.com/belay/belay/session/internal/engine"
)

const overview = `belay keeps shells and jobs running while you are away.

  belay                          open a session; C-b d leaves it running
  belay attach [-t NAME]         come back to it; belay ls lists the sessions
  belay new -d -s NAME           start one in the background
  belay kill-session -t NAME     end one; kill-server ends them all
  belay ssh HOST [NAME]          work on another machine; it reconnects

  belay job [-s NAME] COMMAND    run a long job; its output and status are kept
  belay jobs                     what is running, what needs you, what has ended
  belay logs -t NAME [-f]        print a job's output, or follow it

  belay exec -t NAME 'COMMAND'   run it in that shell; get its output and status
  belay wait-pane --text REGEXP  wait for output; also --idle, --state, --exit
  belay up [FILE]                build a session from a tmuxp file
  belay restore                  bring sessions back after a reboot
  belay restart-server           upgrade the server; every job runs on
  belay help COMMAND             explain one; also: help commands, help keys
  belay doctor                   check the set-up

Inside, press C-b (Ctrl and b) and wait to see the keys. C-b ? searches them.
tmux's commands, keys and config work as they are.
Before the command:  -H HOSTS  run it there  -L NAME or -S PATH  another server
  -f FILE  a config file    -C  control mode    -u  force UTF-8  -V  the version
`

const keyNames = "C- is Ctrl, M- is Alt and S- is Shift. PPage and NPage are Page Up and Page Down, and DC is Delete."

// pageWidth is the columns that help is wrapped to.
const pageWidth = 80

// The columns where text starts, beside each kind of label.
const (
	keyIndent     = 9
	commandIndent = 22
	flagIndent    = 24
	usageIndent   = len("usage: ")
)

// Help returns the help of a command, the list of "commands" or "keys", or for "", the overview.
func Help(name string) (string, error) {
	var b strings.Builder
	switch name {
	case "":
		return overview, nil
	case "keys":
		b.WriteString("Press C-b (Ctrl and b), let go, and then one of these.\n" + wrap(keyNames, pageWidth) + "\n\n")
		for _, row := range defaultKeyRows("prefix") {
			b.WriteString(hangingIndent(row.key, row.action, keyIndent))
		}
		return b.String(), nil
	case "commands":
		for _, c := range command.All() {
			b.WriteString(hangingIndent(c.Name, c.Summary, commandIndent))
		}
		return b.String(), nil
	}
	c, err := command.All().Find(name)
	if err != nil {
		return "", err
	}
	usage := strings.TrimSpace("belay " + c.Name + " " + c.Usage())
	fmt.Fprintf(&b, "%s\n%s\n", hangingIndent("usage:", usage, usageIndent), wrap(c.Summary, pageWidth))
	if c.Alias != "" {
		fmt.Fprintf(&b, "Short name: %s\n", c.Alias)
	}
	if len(c.Flags) > 0 {
		b.WriteString("\n")
	}
	for _, f := range c.Flags {
		b.WriteString(hangingIndent("  "+f.String(), flagHelp(f), flagIndent))
	}
	fmt.Fprintf(&b, "\nExample: %s\n", example(c))
	return b.String(), nil
}

func flagHelp(f engine.Flag) string {
	if f.Help == "" {
		return "Accepted, but has no effect."
	}
	return f.Help
}

func example(c *engine.Command) string {
	return strings.TrimSpace("belay " + c.Name + " " + c.Example)
}

// wrap breaks text at spaces only, so that flags and names stay whole.
func wrap(text string, width int) string {
	const hyphen = "\u2011" // a non-breaking one, which stands in meanwhile
	return strings.ReplaceAll(ansi.Wordwrap(strings.ReplaceAll(text, "-", hyphen), width, ""), hyphen, "-")
}

// hangingIndent returns text wrapped beside a label.
func hangingIndent(label, text string, indent int) string {
	margin := "\n" + strings.Repeat(" ", indent)
	if len(label) >= indent {
		label += margin
	}
	return fmt.Sprintf("%-*s%s\n", indent, label, strings.ReplaceAll(wrap(text, pageWidth-indent), "\n", margin))
}
