package variable

import (
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

var paneVariables = [...]Variable{
	{"alternate_on", "Whether the alternate screen is in use.", APane, func(s *Scope) format.Value { return format.Flag(screenOf(s).OnAlt) }},
	{"alternate_saved_x", "The main screen's cursor column meanwhile.", APane, func(s *Scope) format.Value { return mainCursor(screenOf(s).MainX) }},
	{"alternate_saved_y", "The main screen's cursor row meanwhile.", APane, func(s *Scope) format.Value { return mainCursor(screenOf(s).MainY) }},
	{"cursor_character", "The character at the cursor.", APane, cursorCharacter},
	{"cursor_flag", "Whether the cursor shows.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.ShowCursor)) }},
	{"cursor_place", "Where output has come to, for wait-pane --since.", APane, cursorPlace},
	{"cursor_x", "The cursor's column; one past the last while a wrap is pending.", APane, func(s *Scope) format.Value { return format.Int(screenOf(s).X) }},
	{"cursor_y", "The cursor's row.", APane, func(s *Scope) format.Value { return format.Int(screenOf(s).Y) }},
	{"history_bytes", "The memory that history takes.", APane, func(s *Scope) format.Value { return terminalNumber(s, (*vt.Terminal).HistoryBytes) }},
	{"history_limit", "The most lines of history.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.HistoryLimit) }},
	{"history_size", "The rows of history.", APane, func(s *Scope) format.Value { return terminalNumber(s, (*vt.Terminal).HistoryRows) }},
	{"insert_flag", "Whether insert mode is on.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.Insert)) }},
	{"keypad_cursor_flag", "Whether application cursor keys are on.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.AppCursor)) }},
	{"keypad_flag", "Whether the application keypad is on.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.AppKeypad)) }},
	{"mouse_all_flag", "Whether the program asked for all mouse motion.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.MouseMoves)) }},
	{"mouse_any_flag", "Whether it asked for the mouse at all.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.AnyMouse)) }},
	{"mouse_button_flag", "Whether it asked for drags.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.MouseDrags)) }},
	{"mouse_sgr_flag", "Whether it asked for SGR reports.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.MouseSGR)) }},
	{"mouse_standard_flag", "Whether it asked for clicks.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.MouseClicks)) }},
	{"mouse_utf8_flag", "Whether it asked for UTF-8 reports.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.MouseUTF8)) }},
	{"origin_flag", "Whether origin mode is on.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.Origin)) }},
	{"pane_active", "Whether the pane is its window's active one.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane == s.Pane.Window.Active) }},
	{"pane_bg", "Its default background.", APane, func(s *Scope) format.Value { return Text(paneStyle(s).Bg().String()) }},
	{"pane_current_command", "The foreground program's name.", APane, func(s *Scope) format.Value { return Text(s.Pane.CurrentCommand()) }},
	{"pane_current_path", "The foreground program's folder.", APane, func(s *Scope) format.Value { return Text(s.Pane.Foreground().Dir) }},
	{"pane_dead", "Whether its program has ended.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Dead()) }},
	{"pane_dead_signal", "The signal that ended it.", APane, func(s *Scope) format.Value {
		if !s.Pane.Dead() || s.Pane.Exit.Signal == 0 {
			return unset
		}
		return format.Int(s.Pane.Exit.Signal)
	}},
	{"pane_dead_status", "Its exit status, or unknown.", APane, deadStatus},
	{"pane_dead_time", "When it ended.", APane, func(s *Scope) format.Value { return valueIf(s.Pane.Dead(), format.When(s.Pane.Died)) }},
	{"pane_fg", "Its default text colour.", APane, func(s *Scope) format.Value { return Text(paneStyle(s).Fg().String()) }},
	{"pane_id", "Its id, such as %1.", APane, func(s *Scope) format.Value { return Text(s.Pane.Ref()) }},
	{"pane_in_mode", "Whether it is in copy mode or another.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.InMode()) }},
	{"pane_index", "Its index in the window.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.Index()) }},
	{"pane_input_off", "Whether its input is turned off.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.InputOff) }},
	{"pane_last", "Whether it was active before this one.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane == s.Pane.Window.Last) }},
	{"pane_marked", "Whether it is the marked pane.", APane, func(s *Scope) format.Value { return format.Flag(s.Model.MarkedTarget().Pane == s.Pane) }},
	{"pane_marked_set", "Whether any pane is marked.", APane, func(s *Scope) format.Value { return format.Flag(s.Model.MarkedTarget().Pane != nil) }},
	{"pane_mode", "The name of its mode.", APane, func(s *Scope) format.Value { return valueIf(s.Pane.InMode(), Text(s.Pane.ModeName())) }},
	{"pane_path", "The folder that its program reported with OSC 7.", APane, func(s *Scope) format.Value { return Text(screenOf(s).Path) }},
	{"pane_pid", "Its first process, which leads its process session.", APane, panePID},
	{"pane_pipe", "Whether pipe-pane is on.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Pipe != nil) }},
	{"pane_pipe_pid", "That command's process id.", APane, func(s *Scope) format.Value {
		return valueIf(s.Pane.PipePID != 0 && s.Pane.Pipe != nil, format.Int(s.Pane.PipePID))
	}},
	{"pane_search_string", "What copy mode last searched for.", APane, func(s *Scope) format.Value { return Text(s.Pane.Search) }},
	{"pane_start_command", "The command that it was started with.", APane, func(s *Scope) format.Value { return Text(s.Pane.StartCommand()) }},
	{"pane_start_command_list", "The same, with each word quoted for a shell.", APane, startCommandList},
	{"pane_start_path", "The folder that it was started in.", APane, func(s *Scope) format.Value { return Text(s.Pane.Dir) }},
	{"pane_synchronized", "Whether synchronize-panes is on.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Options.On(option.SynchronizePanes)) }},
	{"pane_tabs", "Its tab stops.", APane, tabStops},
	{"pane_title", "Its title.", APane, func(s *Scope) format.Value { return Text(s.Pane.Title()) }},
	{"pane_tty", "Its terminal's device.", APane, func(s *Scope) format.Value { return Text(s.Pane.TTY) }},
	{"pane_unseen_changes", "Whether it has printed what copy mode does not show.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.UnseenChanges()) }},
	{"scroll_region_lower", "The bottom margin.", APane, func(s *Scope) format.Value { return format.Int(screenOf(s).Bottom) }},
	{"scroll_region_upper", "The top margin.", APane, func(s *Scope) format.Value { return format.Int(screenOf(s).Top) }},
	{"wrap_flag", "Whether text wraps.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.AutoWrap)) }},
}

// screenFacts is what variables need of an emulator, copied from under its lock.
type screenFacts struct {
	Config       vt.Config
	OnAlt        bool
	X, Y         int        // the cursor
	MainX, MainY int        // the main screen's cursor while the alternate screen shows; or -1
	Top, Bottom  int        // the scroll region
	Path         string     // from OSC 7
	Fg, Bg       cell.Color // the default colours, as the program has set them
}

// screenOf describes the scope's pane, or without one, its window's active pane.
func screenOf(s *Scope) (f screenFacts) {
	p := s.Pane
	if p == nil {
		p = s.Window.Active
	}
	p.Terminal.View(func(t *vt.Terminal) {
		f = screenFacts{
			Config: t.Config, OnAlt: t.OnAlt, Path: t.Path,
			X: t.Cur.X, Y: t.Cur.Y, MainX: -1, MainY: -1,
			Top: t.Margins.Top, Bottom: t.Margins.Bottom,
			Fg: t.Colors[vt.FgSlot], Bg: t.Colors[vt.BgSlot],
		}
		if t.Cur.Pending && t.Has(vt.AutoWrap) {
			f.X++
		}
		if saved := t.SavedCur[0]; t.OnAlt && saved.Saved {
			f.MainX, f.MainY = saved.X, saved.Y
		}
	})
	return f
}

// terminalNumber reads a number from the pane's emulator, under its lock.
func terminalNumber(s *Scope, of func(*vt.Terminal) int) (v format.Value) {
	s.Pane.Terminal.View(func(t *vt.Terminal) { v = format.Int(of(t)) })
	return v
}

func cursorCharacter(s *Scope) (v format.Value) {
	s.Pane.Terminal.View(func(t *vt.Terminal) {
		line := t.Line(t.Cur.Y)
		v = Text(line.Table.Text([]cell.Cell{line.At(t.Cur.X)}))
	})
	return v
}

func tabStops(s *Scope) format.Value {
	var stops []int
	s.Pane.Terminal.View(func(t *vt.Terminal) {
		for x, set := range t.Tabs {
			if set {
				stops = append(stops, x)
			}
		}
	})
	return commaList(stops, strconv.Itoa)
}

// paneStyle reads the style options as they are: expanding them could lead back here.
func paneStyle(s *Scope) cell.Style {
	style, _ := format.ParseStyle(s.Pane.Options.Text(option.WindowStyle), cell.Style{})
	if s.Pane == s.Window.Active {
		style, _ = format.ParseStyle(s.Pane.Options.Text(option.WindowActiveStyle), style)
	}
	f := screenOf(s)
	return cell.Style{}.WithFg(f.Fg).WithBg(f.Bg).Over(style)
}

func startCommandList(s *Scope) format.Value {
	quoted := make([]string, len(s.Pane.Args))
	for i, arg := range s.Pane.Args {
		quoted[i] = format.SingleQuoted(arg)
	}
	return Text(strings.Join(quoted, " "))
}

func deadStatus(s *Scope) format.Value {
	switch exit := s.Pane.Exit; {
	case exit == nil || exit.Signal != 0:
		return unset
	case exit.Unknown:
		return Text("unknown")
	default:
		return format.Int(exit.Status)
	}
}

func cursorPlace(s *Scope) format.Value {
	var at vt.Position
	s.Pane.Terminal.View(func(screen *vt.Terminal) { at = screen.Position() })
	return Text(strconv.Itoa(at.Row) + "," + strconv.Itoa(at.Column))
}

// mainCursor returns a coordinate of the main screen's cursor, or what tmux prints for none.
func mainCursor(n int) format.Value {
	if n < 0 {
		return format.Value{Kind: format.Number, Text: "4294967295"}
	}
	return format.Int(n)
}

// panePID is 0 for an empty pane, where tmux has nothing.
func panePID(s *Scope) format.Value {
	return valueIf(s.Pane.PID != 0 || !s.Model.Global.Server.On(option.TmuxCompat), format.Int(s.Pane.PID))
}
