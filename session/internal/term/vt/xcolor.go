package vt

import (
	"math"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// ParseXColor reads the rgb:, rgbi:, # and named forms of XParseColor(3), and tmux's cmy:, cmyk: and r,g,b.
func ParseXColor(spec string) (cell.Color, bool) {
	var parts []string
	var channel func(string) (uint8, bool)
	space, values, _ := strings.Cut(strings.ToLower(spec), ":")
	switch digits := strings.TrimPrefix(space, "#"); {
	case space == "rgb":
		parts = strings.Split(values, "/")
		channel = scaledHex
	case space == "rgbi":
		parts = strings.Split(values, "/")
		channel = intensity
	case space == "cmy" || space == "cmyk":
		return inkColor(strings.Split(values, "/"), len(space))
	case strings.Count(spec, ",") == 2:
		parts = strings.Split(spec, ",")
		channel = decimal
	case digits != space && len(digits)%3 == 0:
		n := len(digits) / 3
		parts = []string{digits[:n], digits[n : 2*n], digits[2*n:]}
		channel = leadingHex
	default:
		return cell.NamedColor(spec)
	}
	if len(parts) != 3 {
		return cell.Default, false
	}
	r, okR := channel(parts[0])
	g, okG := channel(parts[1])
	b, okB := channel(parts[2])
	return cell.RGB(r, g, b), okR && okG && okB
}

// scaledHex reads a channel of rgb:, where "f" is the brightest.
func scaledHex(s string) (uint8, bool) {
	if len(s) == 1 {
		s += s
	}
	return leadingHex(s)
}

// leadingHex reads a channel of #, whose digits are the high bits: "f" is 0xf0.
func leadingHex(s string) (uint8, bool) {
	v, err := strconv.ParseUint(s, 16, 16)
	if err != nil || len(s) > 4 {
		return 0, false
	}
	return uint8(v << (16 - 4*len(s)) >> 8), true
}

// intensity reads a channel of rgbi:, from 0 to 1.
func intensity(s string) (uint8, bool) {
	v, err := strconv.ParseFloat(s, 64)
	return uint8(math.Round(v * 255)), err == nil && v >= 0 && v <= 1
}

func decimal(s string) (uint8, bool) {
	v, err := strconv.ParseUint(s, 10, 8)
	return uint8(v), err == nil
}

// inkColor reads so many intensities: of cyan, magenta, yellow, and perhaps black.
func inkColor(parts []string, count int) (cell.Color, bool) {
	left := [4]int{255, 255, 255, 255}
	if len(parts) != count {
		return cell.Default, false
	}
	for i, part := range parts {
		ink, ok := intensity(part)
		if !ok {
			return cell.Default, false
		}
		left[i] -= int(ink)
	}
	channel := func(i int) uint8 { return uint8(left[i] * left[3] / 255) }
	return cell.RGB(channel(0), channel(1), channel(2)), true
}
