package view

import (
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/draw"
)

// askDevice ends each turn. Terminals answer in order, so its answer is the last for that turn's pane.
const askDevice = "\x1b[c"

// passThrough appends each piece after the screen as it was when the program sent that, and at its cursor.
func (s *Screen) passThrough(turns [][]mux.Passthrough) {
	for _, turn := range turns {
		for i, piece := range turn {
			shows := !piece.Pane.Gone() && piece.Pane.Window == s.client.Session.Current.Window && piece.Pane.Visible()
			drawn := i > 0 && piece.Screen == turn[i-1].Screen
			if !drawn {
				s.drawAsAt(piece, i > 0)
			}
			// Where the program has not moved its cursor, it may have moved the terminal's.
			window := s.window()
			if shows && (!drawn || piece.At != turn[i-1].At) {
				area := piece.Pane.Area
				s.out = draw.Move(s.out, max(area.X+piece.At.Column+window.DX, 0), max(area.Y+piece.At.Row+window.DY, 0))
			}
			s.out = append(s.out, piece.Data...)
		}
		s.out = append(draw.RestoreCursor(s.out, &s.last), askDevice...)
	}
}

// drawAsAt appends a frame that has the piece's pane as it was when the piece was sent.
func (s *Screen) drawAsAt(piece mux.Passthrough, afterAnother bool) {
	if afterAnother {
		s.out = draw.RestoreCursor(s.out, &s.last)
	}
	s.earlier = piece
	s.appendFrame()
	s.earlier = mux.Passthrough{}
}
