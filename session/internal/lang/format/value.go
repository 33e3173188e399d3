package format

import (
	"strconv"
	"strings"
	"time"
)

// Kind is a value's type.
type Kind uint8

// The kinds.
const (
	Text   Kind = iota // from a user or a program: it stays text when it is drawn
	Markup             // an option's value, which may hold styles
	Number
	Bool
	Time // seconds since 1970
)

// Value is what a name stands for.
type Value struct {
	Kind Kind
	Text string
}

// Int returns a Number.
func Int(n int) Value { return Value{Number, strconv.Itoa(n)} }

// Flag returns a Bool.
func Flag(on bool) Value { return Value{Bool, boolText(on)} }

// When returns a Time, which is 0 if t is.
func When(t time.Time) Value {
	if t.IsZero() {
		return Value{Time, "0"}
	}
	return Value{Time, strconv.FormatInt(t.Unix(), 10)}
}

func boolText(on bool) string {
	if on {
		return "1"
	}
	return "0"
}

// True reports whether an expanded format counts as true.
func True(s string) bool { return s != "" && s != "0" }

// Literal returns what Draw shows as text.
func Literal(text string) string { return strings.ReplaceAll(text, "#", "##") }
