package format

import (
	"strconv"
	"strings"
	"time"

	"github.com/ncruces/go-strftime"
)

// formatTime is the t modifier. With f, its second argument is for strftime(3). With p, the time is
// short, and coarser the older it is.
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
