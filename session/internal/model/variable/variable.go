package variable

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
)

// Needs is what a variable cannot do without.
type Needs uint8

// What variables need.
const (
	Nothing Needs = iota
	AClient
	ASession
	AGroup
	AWindow
	APane
	CopyMode
	ABuffer
	AMouse
	ALoop
	AnOption
	AnEnviron
	ACommand // only certain commands and hooks set it
)

// Variable describes a format variable.
type Variable struct {
	Name, Help string
	Needs      Needs
	// get is called only for a scope that has what it Needs. It is nil for ACommand.
	get func(*Scope) format.Value
}

// All returns every variable, by name.
func All() []Variable {
	all := slices.Concat(
		serverVariables[:], clientVariables[:], sessionVariables[:], windowVariables[:], paneVariables[:],
		stateVariables[:], bufferVariables[:], copyModeVariables[:], mouseVariables[:], commandVariables[:],
		loopVariables[:], optionVariables[:], screenVariables[:], placeVariables[:],
	)
	slices.SortFunc(all, func(a, b Variable) int { return strings.Compare(a.Name, b.Name) })
	return all
}

// byName is built on first use, by the model's goroutine.
var byName map[string]Variable

func named(name string) (Variable, bool) {
	if byName == nil {
		byName = map[string]Variable{}
		for _, v := range All() {
			byName[v.Name] = v
		}
	}
	v, ok := byName[name]
	return v, ok
}
