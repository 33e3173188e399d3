package job

import (
	"bufio"
	"os"
	"strings"
	"time"
)

// MaxOutput is how much of a job's output is kept. The rest is read and dropped.
const MaxOutput = 16 << 20

// Output collects what a job writes, up to MaxOutput.
type Output struct{ text strings.Builder }

func (o *Output) Write(p []byte) (int, error) {
	o.text.Write(p[:min(len(p), MaxOutput-o.text.Len())])
	return len(p), nil
}

func (o *Output) String() string { return o.text.String() }

// Follow calls latest with the last line that f has given, at most once a second and
// once more at its end, and closes it.
func Follow(f *os.File, latest func(line string)) {
	defer f.Close()
	const maxLine = 64 << 10
	in := bufio.NewReaderSize(f, maxLine)
	var line, partial string // the last whole line, and the start of the next
	var told time.Time       // when latest was last called
	untold := false          // line is newer than that
	for {
		part, err := in.ReadSlice('\n')
		partial += string(part[:min(len(part), maxLine-len(partial))])
		ended := err != nil && !os.IsTimeout(err) && len(part) < maxLine
		if err == nil || ended && partial != "" {
			line = strings.TrimRight(partial, "\r\n")
			partial = ""
			untold = true
		}
		if ended {
			latest(line)
			return
		}
		// The read deadline is the timer for a line that came too soon to be told.
		due := told.Add(time.Second)
		tellNow := untold && in.Buffered() == 0 && time.Now().After(due)
		if tellNow || os.IsTimeout(err) {
			latest(line)
			told = time.Now()
			untold = false
			_ = f.SetReadDeadline(time.Time{})
		} else if untold && !told.IsZero() {
			_ = f.SetReadDeadline(due)
		}
	}
}
