package format

import (
	"strconv"
	"strings"
	"time"

	"github.com/ncruces/go-strftime"
)

// formatTime is the t modifier. With f, its second argument is for strftime(3). With p, the time is
// short, and coarser the older it is. With d it is an age in seconds, and with r, in its two largest units.
func formatTime(seconds string, m modifier) string {
	n, err := strconv.ParseInt(seconds, 10, 64)
	if err != nil || n <= 0 {
		return ""
	}
	t := time.Unix(n, 0)
	now := time.Now()
	switch age := now.Sub(t); {
	case m.argHas(0, "f") && len(m.args) > 1:
		unescape := strings.NewReplacer("#,", ",", "#:", ":", "#}", "}", "##", "#")
		return strftime.Format(unescape.Replace(m.args[1]), t)
	case m.argHas(0, "d"):
		return strconv.FormatInt(now.Unix()-n, 10)
	case m.argHas(0, "r"):
		return ageText(now.Unix() - n)
	case !m.argHas(0, "p"):
		return t.Format(time.ANSIC)
	case age < 24*time.Hour:
		return t.Format("15:04")
	case t.Year() == now.Year() && t.Month() == now.Month() || age < 28*24*time.Hour:
		return t.Format("Mon02")
	case (now.Year()-t.Year())*12+int(now.Month()-t.Month()) < 12:
		return t.Format("02Jan")
	}
	return t.Format("Jan06")
}

func ageText(seconds int64) string {
	const minute, hour, day = 60, 60 * 60, 24 * 60 * 60
	two := func(large int64, largeName string, small int64, smallName string) string {
		text := strconv.FormatInt(seconds/large, 10) + largeName
		if rest := seconds % large / small; rest > 0 {
			text += strconv.FormatInt(rest, 10) + smallName
		}
		return text
	}
	switch {
	case seconds < 0:
		return ""
	case seconds < minute:
		return two(1, "s", 1, "")
	case seconds < hour:
		return two(minute, "m", 1, "s")
	case seconds < day:
		return two(hour, "h", minute, "m")
	}
	return two(day, "d", hour, "h")
}

// hasSeconds reports whether strftime may make of a format something that changes within a minute.
func hasSeconds(format string) bool {
	const coarse = "%aAbBCdDeFgGhHIjklmMnpPRtuUVwWxyYzZ" // the conversions that hold for a minute or more
	const flags = "-_0^:EO"                              // what may come between a % and its conversion
	for {
		_, rest, found := strings.Cut(format, "%")
		rest = strings.TrimLeft(rest, flags)
		if !found || rest == "" {
			return false
		}
		if strings.IndexByte(coarse, rest[0]) < 0 {
			return true
		}
		format = rest[1:]
	}
}
