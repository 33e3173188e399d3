package cell

// The columns that a tab has passed over are empty, but remember it, so that a copy can give the tab back.
// Each says whether it is the first and the last, so a tab that is partly overwritten is none.
const (
	tabMiddle Char = 2 + iota
	tabFirst
	tabLast
	tabOnly
)

// IsTab reports whether the column is part of a tab.
func (c Char) IsTab() bool { return c >= tabMiddle && c <= tabOnly }

// MarkTab makes a tab of some empty cells.
func MarkTab(cells []Cell) {
	for x, c := range cells {
		ch := tabMiddle
		if x == 0 {
			ch += tabFirst - tabMiddle
		}
		if x == len(cells)-1 {
			ch += tabLast - tabMiddle
		}
		cells[x] = c.Style().With(ch)
	}
}

// TabWidth returns the columns of the whole tab that starts at x, or 0.
func TabWidth(cells []Cell, x int) int {
	if x >= len(cells) || cells[x].Char() != tabFirst && cells[x].Char() != tabOnly {
		return 0
	}
	if cells[x].Char() == tabOnly {
		return 1
	}
	for end := x + 1; end < len(cells); end++ {
		if ch := cells[end].Char(); ch == tabLast {
			return end + 1 - x
		} else if ch != tabMiddle {
			break
		}
	}
	return 0
}

// TabAround returns the columns of the whole tab that x is in, or x twice.
func TabAround(cells []Cell, x int) (from, to int) {
	from = x
	for from > 0 && from < len(cells) && (cells[from].Char() == tabMiddle || cells[from].Char() == tabLast) {
		from--
	}
	if to = from + TabWidth(cells, from); to > x {
		return from, to
	}
	return x, x
}
