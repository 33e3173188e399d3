package predict

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"

	"github.com/belay/belay/socket"
)

const width = 30

// session is a client's screen, and a line editor far away.
type session struct {
	Predictor
	screen *vt.Emulator
	trip   time.Duration
	typed  int
}

func newSession(prompt string) *session {
	s := &session{screen: vt.NewEmulator(width, 2), trip: 50 * time.Millisecond}
	s.hear(prompt+"|", 0, 0)
	return s
}

func (s *session) write(data []byte) { _, _ = s.screen.Write(data) }

func (s *session) press(keys ...string) {
	for _, k := range keys {
		s.typed++
		stream := socket.Keys
		if k[0] == '\x1b' {
			stream = socket.Sequence
		}
		s.Type(s.typed, stream, []byte(k))
		s.write(s.Draw(nil, s.trip))
	}
}

// hear has the server draw an ASCII row, in which | is the cursor. Like a frame, that writes only what has changed.
func (s *session) hear(row string, arrived, settled int) {
	s.write(s.Undraw(nil))
	x := strings.Index(row, "|")
	text := strings.Replace(row, "|", "", 1)
	if row != s.row() {
		s.write([]byte("\r\x1b[K" + text + "\r" + text[:x]))
	}
	s.Hear(&socket.Echo{Input: arrived, Settled: settled, Row: &socket.EchoRow{X: x, Width: width, Runs: []socket.EchoRun{{Text: text}}}})
	s.write(s.Draw(nil, s.trip))
}

func (s *session) row() string {
	var row strings.Builder
	for x := range width {
		if x == s.screen.CursorPosition().X {
			row.WriteString("|")
		}
		row.WriteString(s.screen.CellAt(x, 0).Content)
	}
	return strings.TrimRight(row.String(), " ")
}

func (s *session) shows(t *testing.T, want string) {
	t.Helper()
	if got := s.row(); got != want {
		t.Fatalf("the row is %q, want %q", got, want)
	}
}

// trusting returns a session whose first key has been echoed.
func trusting(prompt string) *session {
	s := newSession(prompt)
	s.press("a")
	s.hear(prompt+"a|", 1, 0)
	return s
}

func TestGuessesWaitForOneToBeRight(t *testing.T) {
	s := newSession("$ ")
	s.press("a", "b", "c")
	s.shows(t, "$ |")
	s.hear("$ a|", 1, 0)
	s.shows(t, "$ abc|")
	s.press("\r", "x")
	s.shows(t, "$ abc|")
	s.hear("Key? |", 4, 0)
	s.press("y")
	s.hear("Key? |", 6, 0)
	s.shows(t, "Key? |")
}

func TestEditing(t *testing.T) {
	s := trusting("$ ")
	s.press("語", "b", "\x1b[D", "\x1bOD", "c")
	s.shows(t, "$ ac|語b")
	s.press("\x1b[C", "\x7f")
	s.shows(t, "$ ac|b")
	s.press("\x7f", "\x7f", "\x7f")
	s.shows(t, "$ |b")
}

func TestAMissEndsTheGuessing(t *testing.T) {
	for _, c := range []struct{ name, row string }{{"no echo", "$ a|"}, {"another echo", "$ a*|"}} {
		s := trusting("$ ")
		s.press("b")
		s.hear(c.row, 2, 2)
		s.press("c")
		s.shows(t, c.row)
	}
}

func TestNothingIsDrawn(t *testing.T) {
	t.Run("on a quick link", func(t *testing.T) {
		s := trusting("$ ")
		s.trip = 20 * time.Millisecond
		s.press("b")
		s.shows(t, "$ a|")
	})
	t.Run("of a password whose first character was shown", func(t *testing.T) {
		s := trusting("Password: ")
		s.press("b")
		s.shows(t, "Password: a|")
	})
	t.Run("of a password that starts with the mask", func(t *testing.T) {
		s := newSession("Key? ")
		s.press("*", "b")
		s.hear("Key? *|", 1, 0)
		s.shows(t, "Key? *|")
	})
}

// However right or wrong the guesses were, taking them back leaves the server's row.
func TestUndrawRestoresTheRow(t *testing.T) {
	keys := []string{"a", "b", " ", "語", "\x7f", "\x1b[D", "\x1b[C", "\r"}
	drew := 0
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		s := trusting("$ ")
		s.trip = time.Second
		row := "$ a|"
		for range 30 {
			s.press(keys[r.IntN(len(keys))])
			if s.row() != row {
				drew++
			}
			if r.IntN(3) == 0 {
				row = []string{strings.Replace(row, "|", "a|", 1), row, "$ |ab   right"}[r.IntN(3)]
				s.hear(row, s.typed-r.IntN(2), r.IntN(s.typed))
			}
		}
		s.write(s.Undraw(nil))
		s.shows(t, row)
		if strings.Contains(s.screen.Render(), "\x1b[4m") {
			t.Fatalf("seed %d leaves an underline", seed)
		}
	}
	if drew < 500 {
		t.Errorf("only %d guesses were drawn", drew)
	}
}

func FuzzEchoes(f *testing.F) {
	f.Add(`[{"Row":{"X":1,"Width":9,"Runs":[{"Text":"$"}]}},{"Input":1,"Row":{"X":2,"Width":9,"Runs":[{"Text":"$a\u0000"}]}}]`, "a語\x7f<>")
	f.Fuzz(func(t *testing.T, echoes, keys string) {
		var heard []socket.Echo
		_ = json.Unmarshal([]byte(echoes), &heard)
		var p Predictor
		for i := range heard {
			p.Undraw(nil)
			p.Hear(&heard[i])
			for j, k := range slices.Collect(strings.SplitSeq(keys, "")) {
				if arrow, isArrow := map[string]string{"<": "\x1b[D", ">": "\x1b[C"}[k]; isArrow {
					p.Type(i*len(keys)+j+1, socket.Sequence, []byte(arrow))
				} else {
					p.Type(i*len(keys)+j+1, socket.Keys, []byte(k))
				}
				p.Draw(nil, time.Second)
			}
			if len(p.pending) > maxPending {
				t.Fatalf("%d keys are followed", len(p.pending))
			}
		}
	})
}
