package pattern

import "strings"

// Nearest returns the name that typed is most likely a slip for, or "" if none is close.
func Nearest(typed string, names []string) string {
	const maxDistance = 4
	const shortWord = 3 // a word no longer than this must come in under the limit, not just meet it
	best := ""
	least := min(len(typed)/3+1, maxDistance) // the limit, and then the distance of best
	for _, name := range names {
		first, _, _ := strings.Cut(name, "-") // splt is a slip for split-window
		for _, form := range []string{name, first} {
			if form == "" || max(len(form)-len(typed), len(typed)-len(form)) > least {
				continue
			}
			d := distance(typed, form)
			firstAtLimit := d == least && best == "" && len(typed) > shortWord
			if d < least || firstAtLimit {
				best = name
				least = d
			}
		}
	}
	return best
}

// distance counts the insertions, deletions, changes and swaps between two words.
func distance(a, b string) int {
	d := make([][]int, len(a)+1) // d[i][j] is the distance between a[:i] and b[:j]
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					d[i][j] = min(d[i][j], 1+d[i-2][j-2])
				}
			}
		}
	}
	return d[len(a)][len(b)]
}
