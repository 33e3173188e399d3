package format

import (
	"slices"
	"strings"
	"testing"

	"github.com/belay/belay/session/internal/term/cell"
)

type testScope struct {
	values map[string]string
	jobs   *[]string
}

func newScope(pairs ...string) testScope {
	s := testScope{map[string]string{}, new([]string)}
	for pair := range slices.Chunk(pairs, 2) {
		s.values[pair[0]] = pair[1]
	}
	return s
}

func (testScope) ShowsTime(bool)                 {}
func (testScope) Animates()                      {}
func (testScope) DescribeClient() (Client, bool) { return Client{}, false }

func (s testScope) Knows(name string) bool {
	_, ok := s.values[name]
	return ok
}

func (s testScope) Lookup(name string) (Value, bool) {
	text, ok := s.values[name]
	return Value{Text: text}, ok
}

func (s testScope) Each(_ Loop, visit func(Scope, bool)) {
	visit(s, true)
	visit(s, false)
}

func (testScope) HasName(name string, _ bool) bool { return name == "main" }
func (testScope) Screen() []string                 { return []string{"first", "second"} }

func (s testScope) Job(_, command string) string {
	*s.jobs = append(*s.jobs, command)
	return "ran"
}

func TestExpand(t *testing.T) {
	scope := newScope("a", "hello", "n", "7", "path", "/x/y")
	for text, want := range map[string]string{
		"#{a} ## #{none}.": "hello # .", "#{?n,yes,no}#{?none,yes,no}": "yesno", "#{e|*:#{n},6}": "42", "#{=2:a}#{=-2:a}": "helo",
		"#{p7:a}|": "hello  |", "#{s/l+/L/:a}": "heLo", "#{b:path}#{d:path}": "y/x", "#{W:w,W}": "Ww", "#{m:h*,#{a}}": "1", "#{C:sec}": "2", "#(x)": "ran",
	} {
		if got := Expand(text, scope, 0); got != want {
			t.Errorf("%s is %q, want %q", text, got, want)
		}
	}
}

func TestAValueIsNotExpandedAgain(t *testing.T) {
	const hostile = "#(touch x) #{a} #[fg=red]"
	scope := newScope("a", "1", "title", hostile)
	for _, text := range []string{"#{title}", "#{?a,#{title},}", "#{=99:title}", "#{s/zz/y/:title}", "#{p1:title}"} {
		if got := Expand(text, scope, 0); got != hostile || len(*scope.jobs) > 0 {
			t.Errorf("%s is %q, and ran %q", text, got, *scope.jobs)
		}
		if drawn := Plain(Expand(text, scope, ToDraw)); drawn != hostile {
			t.Errorf("%s is drawn as %q", text, drawn)
		}
	}
}

func TestExpansionHasLimits(t *testing.T) {
	scope := newScope("self", "#{E:self}#{E:self}x")
	for _, text := range []string{"#{E:self}", strings.Repeat("#{W:", 60) + "x" + strings.Repeat("}", 60), "#{p999999999:self}"} {
		if got := Expand(text, scope, 0); len(got) > MaxBytes {
			t.Errorf("%.20s gave %d bytes", text, len(got))
		}
	}
}

func TestPatternsHaveALimit(t *testing.T) {
	scope := newScope("short", strings.Repeat("a", 100_000), "long", strings.Repeat("a", 8<<20),
		"few", "a{99}", "many", "a{999}", "huge", "b|"+strings.Repeat("a{999}", 200))
	for text, want := range map[string]string{
		"#{m:*a*,#{short}}":       "1",
		"#{=3:#{s/a/b/:short}}":   "bbb",
		"#{m:*a*,#{long}}":        "0",
		"#{m/r:#{few},#{short}}":  "1",
		"#{m/r:#{many},#{short}}": "0",
		"#{m/r:#{huge},b}":        "0",
		"#{=3:#{s/a+/b/:long}}":   "aaa",
	} {
		if got := Expand(text, scope, 0); got != want {
			t.Errorf("%s gave %.20q, want %q", text, got, want)
		}
	}
}

func FuzzExpand(f *testing.F) {
	for _, seed := range []string{
		"#{?#{==:#{a},b},#{=/2/…:a},#{p-4:n}}", "#{e|%|f|2:#{n},3}#{t/f/%H:n}#{q:a}#{s/(l)/\\1\\1/i:a}", "#[align=right,list=on,range=window|1]世#[list=focus]界#[nolist,fill=red]#{T:a}",
	} {
		f.Add(seed, uint8(10))
	}
	f.Fuzz(func(t *testing.T, text string, width uint8) {
		scope := newScope("a", "hé\x1bllo", "n", "7")
		table := new(cell.Table)
		row := make([]cell.Cell, width)
		for _, r := range Draw(row, Expand(text, scope, WithTime|ToDraw|NoJobs), cell.Style{}, table) {
			if r.From < 0 || r.To > len(row) {
				t.Errorf("range %v is outside %d columns", r, width)
			}
		}
		if drawn := table.Text(row); len(*scope.jobs) > 0 || strings.ContainsAny(drawn, "\x1b\a\r\n") {
			t.Errorf("drew %q, and ran %q", drawn, *scope.jobs)
		}
	})
}
