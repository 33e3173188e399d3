package status

import "strings"

// BarState is the first number of OSC 9;4.
type BarState uint8

// The states of a bar.
const (
	BarHidden BarState = iota
	BarNormal
	BarError
	BarIndeterminate
	BarPaused
)

// String returns tmux's word for it.
func (s BarState) String() string {
	return [...]string{"hidden", "normal", "error", "indeterminate", "paused"}[min(s, BarPaused)]
}

// Bar is the progress bar of OSC 9;4.
type Bar struct {
	State   BarState
	Percent int
	Current bool // the program that set it is still running
}

// Set takes what follows "9;4;". As in tmux, a state without a percentage keeps the last one.
func (b *Bar) Set(body string) {
	digit, number, hasNumber := strings.Cut(body, ";")
	percent := percentage(number)
	if len(digit) != 1 || digit[0]-'0' > byte(BarPaused) || hasNumber && percent == None {
		return
	}
	b.State = BarState(digit[0] - '0')
	b.Current = b.State != BarHidden
	if hasNumber && b.State != BarIndeterminate {
		b.Percent = percent
	}
}

// Progress returns the percentage that shows, or None.
func (b Bar) Progress() int {
	if !b.Current || b.State == BarIndeterminate {
		return None
	}
	return b.Percent
}
