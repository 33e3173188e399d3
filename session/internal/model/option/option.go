// Package option is the table of options and hooks, and the sets of values that
// sessions, windows and panes inherit from each other.
package option

// Scope is what an option belongs to. A Pane option can be set on a window too.
type Scope uint8

// The scopes.
const (
	Server Scope = iota
	Session
	Window
	Pane
)

func (s Scope) String() string { return [...]string{"server", "session", "window", "pane"}[s] }

// Kind is the type of an option's value.
type Kind uint8

// The kinds.
const (
	String Kind = iota
	Number
	Flag
	Choice
	Key
	Colour
	Style
	Hook
	Commands
)

func (k Kind) String() string {
	return [...]string{"text", "number", "on or off", "choice", "key", "colour", "style", "commands", "commands"}[k]
}

// Origin says who has an option.
type Origin uint8

// The origins.
const (
	Tmux      Origin = iota // tmux 3.3a
	Newer                   // later versions of tmux
	Latest                  // likewise, but belay had others first, whose prefixes stay unique
	BelayOnly               // belay
)

// Def describes an option.
type Def struct {
	Name      string
	Scope     Scope
	Kind      Kind
	Array     bool   // it holds numbered items, each of the Kind
	Separator string // divides a value into an array's items; by default a space or a comma
	Min, Max  int    // of a Number; a Max of zero is 2³¹-1
	Choices   string // divided by spaces
	Default   string // an array's items are lines
	Origin    Origin
	NoEffect  bool // it is stored, for configs' sake, and changes nothing
	Help      string
}

// Def returns the option's description.
func (id ID) Def() *Def { return &table[id] }

func (id ID) String() string { return table[id].Name }

// IsUser reports whether the option is one that a user made up.
func (d *Def) IsUser() bool { return d.Name[0] == '@' }

// IsText reports whether the option's value is quoted where it is shown.
func (d *Def) IsText() bool { return d.Kind == String || d.Kind == Style }
