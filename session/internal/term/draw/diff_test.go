package draw

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	uv "github.com/charmbracelet/ultraviolet"
	xvt "github.com/charmbracelet/x/vt"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

func scribble(r *rand.Rand, screen *vt.Terminal) {
	pieces := strings.Split("a|some text |世界|é|─|\r\n|\r\n\r\n|<m|<1;31m|<44m|<7m|<38;2;1;2;3m|<K|<2L|<M|<3P|<12X|<2S|<T|<H|<3;5H|<J", "|")
	for range r.IntN(12) {
		screen.Write([]byte(strings.ReplaceAll(pieces[r.IntN(len(pieces))], "<", "\x1b[")))
	}
}

func show(f *Frame, screen *vt.Terminal, table *cell.Table) {
	f.Reset(screen.Cols, screen.Rows, table)
	for y := range screen.Rows {
		table.Adopt(f.Canvas().Put(0, y, screen.Line(y).Cells), screen.Line(y).Table)
	}
	for y := range screen.Rows {
		if screen.Line(y).Wrapped {
			f.Canvas().Wrap(y, screen.Cols)
		}
	}
	f.Canvas().Cursor(screen.Cur.X, screen.Cur.Y, true)
}

// alone returns a cell as the other emulator has it, when it is written by itself.
func alone(c cell.Cell, table *cell.Table) *uv.Cell {
	e := xvt.NewEmulator(4, 1)
	_, _ = e.Write(table.AppendText(cell.AppendSGR(nil, cell.Style{}, c.Style()), max(c.Char(), ' ')))
	return e.CellAt(0, 0)
}

func TestFramesShowOnAnIndependentEmulator(t *testing.T) {
	known := map[cell.Cell]*uv.Cell{}
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 0))
		cols, rows := 2+r.IntN(30), 1+r.IntN(9)
		source := vt.New(cols, rows, vt.Config{}, nil)
		outer := xvt.NewEmulator(cols, rows)
		table := new(cell.Table)
		var last, next Frame
		for step := range 30 {
			scribble(r, source)
			show(&next, source, table)
			for y := range rows { // this emulator, unlike terminals, does not wrap after a wide character
				next.Wrapped[y] = next.Wrapped[y] && next.Row(y)[cols-1].Char() != cell.Tail
			}
			out := Diff(nil, &last, &next, Abilities{Colors: TrueColor, UTF8: true, EraseKeepsColor: seed%2 == 0, Sync: true})
			_, _ = outer.Write(out)
			for i, c := range next.Cells {
				if known[c] == nil {
					known[c] = alone(c, table)
				}
				got, want := outer.CellAt(i%cols, i/cols), known[c]
				if c.Char() != cell.Tail && !got.Equal(want) && (want.Content != " " || got.Content != " " || got.Style.Bg != want.Style.Bg) {
					t.Fatalf("seed %d, step %d, cell %d,%d is %+v, want %+v, after %q", seed, step, i%cols, i/cols, got, want, out)
				}
			}
			if at := outer.CursorPosition(); at.X != next.CursorX || at.Y != next.CursorY {
				t.Fatalf("seed %d, step %d: the cursor is at %v after %q", seed, step, at, out)
			}
			last, next = next, last
		}
	}
}

func TestWrappedLinesReachTheTerminalAsOne(t *testing.T) {
	seams := 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		cols, rows := 3+r.IntN(20), 2+r.IntN(8)
		source := vt.New(cols, rows, vt.Config{}, nil)
		outer := vt.New(cols, rows, vt.Config{}, nil)
		table := new(cell.Table)
		var last, next Frame
		for step := range 30 {
			scribble(r, source)
			source.Write([]byte(strings.Repeat("…", r.IntN(2)) + strings.Repeat("url/", r.IntN(8))))
			show(&next, source, table)
			out := Diff(nil, &last, &next, Abilities{Colors: TrueColor, UTF8: true, EraseKeepsColor: true})
			outer.Write(out)
			for y, wrapped := range next.Wrapped {
				if got := outer.Line(y); got.Wrapped != wrapped || got.Text() != source.Line(y).Text() {
					t.Fatalf("seed %d, step %d: row %d is %q, wrapped %v, after %q; want %q, %v", seed, step, y, got.Text(), got.Wrapped, out, source.Line(y).Text(), wrapped)
				}
				if wrapped {
					seams++
				}
			}
			last, next = next, last
		}
	}
	if seams < 5000 {
		t.Errorf("only %d rows wrapped", seams)
	}
}

func BenchmarkScrollingFrame(b *testing.B) {
	source := vt.New(200, 50, vt.Config{}, nil)
	table := new(cell.Table)
	var last, next Frame
	var out []byte
	for i := 0; b.Loop(); i++ {
		source.Write(fmt.Appendf(nil, "\x1b[32m%d\x1b[m a line of a log, which scrolls\r\n", i))
		show(&next, source, table)
		out = Diff(out[:0], &last, &next, Abilities{Colors: TrueColor, UTF8: true})
		last, next = next, last
	}
}
