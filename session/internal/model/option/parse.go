package option

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/keys"
)

// ParseNumber reads a number in a range. Its errors are tmux's words for what is wrong.
func ParseNumber(s string, least, most int) (int, error) {
	n, err := strconv.Atoi(strings.TrimLeft(s, " \t"))
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange):
		return 0, errors.New("invalid")
	case n < least:
		return 0, errors.New("too small")
	case n > most:
		return 0, errors.New("too large")
	}
	return n, nil
}

// Normalize checks a value, or an array's item, and returns it as it is stored and shown.
func (d *Def) Normalize(value string) (string, error) {
	fail := func(problem string) (string, error) { return "", fmt.Errorf("%s: %s", problem, value) }
	switch d.Kind {
	case Number:
		most := math.MaxInt32
		if d.Max != 0 {
			most = d.Max
		}
		n, err := ParseNumber(value, d.Min, most)
		if err != nil {
			return fail("value is " + err.Error())
		}
		return strconv.Itoa(n), nil
	case Flag:
		// The spellings of off and on alternate.
		i := slices.Index([]string{"off", "on", "no", "yes", "0", "1"}, strings.ToLower(value))
		if i < 0 {
			return fail("bad value")
		}
		return [...]string{"off", "on"}[i%2], nil
	case Choice:
		if flag, err := (&Def{Kind: Flag}).Normalize(value); err == nil && d == DestroyUnattached.Def() { // it was a Flag in tmux 3.3a
			return flag, nil
		}
		if !slices.Contains(strings.Fields(d.Choices), value) {
			return "", fmt.Errorf("unknown value: %s\nit takes one of: %s", value, d.Choices)
		}
	case Key:
		k, ok := keys.Parse(value)
		if !ok {
			return "", fmt.Errorf("bad key: %s%s", value, keys.SpellingHint(value))
		}
		return k.String(), nil
	case Colour:
		c, ok := cell.ParseColor(value)
		if value == "none" && d.Default == value {
			return value, nil
		} else if !ok {
			return fail("bad colour")
		}
		return c.String(), nil
	case Style:
		// One with a format in it can be checked only once that is expanded.
		if !format.ValidStyle(value) && !strings.Contains(value, "#{") {
			return fail("invalid style")
		}
	case String, Hook, Commands:
		if _, _, ok := ParseSize(value); d == DefaultSize.Def() && !ok {
			return fail("value is invalid")
		}
	}
	return value, nil
}

// ParseSize reads "80x24".
func ParseSize(s string) (width, height int, ok bool) {
	w, h, _ := strings.Cut(s, "x")
	width, errW := ParseNumber(w, 0, math.MaxInt32)
	height, errH := ParseNumber(h, 0, math.MaxInt32)
	return width, height, errW == nil && errH == nil
}

// Toggled returns what an option becomes when it is set with no value. The first two
// choices swap, and any other stays.
func (d *Def) Toggled(value string) (string, error) {
	choices := strings.Fields(d.Choices)
	switch {
	case d.Kind == Flag:
		choices = []string{"off", "on"}
	case d.Kind != Choice:
		return "", errors.New("empty value")
	}
	if i := slices.Index(choices, value); i == 0 || i == 1 {
		return choices[1-i], nil
	}
	return value, nil
}

// Items divides a value that is given for a whole array.
func (d *Def) Items(value string) []string {
	separators := d.Separator
	switch {
	case d.Kind == Hook && value != "":
		return []string{value}
	case separators == "":
		separators = " ,"
	}
	return strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(separators, r) })
}
