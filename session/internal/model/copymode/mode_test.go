package copymode

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

func modeOn(text string, cols, rows int) *Mode {
	screen := vt.New(cols, rows, vt.Config{HistoryLines: 1000, HistoryBytes: 1 << 20}, new(vt.MemoryStore))
	screen.Write([]byte(strings.ReplaceAll(text, "\n", "\r\n")))
	return New(screen.Snapshot(vt.Everything))
}

func TestCopyJoinsWrappedLinesAndKeepsWideCharactersWhole(t *testing.T) {
	m := modeOn("abcd世界efgh\nnext", 5, 6)
	var r Result
	for _, name := range strings.Fields("history-top select-line copy-selection") {
		r, _ = m.Do(name, nil, nil)
	}
	if got := strings.TrimSuffix(r.Text, "\n"); got != "abcd世界efgh" {
		t.Errorf("copied %q", r.Text)
	}
}

func TestAnyCommandsKeepTheCursorOnTheScreen(t *testing.T) {
	names := strings.Fields(Names)
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		cols, rows := 1+r.IntN(14), 1+r.IntN(6)
		m := modeOn(strings.Repeat("\x1b]133;A\a$ (a 世界\n\x1b]133;C\a  b) long words here\n\n", r.IntN(5)), cols, rows)
		m.Settings = Settings{Vi: seed%2 == 0, LikeLaterTmux: seed%4 < 2, Separators: "()", WrapSearch: true}
		for range 60 {
			name := names[r.IntN(len(names))]
			if _, err := m.Do(name, []string{[]string{"a", "=界", "3", "b.", "-o"}[r.IntN(5)]}, nil); err != nil && strings.Contains(err.Error(), "unknown") {
				t.Fatal(err)
			}
			if r.IntN(15) == 0 {
				cols, rows = 1+r.IntN(14), 1+r.IntN(6)
				m.Resize(cols, rows)
			}
			m.Draw(r.IntN(rows), make([]cell.Cell, cols), new(cell.Table), Styles{})
			if x, y := m.Cursor(); x < 0 || x > cols || y < 0 || y >= rows || m.Scroll() < 0 || m.Scroll() > m.HistoryRows() {
				t.Fatalf("seed %d: %s left the cursor at %d,%d and the scroll at %d", seed, name, x, y, m.Scroll())
			}
		}
	}
}
