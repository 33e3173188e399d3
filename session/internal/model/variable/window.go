package variable

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
)

var windowVariables = [...]Variable{
	{"window_active", "Whether the window is its session's current one.", AWindow, func(s *Scope) format.Value { return format.Flag(s.Link == s.Session.Current) }},
	{"window_active_clients", "How many clients show it.", AWindow, func(s *Scope) format.Value { return format.Int(len(s.Window.Viewers())) }},
	{"window_active_clients_list", "Their names.", AWindow, func(s *Scope) format.Value { return clientList(s.Window.Viewers()) }},
	{"window_active_sessions", "How many sessions have it as their current window.", AWindow, func(s *Scope) format.Value { return format.Int(len(currentLinks(s.Window))) }},
	{"window_active_sessions_list", "Their names.", AWindow, func(s *Scope) format.Value {
		return valueIf(len(currentLinks(s.Window)) > 0, commaList(currentLinks(s.Window), linkSession))
	}},
	{"window_activity", "When it last had output.", AWindow, func(s *Scope) format.Value { return format.When(s.Window.Activity) }},
	{"window_activity_flag", "Whether it has an activity alert.", AWindow, func(s *Scope) format.Value { return format.Flag(s.Link.Alerts&mux.Activity != 0) }},
	{"window_bell_flag", "Whether it has a bell alert.", AWindow, func(s *Scope) format.Value { return format.Flag(s.Link.Alerts&mux.Bell != 0) }},
	{"window_bigger", "Whether it is larger than the client.", AWindow, func(s *Scope) format.Value {
		_, bigger := viewport(s)
		return valueIf(s.Client != nil, format.Flag(bigger))
	}},
	{"window_cell_height", "A cell's height in pixels.", AWindow, func(s *Scope) format.Value { return format.Int(screenOf(s).Config.CellHeight) }},
	{"window_cell_width", "A cell's width in pixels.", AWindow, func(s *Scope) format.Value { return format.Int(screenOf(s).Config.CellWidth) }},
	{"window_end_flag", "Whether it has the highest index.", AWindow, func(s *Scope) format.Value { return format.Flag(s.Link == s.Session.Links[len(s.Session.Links)-1]) }},
	{"window_flags", "Its flags, with # doubled.", AWindow, func(s *Scope) format.Value {
		return format.Value{Kind: format.Markup, Text: strings.ReplaceAll(s.Link.Flags(), "#", "##")}
	}},
	{"window_height", "Its rows.", AWindow, func(s *Scope) format.Value { return format.Int(s.Window.Height) }},
	{"window_id", "Its id, such as @1.", AWindow, func(s *Scope) format.Value { return Text(s.Window.Ref()) }},
	{"window_index", "Its index in the session.", AWindow, func(s *Scope) format.Value { return format.Int(s.Link.Index) }},
	{"window_last_flag", "Whether it was current before this one.", AWindow, func(s *Scope) format.Value { return format.Flag(s.Link == s.Session.Last()) }},
	{"window_layout", "Its layout, as select-layout takes it.", AWindow, func(s *Scope) format.Value { return Text(s.Window.LayoutText()) }},
	{"window_linked", "Whether it is in another session too.", AWindow, func(s *Scope) format.Value { return format.Flag(s.Link.Shared()) }},
	{"window_linked_sessions", "How many links it has.", AWindow, func(s *Scope) format.Value { return format.Int(len(s.Window.Links)) }},
	{"window_linked_sessions_list", "The sessions of those.", AWindow, func(s *Scope) format.Value { return commaList(s.Window.Links, linkSession) }},
	{"window_manual_height", "Its rows, if window-size is manual.", AWindow, func(s *Scope) format.Value { return manualSize(s, s.Window.ManualHeight) }},
	{"window_manual_width", "Its columns, likewise.", AWindow, func(s *Scope) format.Value { return manualSize(s, s.Window.ManualWidth) }},
	{"window_modal_pane", "The id of its modal pane.", AWindow, func(s *Scope) format.Value { return valueIf(s.Window.ModalPane() != nil, Text(s.Window.Active.Ref())) }},
	{"window_marked_flag", "Whether it has the marked pane.", AWindow, func(s *Scope) format.Value { return format.Flag(s.Model.MarkedTarget().Link == s.Link) }},
	{"window_name", "Its name.", AWindow, func(s *Scope) format.Value { return Text(s.Window.Name) }},
	{"window_offset_x", "The first column that a smaller client shows.", AWindow, func(s *Scope) format.Value {
		view, bigger := viewport(s)
		return valueIf(bigger, format.Int(view.X))
	}},
	{"window_offset_y", "The first row that a smaller client shows.", AWindow, func(s *Scope) format.Value {
		view, bigger := viewport(s)
		return valueIf(bigger, format.Int(view.Y))
	}},
	{"window_panes", "How many panes it has.", AWindow, func(s *Scope) format.Value { return format.Int(len(s.Window.Panes)) }},
	{"window_raw_flags", "Its flags.", AWindow, func(s *Scope) format.Value { return Text(s.Link.Flags()) }},
	{"window_silence_flag", "Whether it has a silence alert.", AWindow, func(s *Scope) format.Value { return format.Flag(s.Link.Alerts&mux.Silence != 0) }},
	{"window_stack_index", "Its place among the windows used before, from 1; else 0.", AWindow, func(s *Scope) format.Value { return format.Int(slices.Index(s.Session.Stack, s.Link) + 1) }},
	{"window_start_flag", "Whether it has the lowest index.", AWindow, func(s *Scope) format.Value { return format.Flag(s.Link == s.Session.Links[0]) }},
	{"window_visible_layout", "Its layout as it shows, zoom included.", AWindow, func(s *Scope) format.Value { return Text(s.Window.VisibleLayoutText()) }},
	{"window_width", "Its columns.", AWindow, func(s *Scope) format.Value { return format.Int(s.Window.Width) }},
	{"window_zoomed_flag", "Whether it is zoomed.", AWindow, func(s *Scope) format.Value { return format.Flag(s.Window.Zoomed) }},
}

func manualSize(s *Scope, n int) format.Value {
	return valueIf(s.Window.Options.Text(option.WindowSize) == "manual", format.Int(n))
}

func linkSession(l *mux.Link) string { return l.Session.Name }

// currentLinks returns the window's links that are their sessions' current ones.
func currentLinks(w *mux.Window) []*mux.Link {
	return slices.DeleteFunc(slices.Clone(w.Links), func(l *mux.Link) bool { return l != l.Session.Current })
}

// viewport returns the part of its current window that the client shows, and whether there is more.
func viewport(s *Scope) (view cell.Rect, bigger bool) {
	if s.Client == nil || s.Client.Session == nil {
		return view, false
	}
	view, _ = s.Client.Viewport()
	w := s.Client.Session.Current.Window
	return view, w.Width > view.Width || w.Height > view.Height
}
