package draw

import (
	"fmt"
	"strconv"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/status"
	"github.com/belay/belay/session/internal/term/vt"
)

// changeState writes the modes, title and the like that differ. The cursor is shown last.
func (w *writer) changeState(from, to State) {
	mode := func(m vt.Mode, able bool, on, off string) {
		switch {
		case !able || from.Modes&m == to.Modes&m:
		case to.Modes&m != 0:
			w.out = append(w.out, on...)
		default:
			w.out = append(w.out, off...)
		}
	}
	mode(vt.AppCursor, true, "\x1b[?1h", "\x1b[?1l")
	mode(vt.AppKeypad, true, "\x1b=", "\x1b>")
	mode(vt.FocusEvents, w.Focus, "\x1b[?1004h", "\x1b[?1004l")
	const mouseOff = "\x1b[?1003l\x1b[?1002l\x1b[?1000l"
	if to.Modes&vt.MouseMoves != 0 {
		mode(vt.AnyMouse, w.Mouse, "\x1b[?1006h\x1b[?1000h\x1b[?1002h\x1b[?1003h", "")
	} else {
		mode(vt.AnyMouse, w.Mouse, "\x1b[?1003l\x1b[?1006h\x1b[?1000h\x1b[?1002h", mouseOff+"\x1b[?1006l")
	}
	if from.Kitty != to.Kitty {
		w.out = append(strconv.AppendInt(append(w.out, "\x1b[="...), int64(to.Kitty), 10), ";1u"...)
	}
	if from.OtherKeys != to.OtherKeys {
		w.out = append(strconv.AppendInt(append(w.out, "\x1b[>4;"...), int64(to.OtherKeys), 10), 'm')
	}
	if from.CursorShape != to.CursorShape && w.CursorShape {
		w.csi(to.CursorShape, " q")
	}
	if from.CursorColor != to.CursorColor && w.CursorColor {
		if to.CursorColor == cell.Default {
			w.out = append(w.out, "\x1b]112\a"...)
		} else {
			w.out = append(w.out, "\x1b]12;"+cell.RGB(to.CursorColor.Channels()).String()+"\a"...)
		}
	}
	if from.Title != to.Title && w.Title && to.Title != "" {
		w.out = append(w.out, "\x1b]0;"+cell.Printable(to.Title)+"\a"...)
	}
	if from.Path != to.Path && w.Path && to.Path != "" {
		w.out = append(w.out, "\x1b]7;"+cell.Printable(to.Path)+"\x1b\\"...)
	}
	shown := func(b status.Bar) status.Bar {
		if !b.Current {
			b.State = status.BarHidden
		}
		return b
	}
	if was, now := shown(from.Bar), shown(to.Bar); !w.Basic && was != now && (was.State != status.BarHidden || now.State != status.BarHidden) {
		w.out = fmt.Appendf(w.out, "\x1b]9;4;%d;%d\x1b\\", now.State, now.Percent)
	}
	mode(vt.ShowCursor, true, "\x1b[?25h", "\x1b[?25l")
}
