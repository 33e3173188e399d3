package variable

import (
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/copymode"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/vt"
)

var mouseVariables = [...]Variable{
	{"mouse_line", "The text of the row under the mouse.", AMouse, func(s *Scope) format.Value {
		return underMouse(s, func(m *copymode.Mode, _, y int) string { return m.Line(y) })
	}},
	{"mouse_hyperlink", "The URL of the link under the mouse.", AMouse, func(s *Scope) format.Value { return underMouse(s, (*copymode.Mode).Hyperlink) }},
	{"mouse_status_line", "Which line of the status it is on.", AMouse, func(s *Scope) format.Value {
		if s.Mouse.Status == nil {
			return unset
		}
		return format.Int(s.Mouse.Status.Line)
	}},
	{"mouse_status_range", "The kind of range that it is on there, or a user range's name.", AMouse, statusRange},
	{"mouse_word", "The word under the mouse.", AMouse, func(s *Scope) format.Value { return underMouse(s, (*copymode.Mode).Word) }},
	{"mouse_x", "The mouse's column in the pane, or on the status line.", AMouse, func(s *Scope) format.Value {
		if s.Mouse.Status != nil {
			return format.Int(s.Mouse.X)
		}
		x, _, inside := s.Mouse.InPane(s.Mouse.Target.Pane, s.Mouse.X, s.Mouse.Y)
		return valueIf(inside, format.Int(x))
	}},
	{"mouse_y", "The mouse's row in the pane, or among the status lines.", AMouse, func(s *Scope) format.Value {
		if s.Mouse.Status != nil {
			return format.Int(s.Mouse.Status.Line)
		}
		_, y, inside := s.Mouse.InPane(s.Mouse.Target.Pane, s.Mouse.X, s.Mouse.Y)
		return valueIf(inside, format.Int(y))
	}},
}

func statusRange(s *Scope) format.Value {
	switch at := s.Mouse.Status; {
	case at == nil || at.Kind == format.NoRange:
		return unset
	case at.Kind == format.UserRange:
		return Text(at.Arg)
	default:
		return Text(at.Kind.String())
	}
}

// underMouse reads the text at the mouse through the pane's copy mode, or through one made for the
// purpose.
func underMouse(s *Scope, read func(m *copymode.Mode, x, y int) string) format.Value {
	p := s.Mouse.Target.Pane
	x, y, inside := s.Mouse.InPane(p, s.Mouse.X, s.Mouse.Y)
	m := p.Copy
	if m != nil {
		x = max(x-m.Gutter(), 0)
	} else {
		m = copymode.New(p.Terminal.Snapshot(vt.ScreenOnly))
		defer m.Close()
	}
	m.Separators = s.Mouse.Target.Session.Options.Text(option.WordSeparators)
	return valueIf(inside, Text(read(m, x, y)))
}
