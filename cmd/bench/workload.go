package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// The marks are in no workload, and a frame has no reason to split them.
const (
	readyMark = "ЯФЯФ"
	endMark   = "ЖЮЩЖ"
)

// workload makes a kind of output, a piece at a time.
type workload struct {
	name  string
	piece func(r *rand.Rand, i int) string
	lines bool // each piece is a line that goes to history
}

// sourceLines is real text: Go's own source.
func sourceLines() (lines []string) {
	root := strings.TrimSpace(string(must(exec.Command("go", "env", "GOROOT").Output())))
	for _, path := range must(filepath.Glob(root + "/src/[a-r]*/*.go")) {
		for line := range strings.Lines(string(must(os.ReadFile(path)))) {
			line = strings.TrimRight(strings.ReplaceAll(line, "\t", "    "), " \n")
			if len(line) < 120 && !strings.ContainsFunc(line, func(r rune) bool { return r < ' ' || r > '~' }) {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// mixedWord returns a short one in Cyrillic, Hangul, Han, Latin with combining accents, emoji or box drawing.
func mixedWord(r *rand.Rand) string {
	scripts := []struct {
		first, count rune
		longest      int
	}{{0x430, 32, 8}, {0xac00, 2000, 4}, {0x4e00, 2000, 4}, {'a', 26, 7}, {0x1f600, 60, 2}, {0x2500, 64, 5}}
	script := scripts[r.IntN(len(scripts))]
	var word []rune
	for range 1 + r.IntN(script.longest) {
		word = append(word, script.first+r.Int32N(script.count))
		if script.first == 'a' && r.IntN(3) == 0 {
			word = append(word, 0x300+r.Int32N(4))
		}
	}
	return string(word)
}

func workloads() []workload {
	source := sourceLines()
	prose := slices.DeleteFunc(slices.Clone(source), func(line string) bool { return len(strings.TrimSpace(line)) < 30 })
	logLine := func(r *rand.Rand, i int) string {
		level := []string{"32mINFO ", "32mINFO ", "36mDEBUG", "33mWARN ", "1;31mERROR"}[r.IntN(5)]
		return fmt.Sprintf("\x1b[2m%02d:%02d:%02d.%03d\x1b[m \x1b[%s\x1b[m \x1b[34mworker-%d\x1b[m %s\n", i/360000%24, i/6000%60, i/100%60, r.IntN(1000), level, r.IntN(16), strings.TrimSpace(prose[i%len(prose)]))
	}
	emoji := []string{"😀", "🚀", "👍🏽", "👩‍💻", "🇯🇵", "❤️", " ok ", "、"}
	return []workload{
		{"source text", func(_ *rand.Rand, i int) string { return source[i%len(source)] + "\n" }, true},
		{"coloured log", logLine, true},
		{"CJK and emoji", func(r *rand.Rand, _ int) string {
			var b strings.Builder
			for range 4 + r.IntN(5) {
				for range 2 + r.IntN(6) {
					b.WriteRune([]rune{0x3042 + r.Int32N(80), 0x4e00 + r.Int32N(2000)}[r.IntN(2)])
				}
				b.WriteString(emoji[r.IntN(len(emoji))])
			}
			return b.String() + "。\n"
		}, true},
		{"mixed scripts", func(r *rand.Rand, _ int) string {
			words := make([]string, 8+r.IntN(12))
			for i := range words {
				words[i] = mixedWord(r)
			}
			return strings.Join(words, " ") + "\n"
		}, true},
		{"RGB on RGB", func(r *rand.Rand, _ int) string {
			var b []byte
			for range cols - 1 {
				b = fmt.Appendf(b, "\x1b[38;2;%d;%d;%dm", r.IntN(256), r.IntN(256), r.IntN(256))
				b = fmt.Appendf(b, "\x1b[48;2;%d;%d;%dm%c", r.IntN(256), r.IntN(256), r.IntN(256), 'a'+r.IntN(26))
			}
			return string(b) + "\x1b[m\n"
		}, true},
		{"RGB per cell", func(r *rand.Rand, _ int) string {
			var b []byte
			for range cols - 1 {
				b = fmt.Appendf(b, "\x1b[38;2;%d;%d;%dm%c", r.IntN(256), r.IntN(256), r.IntN(256), 'a'+r.IntN(26))
			}
			return string(b) + "\n"
		}, true},
		{"cursor addressing", func(r *rand.Rand, i int) string {
			text := strings.TrimSpace(prose[i%len(prose)])[:4+r.IntN(20)]
			return fmt.Sprintf("\x1b[%d;%dH\x1b[3%dm%s", 1+r.IntN(rows-2), 1+r.IntN(cols-10-len(text)), r.IntN(8), text)
		}, false},
		{"scrolling in a region", func(_ *rand.Rand, i int) string {
			if i == 0 {
				return "\x1b[5;45r\x1b[45H"
			}
			return prose[i%len(prose)] + "\n"
		}, false},
	}
}

// write makes a file of so many bytes or so many pieces, whichever is reached first.
func (w workload) write(path string, size, pieces int) string {
	r := rand.New(rand.NewPCG(1, 0))
	var text strings.Builder
	for i := 0; text.Len() < size && i < pieces; i++ {
		text.WriteString(w.piece(r, i))
	}
	check(os.WriteFile(path, []byte(text.String()), 0o600))
	return text.String()
}
