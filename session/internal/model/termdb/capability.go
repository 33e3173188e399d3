package termdb

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xo/terminfo"

	"github.com/belay/belay/session/internal/lang/script"
)

// Values as `tmux info` writes them.
const (
	flagTrue          = "(flag) true"
	missingCapability = "[missing]"
)

// featureCapabilities are the capabilities that tmux has for a feature. One with no sequence is a flag.
var featureCapabilities = [...]struct{ feature, name, sequence string }{
	{"RGB", "RGB", ""}, {"RGB", "Tc", ""},
	{"RGB", "setrgbf", "\x1b[38;2;%p1%d;%p2%d;%p3%dm"}, {"RGB", "setrgbb", "\x1b[48;2;%p1%d;%p2%d;%p3%dm"},
	{"usstyle", "Smulx", "\x1b[4:%p1%dm"}, {"usstyle", "Setulc", "\x1b[58:2::%p1%{65536}%/%d:%p1%{256}%/%{255}%&%d:%p1%{255}%&%dm"},
	{"cstyle", "Ss", "\x1b[%p1%d q"}, {"cstyle", "Se", "\x1b[0 q"},
	{"ccolour", "Cs", "\x1b]12;%p1%s\a"}, {"ccolour", "Cr", "\x1b]112\a"},
	{"clipboard", "Ms", "\x1b]52;%p1%s;%p2%s\a"}, {"sync", "Sync", "\x1b[?2026%?%p1%{1}%-%tl%eh%;"},
	{"overline", "Smol", "\x1b[53m"}, {"strikethrough", "smxx", "\x1b[9m"}, {"bce", "bce", ""},
	{"focus", "Enfcs", "\x1b[?1004h"}, {"focus", "Dsfcs", "\x1b[?1004l"},
	{"extkeys", "Eneks", "\x1b[>4;2m"}, {"extkeys", "Dseks", "\x1b[>4m"},
	{"title", "tsl", "\x1b]0;"}, {"title", "fsl", "\a"}, {"osc7", "Swd", "\x1b]7;"},
}

func stringCapability(sequence string) string { return "(string) " + script.Escape(sequence, "") }

// Capabilities lists what the terminal can do, in the form of `tmux info`: its
// terminfo entry, with what belay has learned or been told since. It reads the file.
func (d Description) Capabilities() (lines []string) {
	all := d.capabilities()
	alphabetical := func(a, b string) int { return strings.Compare(strings.ToLower(a)+" "+a, strings.ToLower(b)+" "+b) }
	for i, name := range slices.SortedFunc(maps.Keys(all), alphabetical) {
		lines = append(lines, fmt.Sprintf("%4d: %s: %s", i, script.Escape(name, ""), all[name]))
	}
	return lines
}

// CapabilityNames returns those that it has. It reads the file too.
func (d Description) CapabilityNames() []string {
	all := d.capabilities()
	maps.DeleteFunc(all, func(_, value string) bool { return value == missingCapability })
	return slices.AppendSeq([]string{}, maps.Keys(all))
}

func (d Description) capabilities() map[string]string {
	all := describedCapabilities(d.Term)
	for _, field := range d.overrides {
		name, value, valued := strings.Cut(field, "=")
		if removed, ok := strings.CutSuffix(name, "@"); ok {
			all[removed] = missingCapability
		} else if _, err := strconv.Atoi(value); err == nil {
			all[name] = "(number) " + value
		} else if valued {
			all[name] = stringCapability(strings.ReplaceAll(value, `\E`, "\x1b"))
		} else if name != "" {
			all[name] = flagTrue
		}
	}
	for _, known := range featureCapabilities {
		switch {
		case !d.Has(known.feature):
			all[known.name] = missingCapability
		case known.sequence == "":
			all[known.name] = flagTrue
		default:
			all[known.name] = stringCapability(known.sequence)
		}
	}
	return all
}

// describedCapabilities returns nothing for a terminal that terminfo does not know.
func describedCapabilities(term string) map[string]string {
	all := map[string]string{}
	entry, err := terminfo.Load(term)
	if err != nil {
		return all
	}
	for _, flags := range []map[string]bool{entry.BoolCapsShort(), entry.ExtBoolCapsShort()} {
		for name, on := range flags {
			if on {
				all[name] = flagTrue
			}
		}
	}
	for _, numbers := range []map[string]int{entry.NumCapsShort(), entry.ExtNumCapsShort()} {
		for name, n := range numbers {
			if n >= 0 {
				all[name] = "(number) " + strconv.Itoa(n)
			}
		}
	}
	for _, sequences := range []map[string][]byte{entry.StringCapsShort(), entry.ExtStringCapsShort()} {
		for name, sequence := range sequences {
			if len(sequence) > 0 {
				all[name] = stringCapability(string(sequence))
			}
		}
	}
	return all
}
