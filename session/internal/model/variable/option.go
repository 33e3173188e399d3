package variable

import (
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/option"
)

// OptionEntry is a line of show-options: an option, or an item of one.
type OptionEntry struct {
	Def *option.Def
	option.Item
	Empty     bool // it is an array without items
	Inherited bool
	ValueOnly bool // -v was given
}

// EntriesOf returns the lines for a value.
func EntriesOf(d *option.Def, v option.Value) (entries []OptionEntry) {
	for _, item := range v.Items {
		entries = append(entries, OptionEntry{Def: d, Item: item})
	}
	if len(entries) == 0 {
		entries = append(entries, OptionEntry{Def: d, Item: option.Item{Subscript: option.Whole, Text: v.Text}, Empty: d.Array})
	}
	return entries
}

var optionVariables = [...]Variable{
	{"option_name", "In a loop over options, or show-options -F, the option's name.", AnOption, func(s *Scope) format.Value { return Text(s.Option.Def.Name) }},
	{"option_value", "Its value.", AnOption, func(s *Scope) format.Value { return Text(s.Option.Text) }},
	{"option_array_key", "The index or name of an array's item.", AnOption, func(s *Scope) format.Value { return Text(s.Option.Subscript.String()) }},
	{"option_has_array_key", "Whether it has one.", AnOption, func(s *Scope) format.Value { return format.Flag(s.Option.Subscript != option.Whole) }},
	{"option_has_value", "0 for an empty array.", AnOption, func(s *Scope) format.Value { return format.Flag(!s.Option.Empty) }},
	{"option_is_array", "Whether it is an array.", AnOption, func(s *Scope) format.Value { return format.Flag(s.Option.Def.Array) }},
	{"option_is_hook", "Whether it is a hook.", AnOption, func(s *Scope) format.Value { return format.Flag(s.Option.Def.Kind == option.Hook) }},
	{"option_is_parent", "Whether it is inherited.", AnOption, func(s *Scope) format.Value { return format.Flag(s.Option.Inherited) }},
	{"option_is_string", "Whether it is text or a style.", AnOption, func(s *Scope) format.Value { return format.Flag(s.Option.Def.IsText()) }},
	{"option_is_user", "Whether its name starts with @.", AnOption, func(s *Scope) format.Value { return format.Flag(s.Option.Def.IsUser()) }},
	{"option_value_only", "Whether show-options was given -v.", AnOption, func(s *Scope) format.Value { return format.Flag(s.Option.ValueOnly) }},
}
