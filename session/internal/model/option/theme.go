package option

import "strings"

// themeOptions are accepted so that a config for tmux 3.8 loads.
func themeOptions() []*Def {
	all := []*Def{{
		Name: "theme", Scope: Server, Kind: Choice, Choices: "detect terminal light dark", Default: "terminal", Origin: Latest, NoEffect: true,
		Help: "Colours such as themered are always the terminal's own.",
	}}
	for _, theme := range []string{"dark", "light"} {
		for colour := range strings.FieldsSeq("black white light-grey dark-grey green yellow red blue cyan magenta") {
			all = append(all, &Def{Name: theme + "-theme-" + colour, Scope: Server, Kind: String, Origin: Latest, NoEffect: true})
		}
	}
	return all
}
