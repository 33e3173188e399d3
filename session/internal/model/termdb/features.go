package termdb

import (
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/option"
)

// Description is one terminal, as it has said and as the options say.
type Description struct {
	Term     string
	Features []string // sorted, each once
	// overrides are the fields of terminal-overrides that apply to it.
	overrides []string
}

// featureOfCapability maps terminfo capabilities to the features that they stand for.
var featureOfCapability = [...]struct{ capability, feature string }{
	{"Tc", "RGB"}, {"RGB", "RGB"}, {"setrgbf", "RGB"}, {"Smulx", "usstyle"}, {"Setulc", "usstyle"}, {"Ss", "cstyle"}, {"Cs", "ccolour"},
	{"Ms", "clipboard"}, {"Sync", "sync"}, {"Smol", "overline"}, {"smxx", "strikethrough"}, {"bce", "bce"}, {"colors", "256"},
}

// Describe adds what the server's options say of a terminal to the features that it has itself.
func Describe(term string, own []string, options *option.Set) Description {
	d := Description{Term: term, overrides: fieldsFor(term, options.Items(option.TerminalOverrides))}
	d.Features = slices.Concat(own, fieldsFor(term, options.Items(option.TerminalFeatures)))
	for _, field := range d.overrides {
		d.override(field)
	}
	slices.Sort(d.Features)
	d.Features = slices.Compact(d.Features)
	return d
}

// override applies one field of terminal-overrides: name or name=value gives a feature, and name@ takes it away.
func (d *Description) override(field string) {
	name, value, _ := strings.Cut(field, "=")
	name, removed := strings.CutSuffix(name, "@")
	count, _ := strconv.Atoi(value)
	for _, known := range featureOfCapability {
		if known.capability != name {
			continue
		}
		d.Features = slices.DeleteFunc(d.Features, func(feature string) bool { return feature == known.feature })
		if !removed && (name != "colors" || count >= 256) {
			d.Features = append(d.Features, known.feature)
		}
	}
}

// Has reports whether the terminal has a feature.
func (d Description) Has(feature string) bool { return slices.Contains(d.Features, feature) }

// fieldsFor returns the fields of those entries whose pattern matches a TERM.
func fieldsFor(term string, entries []option.Item) (all []string) {
	for _, entry := range entries {
		// Two colons stand for one that divides nothing.
		fields := strings.Split(strings.ReplaceAll(entry.Text, "::", "\x00"), ":")
		if !pattern.Glob(fields[0], term, false) {
			continue
		}
		for _, field := range fields[1:] {
			all = append(all, strings.ReplaceAll(field, "\x00", ":"))
		}
	}
	return all
}
