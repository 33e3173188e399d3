package variable

import "github.com/belay/belay/session/internal/lang/format"

var copyModeVariables = [...]Variable{
	{"copy_cursor_hyperlink", "The URL of the link at copy mode's cursor.", CopyMode, func(s *Scope) format.Value { return Text(s.Pane.Copy.Hyperlink(s.Pane.Copy.Cursor())) }},
	{"copy_line_numbers", "Whether copy mode shows line numbers.", CopyMode, func(s *Scope) format.Value { return format.Flag(s.Pane.Copy.Gutter() > 0) }},
	{"copy_position", "scroll_position, or with numbers that count from the top, that of the first row.", CopyMode, func(s *Scope) format.Value {
		at, _ := s.Pane.Copy.Position()
		return format.Int(at)
	}},
	{"copy_position_limit", "What that is out of.", CopyMode, func(s *Scope) format.Value {
		_, limit := s.Pane.Copy.Position()
		return format.Int(limit)
	}},
	{"refresh_active", "Whether copy mode takes in what the pane prints.", CopyMode, func(s *Scope) format.Value { return format.Flag(s.Pane.Copy.Follows) }},
	{"search_missed", "Whether the last command was a search that found nothing.", CopyMode, func(s *Scope) format.Value { return format.Flag(s.Pane.Copy.Missed()) }},
	{"selection_mode", "What the selection grows by: char, word or line.", CopyMode, func(s *Scope) format.Value { return Text(s.Pane.Copy.SelectionUnit()) }},
	{"top_line_time", "About when copy mode's first row went into history.", CopyMode, func(s *Scope) format.Value { return format.When(s.Pane.TopLineTime()) }},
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
		if !s.Pane.Copy.Searched() {
			return valueIf(s.Pane.Copy.LikeLaterTmux, format.Int(0))
		}
		return valueIf(shown || !s.Pane.Copy.LikeLaterTmux, format.Int(max(count, 0)))
	}},
	{"search_count_partial", "Whether there may be more.", CopyMode, func(s *Scope) format.Value {
		_, shown, _, partial := s.Pane.Copy.Search()
		return valueIf(shown || !s.Pane.Copy.Searched() || !s.Pane.Copy.LikeLaterTmux, format.Flag(partial))
	}},
	{"search_match", "The match at the cursor.", CopyMode, func(s *Scope) format.Value { return valueIf(s.Pane.Copy.Match() != "", Text(s.Pane.Copy.Match())) }},
	{"search_present", "Whether matches show.", CopyMode, func(s *Scope) format.Value {
		_, shown, _, _ := s.Pane.Copy.Search()
		return format.Flag(shown)
	}},
	{"selection_active", "Whether the selection follows the cursor.", CopyMode, func(s *Scope) format.Value {
		_, _, _, active := s.Pane.Copy.Selection()
		return format.Flag(active)
	}},
	{"selection_end_x", "The column where it ends.", CopyMode, func(s *Scope) format.Value { return selectionEdge(s, endX) }},
	{"selection_end_y", "The row where it ends, from the top of history.", CopyMode, func(s *Scope) format.Value { return selectionEdge(s, endY) }},
	{"selection_present", "Whether there is a selection.", CopyMode, func(s *Scope) format.Value {
		mode := s.Pane.Copy
		return format.Flag(mode.Selecting() && (!mode.LikeLaterTmux || !mode.SelectsNothing()))
	}},
	{"selection_start_x", "The column where it starts.", CopyMode, func(s *Scope) format.Value { return selectionEdge(s, startX) }},
	{"selection_start_y", "The row where it starts.", CopyMode, func(s *Scope) format.Value { return selectionEdge(s, startY) }},
}

// edge is one coordinate of an end of the selection.
type edge int

const (
	startX edge = iota
	startY
	endX
	endY
)

func selectionEdge(s *Scope, which edge) format.Value {
	start, end, present, _ := s.Pane.Copy.Selection()
	edges := [...]int{startX: start.X, startY: start.Y, endX: end.X, endY: end.Y}
	return valueIf(present, format.Int(edges[which]))
}
