// Command bench measures belay beside tmux and GNU screen, from outside, through a real
// pty. It needs Linux, and is run from the module's folder.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"
)

// bench is one run. Whatever goes wrong ends it by a panic, so that servers are stopped.
type bench struct {
	dir, belay string
	rounds     int
	only       *regexp.Regexp
	rivals     []string
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func main() {
	rounds := flag.Int("rounds", 5, "how often to take each measure")
	only := flag.String("only", "flood|job|echo|memory|history|command|usage|recovery|idle", "a pattern for the groups to run, or for kinds of flood; scale and remote are more groups")
	alone := flag.Bool("alone", false, "measure only belay")
	program := flag.String("belay", "", "a belay binary, instead of building one")
	flag.Parse()

	b := &bench{dir: must(os.MkdirTemp("", "bench")), belay: *program, rounds: max(*rounds, 1), only: must(regexp.Compile(*only))}
	defer os.RemoveAll(b.dir)
	if b.belay == "" {
		b.belay = b.dir + "/belay"
		build := exec.Command("go", "build", "-o", b.belay, "./cmd/belay")
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
		build.Stderr = os.Stderr
		check(build.Run())
	}
	for _, name := range []string{tmux, screen, mosh} {
		if _, err := exec.LookPath(name); err == nil && !*alone {
			b.rivals = append(b.rivals, name)
		}
	}
	fmt.Printf("| Measure | belay | tmux | belay ÷ tmux | Others |\n|---|---|---|---|---|\n")
	for _, group := range []struct {
		name string
		run  func()
	}{{"flood", b.floods}, {"job", b.loggedFlood}, {"echo", b.echoes}, {"memory", b.memory}, {"history", b.history}, {"command", b.commands}, {"usage", b.usage}, {"recovery", b.recovery}, {"idle", b.idle}, {"scale", b.scale}, {"remote", b.remote}} {
		if b.only.MatchString(group.name) || group.name == "flood" {
			group.run()
		}
	}
}

// figure is one result of a measure.
type figure struct {
	name, unit string
	value      float64
}

func millis(name string, d time.Duration) figure {
	return figure{name, "ms", float64(d) / float64(time.Millisecond)}
}

func megabytes(name string, n int) figure { return figure{name, "MB", float64(n) / 1e6} }

func quantile[T cmp.Ordered](values []T, q float64) T {
	slices.Sort(values)
	return values[int(q*float64(len(values)-1)+0.5)]
}

// compare takes a measure of each subject in turn, round after round, and prints the medians.
func (b *bench) compare(subjects []string, measure func(*subject) []figure) {
	var order []figure
	values := map[[2]string][]float64{}
	for range b.rounds {
		for _, name := range subjects {
			if name != belay && name != bare && !slices.Contains(b.rivals, name) {
				continue
			}
			for _, f := range b.with(name, measure) {
				key := [2]string{f.name, name}
				values[key] = append(values[key], f.value)
				if name == belay && len(values[key]) == 1 {
					order = append(order, f)
				}
			}
		}
	}
	for _, f := range order {
		own := quantile(values[[2]string{f.name, belay}], 0.5)
		row := []string{f.name, rounded(own) + " " + f.unit, "", "", ""}
		for _, name := range subjects[1:] {
			taken := values[[2]string{f.name, name}]
			if len(taken) == 0 {
				continue
			}
			other := quantile(taken, 0.5)
			if name == tmux {
				row[2], row[3] = rounded(other)+" "+f.unit, ratio(own, other)
			} else {
				row[4] += fmt.Sprintf("%s %s (%s) ", name, rounded(other), ratio(own, other))
			}
		}
		fmt.Println("|", strings.TrimSpace(strings.Join(row, " | ")), "|")
	}
}

func rounded(n float64) string {
	if n >= 100 {
		return fmt.Sprintf("%.0f", n)
	}
	return fmt.Sprintf("%.3g", n)
}

func ratio(a, b float64) string {
	if b == 0 {
		return "–"
	}
	return fmt.Sprintf("%.2f×", a/b)
}

func timed(work func()) time.Duration {
	start := time.Now()
	work()
	return time.Since(start)
}
