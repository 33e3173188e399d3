package variable

import (
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/copymode"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/vt"
)

var otherVariables = [...]Variable{
	{"buffer_created", "When the buffer was made.", ABuffer, func(s *Scope) format.Value { return format.When(s.buffer().Created) }},
	{"buffer_name", "Its name.", ABuffer, func(s *Scope) format.Value { return Text(s.buffer().Name) }},
	{"buffer_sample", "Its start, on one line.", ABuffer, func(s *Scope) format.Value { return Text(Sample(s.buffer().Data)) }},
	{"buffer_size", "Its bytes.", ABuffer, func(s *Scope) format.Value { return format.Int(len(s.buffer().Data)) }},
	{"copy_cursor_line", "The text of the cursor's row in copy mode.", CopyMode, func(s *Scope) format.Value {
		_, y := s.Pane.Copy.Cursor()
		return Text(s.Pane.Copy.Line(y))
	}},
	{"copy_cursor_word", "The word at that cursor.", CopyMode, func(s *Scope) format.Value { return Text(s.Pane.Copy.Word(s.Pane.Copy.Cursor())) }},
	{"copy_cursor_x", "That cursor's column.", CopyMode, func(s *Scope) format.Value {
		x, _ := s.Pane.Copy.Cursor()
		return format.Int(x)
	}},
	{"copy_cursor_y", "That cursor's row.", CopyMode, func(s *Scope) format.Value {
		_, y := s.Pane.Copy.Cursor()
		return format.Int(y)
	}},
	{"copy_history_size", "The rows of history that copy mode has.", CopyMode, func(s *Scope) format.Value { return format.Int(s.Pane.Copy.HistoryRows()) }},
	{"rectangle_toggle", "Whether the selection is a rectangle.", CopyMode, func(s *Scope) format.Value { return format.Flag(s.Pane.Copy.Rectangle) }},
	{"scroll_position", "How far copy mode has scrolled up.", CopyMode, func(s *Scope) format.Value { return format.Int(s.Pane.Copy.Scroll()) }},
	{"search_count", "How many matches there are.", CopyMode, func(s *Scope) format.Value {
		_, shown, count, _ := s.Pane.Copy.Search()
		if s.Pane.Copy.Missed() {
			return format.Int(0)
		}
		return when(shown, format.Int(count))
	}},
	{"search_count_partial", "Whether there may be more.", CopyMode, func(s *Scope) format.Value {
		_, shown, _, partial := s.Pane.Copy.Search()
		return when(shown, format.Flag(partial))
	}},
	{"search_match", "The match at the cursor.", CopyMode, func(s *Scope) format.Value { return when(s.Pane.Copy.Match() != "", Text(s.Pane.Copy.Match())) }},
	{"search_present", "Whether matches show.", CopyMode, func(s *Scope) format.Value {
		_, shown, _, _ := s.Pane.Copy.Search()
		return format.Flag(shown)
	}},
	{"selection_active", "Whether the selection follows the cursor.", CopyMode, func(s *Scope) format.Value {
		_, _, _, active := s.Pane.Copy.Selection()
		return format.Flag(active)
	}},
	{"selection_end_x", "The column where it ends.", CopyMode, func(s *Scope) format.Value { return selectionEdge(s, 2) }},
	{"selection_end_y", "The row where it ends, from the top of history.", CopyMode, func(s *Scope) format.Value { return selectionEdge(s, 3) }},
	{"selection_present", "Whether there is a selection.", CopyMode, func(s *Scope) format.Value {
		_, _, present, _ := s.Pane.Copy.Selection()
		return format.Flag(present)
	}},
	{"selection_start_x", "The column where it starts.", CopyMode, func(s *Scope) format.Value { return selectionEdge(s, 0) }},
	{"selection_start_y", "The row where it starts.", CopyMode, func(s *Scope) format.Value { return selectionEdge(s, 1) }},

	{"mouse_line", "The text of the row under the mouse.", AMouse, func(s *Scope) format.Value {
		return underMouse(s, func(m *copymode.Mode, _, y int) string { return m.Line(y) })
	}},
	{"mouse_word", "The word under the mouse.", AMouse, func(s *Scope) format.Value { return underMouse(s, (*copymode.Mode).Word) }},
	{"mouse_x", "The mouse's column in the pane.", AMouse, func(s *Scope) format.Value {
		x, _, inside := s.Mouse.InPane(s.Mouse.Target.Pane, s.Mouse.X, s.Mouse.Y)
		return when(inside, format.Int(x))
	}},
	{"mouse_y", "The mouse's row in the pane.", AMouse, func(s *Scope) format.Value {
		_, y, inside := s.Mouse.InPane(s.Mouse.Target.Pane, s.Mouse.X, s.Mouse.Y)
		return when(inside, format.Int(y))
	}},
	{"command", "The command that is running.", ACommand, nil},
	{"command_list_alias", "In list-commands, the alias.", ACommand, nil},
	{"command_list_name", "In list-commands, the name.", ACommand, nil},
	{"command_list_usage", "In list-commands, the flags and arguments.", ACommand, nil},
	{"current_file", "The config file that is being read.", ACommand, nil},
	{"hook", "The hook that is running.", ACommand, nil},
	{"hook_client", "The client that it runs for.", ACommand, nil},
	{"hook_pane", "The id of the pane that it runs for.", ACommand, nil},
	{"hook_session", "The id of the session that it runs for.", ACommand, nil},
	{"hook_session_name", "That session's name.", ACommand, nil},
	{"hook_window", "The id of the window that it runs for.", ACommand, nil},
	{"hook_window_name", "That window's name.", ACommand, nil},
	{"line", "The number of a list's line.", ACommand, nil},
	{"popup_centre_x", "In -x and -y of a menu or popup: the column that centres it.", ACommand, nil},
	{"popup_centre_y", "The row that centres it.", ACommand, nil},
	{"popup_height", "Its rows.", ACommand, nil},
	{"popup_mouse_bottom", "The row that puts its bottom at the mouse.", ACommand, nil},
	{"popup_mouse_centre_x", "The column that centres it on the mouse.", ACommand, nil},
	{"popup_mouse_centre_y", "The row that centres it on the mouse.", ACommand, nil},
	{"popup_mouse_top", "The row that puts its top at the mouse.", ACommand, nil},
	{"popup_mouse_x", "The mouse's column.", ACommand, nil},
	{"popup_mouse_y", "The mouse's row.", ACommand, nil},
	{"popup_pane_bottom", "The row that puts it at the pane's bottom.", ACommand, nil},
	{"popup_pane_left", "The column that puts it at the pane's left.", ACommand, nil},
	{"popup_pane_right", "The column that puts it at the pane's right.", ACommand, nil},
	{"popup_pane_top", "The row that puts it at the pane's top.", ACommand, nil},
	{"popup_status_line_y", "The row that puts it next to the status line.", ACommand, nil},
	{"popup_width", "Its columns.", ACommand, nil},
	{"popup_window_status_line_x", "The column of the window's name in the status line.", ACommand, nil},
	{"popup_window_status_line_y", "The row next to that name.", ACommand, nil},
}

// selectionEdge returns one of the selection's start column, start row, end column and end row.
func selectionEdge(s *Scope, which int) format.Value {
	start, end, present, _ := s.Pane.Copy.Selection()
	return when(present, format.Int([...]int{start.X, start.Y, end.X, end.Y}[which]))
}

// Sample returns the start of a buffer, with control characters spelled out.
func Sample(data string) string {
	const width = 200
	sample := script.Escape(data[:min(len(data), width)], `\`)
	if len(data) > width || len(sample) > width {
		return sample[:min(len(sample), width)] + "..."
	}
	return sample
}

func underMouse(s *Scope, read func(m *copymode.Mode, x, y int) string) format.Value {
	p := s.Mouse.Target.Pane
	x, y, inside := s.Mouse.InPane(p, s.Mouse.X, s.Mouse.Y)
	m := p.Copy
	if m == nil {
		m = copymode.New(p.Terminal.Snapshot(vt.ScreenOnly))
		defer m.Close()
	}
	m.Separators = s.Mouse.Target.Session.Options.Text(option.WordSeparators)
	return when(inside, Text(read(m, x, y)))
}
