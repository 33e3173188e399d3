package mux

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/copymode"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/pipe"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/record"
	"github.com/belay/belay/session/internal/sys/limit"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/picture"
	"github.com/belay/belay/session/internal/term/vt"
)

// PaneData is a pane, less its screen.
type PaneData struct {
	ID            int
	PID           int // zero in a pane that runs nothing
	TTY           string
	Args          []string // what it was started with; none for the shell
	Shell, Dir    string
	Term          string
	Nonce         string       // in the prompt marks of belay's own shell hooks
	Hooked        bool         // its first process is nothing but a shell, with those hooks or not
	AgentLink     string       // the name of the link that its SSH_AUTH_SOCK is, if it is one of ours
	Env           Environment  // what it was given over the session's
	Waiting       Foreground   // what restore has left at its prompt
	WaitingLine   string       // the line that had started that job, if it is known
	Typed         TypedLine    // of the last job seen in the foreground
	Exit          *keeper.Exit // nil until its process has ended
	Started, Died time.Time
	HistoryLimit  int
	ForDialog     bool       // it is empty, and closes with a dialog; that ends with the server
	InputOff      bool       // what is typed into it is dropped
	Clock         bool       // it is in clock mode
	Search        string     // what copy mode last searched for
	Pipe          *pipe.Ways // nil without pipe-pane; the pointer tells one pipe from the next
	Options       option.Set
	JobName       string // of the kept job that it runs, if it does
	State         State
	Marks         CommandMarks
	Float         FloatTraits
}

// Pane is a terminal in a window.
type Pane struct {
	PaneData
	Window  *Window
	Area    cell.Rect // of its text, in its window; Terminal has this size after Settle
	Box     cell.Rect // Area, with the columns that a scrollbar takes
	Printed time.Time // when its program last did
	// LastFloated is where it floated before it was tiled, or empty.
	LastFloated cell.Rect
	Terminal    *terminal.Terminal
	PTY         *pty.Terminal  // nil once the terminal is hung up
	Copy        *copymode.Mode // nil outside copy mode
	// Nested is the shell behind a gateway that exec last reached.
	Nested NestedShell
	// AshBlank is where exec last left a blank entry in the history of a busybox shell.
	AshBlank EntryPlace
	// Staged is what restore has left at the prompt in place of a line that cannot be typed.
	Staged StagedLine

	m              *Model
	gone           bool
	activatedAt    int   // the model's activations when it last became the active pane
	toldSize       Size  // as of its last PaneResized
	cameFrom       *Link // where it was, until PaneMoved has told of that
	scrollbarTimer Timer // runs while one that hides itself shows
	// ClosesWithMode says that it is killed when its mode ends.
	ClosesWithMode bool
	// Reported is the colours that a control client has given for it.
	Reported       cell.Style
	typists        []*Turn // the first may type
	watchers       []*Watcher
	historyReaders int // see KeepHistory
	syncTimeout    Timer
	syncUpdates    int // how many synchronized updates it has been seen to begin
	passthrough    pendingPassthrough
	// SyncExpired says that the program has held back its screen for too long.
	SyncExpired bool
	foreground  Foreground // as of the last refreshForeground
	// launched stands in for that until the process has been seen. It has no command line while it execs.
	launched       Foreground
	copiedAt       time.Time // when copy mode took its snapshot
	copiedRowsGone int
	scrollTimes    []scrollTime
	// PipePID is that of pipe-pane's command, if this server started it.
	PipePID     int
	followTimer Timer
	viewed      string // what View shows
	clears      int    // how often Cleared has been called
	// endedJob is the job that last ended with no key typed.
	endedJob     Foreground
	endedJobAt   time.Time
	copyToResume *record.CopyPlace // between Load and Reconnect

	// What its State comes from, and calls for.
	quiet        quietFindings
	quietTimer   Timer
	looks        int         // since it was last not quiet
	unmarkedJob  bool        // a shell without marks has a job in the foreground
	lastPrompt   string      // the last line that looked like one, with nothing typed
	namedJob     int         // the PID of the job that State names
	linesSeen    int         // how many had been entered when a command last began or ended
	inherited    Environment // as in its Spawn, for a respawn
	called       bool        // for its present state
	callOwed     bool
	callPause    Timer // runs after a call for the user
	exitRecorded bool  // its job's end is on the disk
}

// NestedShell is a shell that the kernel here knows nothing of.
type NestedShell struct {
	Gateway int // the process group that relays to it
	PID     int // on its own machine
	Entered int // how many lines had been entered into the pane by then
	// Zsh and Busybox say that it is one of those, which each need their own keys.
	Zsh, Busybox bool
}

// EntryPlace is a foreground job, and how many lines had been entered into the pane at some time.
type EntryPlace struct{ Job, Entered int }

// Watcher is told when something happens to a pane: output, input, its exit or its closing.
type Watcher struct{ Changed func() }

// Watch adds a watcher until the returned function is called.
func (p *Pane) Watch(changed func()) (stop func()) {
	w := &Watcher{changed}
	p.watchers = append(p.watchers, w)
	return func() { p.watchers = without(slices.Clone(p.watchers), w) }
}

// WakeWatchers has the watchers look again.
func (p *Pane) WakeWatchers() {
	for _, w := range p.watchers {
		w.Changed()
	}
}

// Ref returns the pane's id as users write it.
func (p *Pane) Ref() string { return "%" + strconv.Itoa(p.ID) }

// Gone reports whether the pane has closed.
func (p *Pane) Gone() bool { return p.gone }

// Flags returns #{pane_flags}.
func (p *Pane) Flags() string {
	w := p.Window
	return flagLetters("*-ZFAO", p == w.Active, p == w.Last, p == w.ZoomedPane(), p.ShowsFloating(), p.Float.OverZoom, p.Float.Modal)
}

// flagLetters returns those letters whose flag is set.
func flagLetters(letters string, set ...bool) string {
	var flags []byte
	for i, on := range set {
		if on {
			flags = append(flags, letters[i])
		}
	}
	return string(flags)
}

// Dead reports whether the pane has no running program.
func (p *Pane) Dead() bool { return p.Exit != nil }

// stateFile returns the keeper's name for the file that holds the pane's screen and history.
func (p *Pane) stateFile() string { return keeper.PaneFilePrefix + strconv.Itoa(p.ID) }

// StartCommand returns Args as #{pane_start_command} shows them.
func (p *Pane) StartCommand() string {
	quoted := make([]string, len(p.Args))
	for i, arg := range p.Args {
		quoted[i] = script.Quote(arg)
	}
	return strings.Join(quoted, " ")
}

func (p *Pane) startName() string { return CommandName(cmp.Or(p.StartCommand(), p.Shell)) }

// TextVersion differs whenever a pane's text may.
type TextVersion struct {
	output time.Time
	clears int
}

// TextVersion returns the present one.
func (p *Pane) TextVersion() TextVersion { return TextVersion{p.Terminal.LastOutput(), p.clears} }

// KeepHistory keeps a snapshot readable, even if the pane closes, until release is called.
func (p *Pane) KeepHistory() (release func()) {
	p.historyReaders++
	return func() {
		p.historyReaders--
		if p.historyReaders == 0 && p.gone {
			p.m.dropLater(p.stateFile())
		}
	}
}

// ClearHistory forgets the pane's history.
func (p *Pane) ClearHistory() {
	p.Terminal.Change((*vt.Terminal).ClearHistory)
	p.Cleared()
}

// Cleared says that a command has taken text out of the pane.
func (p *Pane) Cleared() {
	p.clears++
	p.m.Changed = true
	p.m.Reshaped = true
}

// Title returns the title that the program or the user set, or else the host's name.
func (p *Pane) Title() (title string) {
	p.Terminal.View(func(screen *vt.Terminal) { title = screen.Title })
	return title
}

// SetTitle gives the pane a title, as its program could.
func (p *Pane) SetTitle(title string) {
	p.Terminal.Change(func(screen *vt.Terminal) { screen.SetTitle(title) })
	p.TakeOutput()
}

// Style expands and reads a style option for the pane.
func (p *Pane) Style(id option.ID, base cell.Style) cell.Style {
	return p.m.Style(id, p.Target(), base)
}

// Style expands a style option for a target, and applies it to base.
func (m *Model) Style(id option.ID, at Target, base cell.Style) cell.Style {
	text := at.Options(m, id.Def().Scope).Text(id)
	if text == "default" {
		return base
	}
	if strings.Contains(text, "#") {
		text = m.Expand(text, at, format.NoJobs)
	}
	s, _ := format.ParseStyle(text, base)
	return s
}

// emulatorConfig gathers what the options and the clients' terminals say of the pane, for a session that has it or is about to.
func (p *Pane) emulatorConfig(s *Session) vt.Config {
	p.m.termKeys.Expect(p.Term)
	config := vt.Config{
		HistoryLines:  p.HistoryLimit,
		HistoryBytes:  limit.MaxHistory(s.Options.Int(option.HistoryBytes), terminal.FixedSize),
		NoAltScreen:   !p.Options.On(option.AlternateScreen),
		ScrollOnClear: p.Options.On(option.ScrollOnClear),
		FixedTitle:    !p.Options.On(option.AllowSetTitle),
		Term:          p.Term,
		LongestString: limit.MaxPiece(min(p.m.Global.Server.Int(option.InputBufferSize), MaxBuffer)),
		Version:       p.m.Version,
		TmuxVersion:   p.m.posedVersion(),
		MarkPrompts:   s.Options.On(option.ShellHooks),
		Passthrough:   p.Options.Text(option.AllowPassthrough) != "off",
		CellWidth:     DefaultCellWidth,
		CellHeight:    DefaultCellHeight,
	}
	allowPictures(&config, s)
	if c := p.Window.describer(s); c != nil {
		c.describe(&config)
	}
	style, _ := format.ParseStyle(p.Options.Text(option.WindowStyle), p.Reported)
	config.Fg = cmp.Or(style.Fg(), config.Fg)
	config.Bg = cmp.Or(style.Bg(), config.Bg)
	config.Cursor = cmp.Or(p.Options.Color(option.CursorColour), config.Cursor)
	for _, item := range p.Options.Items(option.PaneColours) {
		if item.Index > math.MaxUint8 {
			break
		}
		if config.Palette == nil {
			config.Palette = map[uint8]cell.Color{}
		}
		config.Palette[uint8(item.Index)], _ = cell.ParseColor(item.Text)
	}
	return config
}

// allowPictures sets the limits on those of a terminal in a session.
func allowPictures(config *vt.Config, s *Session) {
	const pixelSize = 4
	config.PictureBytes = min(s.Options.Int(option.PictureBytes), limit.MaxHistory(math.MaxInt, terminal.FixedSize)/4)
	config.PicturePixels = limit.MaxPiece(pixelSize*picture.MaxPixels) / pixelSize
}

// Configure gives the emulator the present options, and the colours of the terminal
// that shows it.
func (p *Pane) Configure() {
	if len(p.Window.Links) > 0 {
		p.Terminal.Configure(p.emulatorConfig(p.Window.Links[0].Session))
	}
}

func (p *Pane) applySize() {
	if p.gone {
		return
	}
	p.Terminal.Resize(p.Area.Width, p.Area.Height)
	p.noteWidth()
	if p.Copy != nil {
		p.Copy.Resize(p.Area.Width, p.Area.Height)
	}
}
