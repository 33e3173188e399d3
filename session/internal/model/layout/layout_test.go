package layout

import (
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/belay/belay/session/internal/term/cell"
)

func paneList(t *Tree) (panes []int) {
	t.Each(func(pane int, _ cell.Rect) { panes = append(panes, pane) })
	return panes
}

func change(t *Tree, r *rand.Rand, fresh int) {
	panes := paneList(t)
	pane := panes[r.IntN(len(panes))]
	axis := Axis(r.IntN(2))
	switch width, height := t.Size(); r.IntN(9) {
	case 0, 1, 2:
		t.Split(pane, fresh, Split{Axis: axis, Size: r.IntN(20) - 1, Before: r.IntN(2) == 0, Full: r.IntN(4) == 0})
	case 3:
		if len(panes) > 1 {
			t.Remove(pane)
		}
	case 4:
		t.Resize(1+r.IntN(100), 1+r.IntN(50))
	case 5:
		t.Move(pane, axis, r.IntN(41)-20)
	case 6:
		t.SetSize(pane, axis, r.IntN(60))
	case 7:
		t.Spread(pane)
	default:
		t.Arrange(Presets[r.IntN(len(Presets))], panes, width, height, PresetOptions{Main: [2]string{"80", "24"}})
	}
}

func TestInvariantsSurviveAnyChanges(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		tree := New(0, 80, 24)
		for step := range 50 {
			change(tree, r, step+1)
			again, err := Parse(tree.String(), nil)
			if err = errors.Join(err, tree.Check()); err != nil || again.String() != tree.String() {
				t.Fatalf("seed %d, step %d: %s: %v", seed, step, tree, err)
			}
		}
	}
}

func TestFloatingPanesStayWithinAWindowThatShrinks(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		tree := New(0, 80, 24)
		panes := 1
		for range 30 {
			pane := paneList(tree)[r.IntN(panes)]
			area := cell.Rect{X: 1 + r.IntN(39), Y: 1 + r.IntN(11), Width: 1 + r.IntN(40), Height: 1 + r.IntN(12)}
			switch floats := tree.Depth(pane) >= 0; {
			case r.IntN(3) == 0:
				tree.AddFloat(panes, pane, area)
				panes++
			case floats:
				tree.Tile(pane)
			default:
				tree.Lift(pane, area)
			}
			if err := tree.Check(); err != nil || len(paneList(tree)) != panes {
				t.Fatalf("seed %d: %s has panes %v of %d: %v", seed, tree, paneList(tree), panes, err)
			}
		}
		floating := func() (areas []cell.Rect) {
			tree.Each(func(pane int, area cell.Rect) {
				if tree.Depth(pane) >= 0 {
					areas = append(areas, area)
				}
			})
			return areas
		}
		before := floating()
		tree.Resize(1+r.IntN(79), 1+r.IntN(23))
		width, height := tree.Size()
		for _, a := range floating() {
			if a.X < 0 || a.Y < 0 || a.Width < 1 || a.Height < 1 || a.X+a.Width > width || a.Y+a.Height > height {
				t.Fatalf("seed %d: %v is not within %dx%d", seed, a, width, height)
			}
		}
		tree.Resize(80, 24)
		if after := floating(); !slices.Equal(before, after) {
			t.Fatalf("seed %d: %v came back as %v", seed, before, after)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("80x24,0,0{40x24,0,0,1,39x24,41,0[39x12,41,0,2,39x11,41,13,3]}", uint64(0))
	f.Fuzz(func(t *testing.T, body string, seed uint64) {
		var sum uint16
		for _, b := range []byte(body) {
			sum = bits.RotateLeft16(sum, -1) + uint16(b)
		}
		tree, err := Parse(fmt.Sprintf("%04x,%s", sum, body), []int{1, 2, 3})
		for r, step := rand.New(rand.NewPCG(seed, 0)), 0; err == nil && step < 5; step++ {
			if err := tree.Check(); err != nil {
				t.Fatalf("%s: %v", tree, err)
			}
			change(tree, r, 10+step)
		}
	})
}
