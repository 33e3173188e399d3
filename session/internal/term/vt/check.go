package vt

import (
	"errors"
	"fmt"

	"github.com/belay/belay/session/internal/term/cell"
)

// Check names each broken invariant.
func (t *Terminal) Check() error {
	var errs []error
	fail := func(format string, a, b int) { errs = append(errs, fmt.Errorf(format, a, b)) }
	if len(t.screen) != t.Rows || t.other != nil && len(t.other) != t.Rows || t.OnAlt && t.other == nil {
		fail("screens have %d and %d rows", len(t.screen), len(t.other))
	}
	for _, c := range t.cursors() {
		if c.X < 0 || c.X >= t.Cols || c.Y < 0 || c.Y >= t.Rows || c.Shift > 3 {
			fail("a cursor at %d,%d is off the screen", c.X, c.Y)
		}
	}
	m := t.Margins
	if m.Top < 0 || m.Top > m.Bottom || m.Bottom >= t.Rows {
		fail("margins span rows %d to %d", m.Top, m.Bottom)
	}
	if m.Left < 0 || m.Left > m.Right || m.Right >= t.Cols {
		fail("margins span columns %d to %d", m.Left, m.Right)
	}
	if len(t.Tabs) != t.Cols {
		fail("%d tab stops for %d columns", len(t.Tabs), t.Cols)
	}
	if p := &t.Parser; p.Count < 0 || p.Count >= maxParams || t.SingleShift > 3 {
		fail("parser holds %d parameters, and single shift %d", p.Count, int(t.SingleShift))
	}
	for _, rows := range [][]Row{t.screen, t.other} {
		for y, row := range rows {
			if len(row.Cells) > t.Cols {
				fail("row %d has %d cells", y, len(row.Cells))
			}
			for x := range len(row.Cells) + 1 {
				if (x > 0 && row.At(x-1).Char().IsWide()) != (row.At(x).Char() == cell.Tail) {
					fail("half a wide character at %d,%d", x, y)
				}
			}
		}
	}
	return errors.Join(errs...)
}
