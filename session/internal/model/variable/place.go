package variable

import (
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/layout"
)

// placeVariables say where a pane is in its window.
var placeVariables = [...]Variable{
	{"pane_at_bottom", "Whether the pane touches the window's bottom.", APane, func(s *Scope) format.Value {
		return format.Flag(s.Pane.Box.Y+s.Pane.Box.Height == s.Window.Height-titleRows(s, layout.StatusBottom))
	}},
	{"pane_at_left", "Whether it touches the left.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Box.X == 0) }},
	{"pane_at_right", "Whether it touches the right.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Box.X+s.Pane.Box.Width == s.Window.Width) }},
	{"pane_at_top", "Whether it touches the top.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Box.Y == titleRows(s, layout.StatusTop)) }},
	{"pane_bottom", "Its last row in the window.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.Area.Y + s.Pane.Area.Height - 1) }},
	{"pane_flags", "Its flags: * active, - last, Z zoomed, F floating, A over a zoom, O modal.", APane, func(s *Scope) format.Value { return Text(s.Pane.Flags()) }},
	{"pane_floating_flag", "Whether it shows as a floating pane.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.ShowsFloating()) }},
	{"pane_height", "Its rows.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.Area.Height) }},
	{"pane_left", "Its first column in the window.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.Area.X) }},
	{"pane_modal_flag", "Whether it is modal.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Float.Modal) }},
	{"pane_right", "Its last column in the window.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.Area.X + s.Pane.Area.Width - 1) }},
	{"pane_top", "Its first row in the window.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.Area.Y) }},
	{"pane_unzoomed_height", "Its rows without a zoom.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.UnzoomedSize().Height) }},
	{"pane_unzoomed_width", "Its columns without a zoom.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.UnzoomedSize().Width) }},
	{"pane_width", "Its columns.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.Area.Width) }},
	{"pane_x", "The same as pane_left.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.Area.X) }},
	{"pane_y", "The same as pane_top.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.Area.Y) }},
	{"pane_z", "How far back it lies: 0 for the floating pane in front.", APane, func(s *Scope) format.Value { return format.Int(s.Pane.Depth()) }},
	{"pane_zoomed_flag", "Whether it is the zoomed one.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane == s.Pane.Window.ZoomedPane()) }},
}

// titleRows returns how many rows the panes' titles take at one edge of the window.
func titleRows(s *Scope, at layout.Status) int {
	if s.Window.Layout.Status == at {
		return 1
	}
	return 0
}
