package vt

import (
	"image"
	"math"
	"strings"

	"github.com/belay/belay/session/internal/term/picture"
)

// showSixel places a picture as the header of its sequence says.
func (t *Terminal) showSixel(header string, k *kept) {
	p, err := t.layOut(k, k.picture.Bounds(), k.picture.Bounds())
	if err != nil {
		return
	}
	params := strings.Split(strings.TrimSuffix(header, "q"), ";")
	seeThrough := len(params) > 1 && params[1] == "1" && !k.picture.Opaque
	how := hanging{erasable: true, covers: !seeThrough, moves: !t.Has(sixelAtHome)}
	if !how.moves {
		cursor := t.Cur
		t.Cur.X, t.Cur.Y = 0, 0
		t.hang(p, how)
		t.Cur = cursor
		return
	}
	t.hang(p, how)
	switch {
	case t.Has(sixelStepsRight):
		t.stepPast(p)
	case t.OnAlt && t.Cur.Y == t.Margins.Bottom: // a picture may fill such a screen
	default: // as in tmux. xterm's cursor stays in the last row, where a prompt then erases some of it.
		t.index()
		t.carriageReturn()
	}
}

// reportGraphics is XTSMGRAPHICS. Nothing can be set, so every request is answered with how things are.
func (t *Terminal) reportGraphics(p params) {
	const registers, geometry = 1, 2
	const readMost = 4
	switch {
	case t.Config.PictureBytes <= 0:
	case p[0] == registers:
		t.reply("\x1b[?1;0;#S", picture.SixelColors)
	case p[0] == geometry:
		side := int(math.Sqrt(float64(t.Config.PicturePixels)))
		size := image.Pt(side, side)
		if p.or(1, 0) != readMost {
			size = image.Pt(min(t.Cols*t.Config.CellWidth, side), min(t.Rows*t.Config.CellHeight, side))
		}
		t.reply("\x1b[?2;0;#;#S", size.X, size.Y)
	default:
		t.reply("\x1b[?#;1;0S", int(p[0]))
	}
}
