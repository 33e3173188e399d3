package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	xvt "github.com/charmbracelet/x/vt"
	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/sys/unix"

	"github.com/belay/belay/cmd/internal/testterm"
	"github.com/belay/belay/pty"
)

// TestScripts runs testdata/*.txtar. Besides testscript's own commands, they have:
//
//	belay ARGS               run belay on the private socket
//	status N ARGS            the same, expecting an exit status
//	prints TEXT ARGS         the same, until it prints exactly TEXT (\n between lines)
//	until REGEXP ARGS        the same, until its output matches; with !, until it does not
//	set NAME FORMAT          set a variable to a format's value
//	terminal [WxH] ARGS      run belay on a new terminal, which the commands below use
//	shell [WxH] ARGV         run any program on a new terminal
//	use N                    go back to the Nth terminal
//	type KEYS                key names or text, sent in one write; \e and \x00 as in Go
//	sees REGEXP              wait for the screen to match; with !, to stop matching
//	wrote REGEXP             the same for the bytes that the terminal was sent
//	cursor X Y, style X Y RE wait for the cursor to be there, or a cell's style to match
//	mouse ACTION X Y ...     down, up, drag, move, click, right, wheel-up or wheel-down
//	resize W H, hangup       do that to the terminal
//	exits N                  wait for its program to exit so
//	signal NAME PID          send a signal; $CLIENT is the terminal's program
//	alive PID                check that a process runs; with !, wait for it to end
//	holds FILE REGEXP        wait for a file to match
//
// A first line "# needs: a b" names the programs without which a script is skipped.
func TestScripts(t *testing.T) {
	t.Parallel()
	files, _ := filepath.Glob("testdata/*.txtar")
	var runnable []string
	for _, file := range files {
		text, _ := os.ReadFile(file)
		first, _, _ := strings.Cut(string(text), "\n")
		if programs, ok := strings.CutPrefix(first, "# needs:"); ok && slices.ContainsFunc(strings.Fields(programs), func(p string) bool { return missing(p) != nil }) {
			t.Run(strings.TrimSuffix(filepath.Base(file), ".txtar"), func(t *testing.T) { need(t, strings.Fields(programs)...) })
		} else {
			runnable = append(runnable, file)
		}
	}
	testscript.Run(t, testscript.Params{Files: runnable, Setup: setUpScript, Cmds: scriptCommands(), Condition: condition})
}

func condition(name string) (bool, error) {
	if name != "splice" {
		return false, fmt.Errorf("unknown condition %s", name)
	}
	return exactPipes, nil
}

type story struct {
	*world
	ts   *testscript.TestScript
	term *testterm.Terminal
}

type setupFailer struct{ testscript.T }

func (f setupFailer) Fatalf(format string, args ...any) { f.Fatal(fmt.Sprintf(format, args...)) }

func setUpScript(env *testscript.Env) error {
	s := &story{world: makeWorld(setupFailer{env.T()}, env.WorkDir)}
	env.Vars = append(env.Vars, s.env...)
	env.Values["story"] = s
	env.Defer(func() {
		s.t = setupFailer{env.T()}
		s.close()
	})
	return nil
}

func scriptCommands() map[string]func(*testscript.TestScript, bool, []string) {
	commands := map[string]func(*testscript.TestScript, bool, []string){}
	for name, do := range map[string]func(*story, bool, []string){
		"belay": (*story).belay, "status": (*story).status, "prints": (*story).prints, "until": (*story).until, "set": (*story).set,
		"terminal": (*story).newTerminal, "shell": (*story).shell, "use": (*story).use, "type": (*story).typeKeys, "sees": (*story).screenHas,
		"wrote": (*story).wrote, "cursor": (*story).cursor, "style": (*story).style, "mouse": (*story).mouse, "resize": (*story).resize,
		"hangup": (*story).hangup, "exits": (*story).exits, "signal": (*story).signal, "alive": (*story).alive, "holds": (*story).holds,
	} {
		commands[name] = func(ts *testscript.TestScript, neg bool, args []string) {
			s, _ := ts.Value("story").(*story)
			s.ts = ts
			s.t = ts
			s.dir = ts.Getenv("WORK")
			for _, name := range []string{"SHELL", "TERM", "LANG", "COLORTERM", "SSH_AUTH_SOCK", "PATH"} {
				s.env = slices.DeleteFunc(s.env, func(v string) bool { return strings.HasPrefix(v, name+"=") })
				if value := ts.Getenv(name); value != "" {
					s.env = append(s.env, name+"="+value)
				}
			}
			do(s, neg, args)
		}
	}
	return commands
}

func (s *story) runAs(args []string, expected func(status int) bool) {
	stdout, stderr, status := s.try(args...)
	fmt.Fprint(s.ts.Stdout(), stdout)
	fmt.Fprint(s.ts.Stderr(), stderr)
	if !expected(status) {
		s.ts.Fatalf("exit status %d", status)
	}
}

func (s *story) belay(neg bool, args []string) {
	s.runAs(args, func(n int) bool { return (n != 0) == neg })
}

func (s *story) status(_ bool, args []string) {
	s.runAs(args[1:], func(n int) bool { return n == number(args[0]) })
}

func (s *story) await(neg bool, expr string, read func() string) {
	re, err := regexp.Compile("(?m)" + expr)
	s.ts.Check(err)
	eventually(s.ts, func() error {
		if text := read(); re.MatchString(text) == neg {
			return fmt.Errorf("match of %s is %v in:\n%s", expr, neg, text[max(len(text)-6000, 0):])
		}
		return nil
	})
}

func (s *story) until(neg bool, args []string) {
	s.await(neg, args[0], func() string {
		stdout, stderr, _ := s.try(args[1:]...)
		return stdout + stderr
	})
}

func (s *story) prints(_ bool, args []string) {
	s.until(false, append([]string{`\A` + regexp.QuoteMeta(unescape(args[0])) + `\n?\z`}, args[1:]...))
}

func (s *story) set(_ bool, args []string) { s.ts.Setenv(args[0], s.show(args[1])) }

func (s *story) open(args []string, start func(cols, rows int, args ...string) *testterm.Terminal) {
	cols, rows := 80, 24
	if len(args) > 0 {
		if n, _ := fmt.Sscanf(args[0], "%dx%d", &cols, &rows); n == 2 {
			args = args[1:]
		}
	}
	start(cols, rows, args...)
	s.use(false, []string{strconv.Itoa(len(s.terms))})
}

func (s *story) newTerminal(_ bool, args []string) { s.open(args, s.attach) }
func (s *story) shell(_ bool, args []string)       { s.open(args, s.terminal) }

func (s *story) use(_ bool, args []string) {
	s.term = s.terms[number(args[0])-1]
	s.ts.Setenv("CLIENT", strconv.Itoa(s.term.PID))
	s.ts.Setenv("TTY", s.term.Name)
}

func unescape(text string) string {
	unquoted, err := strconv.Unquote(`"` + strings.NewReplacer(`\e`, `\x1b`, `"`, `\"`).Replace(text) + `"`)
	if err != nil {
		return text
	}
	return unquoted
}

var keyBytes = map[string]string{
	"Enter": "\r", "Tab": "\t", "Space": " ", "BSpace": "\x7f", "Up": "\x1b[A", "Down": "\x1b[B", "Right": "\x1b[C", "Left": "\x1b[D",
	"PPage": "\x1b[5~", "NPage": "\x1b[6~", "C-Space": "\x00",
	// As the kitty protocol has it, so that a key right after it cannot make it Alt.
	"Escape": "\x1b[27u",
}

func (s *story) typeKeys(_ bool, args []string) {
	var text string
	for _, arg := range args {
		switch {
		case keyBytes[arg] != "":
			text += keyBytes[arg]
		case len(arg) == 3 && arg[:2] == "C-":
			text += string(arg[2] & 0x1f)
		case len(arg) == 3 && arg[:2] == "M-":
			text += "\x1b" + arg[2:]
		default:
			text += unescape(arg)
		}
	}
	s.term.Type(text)
}

func (s *story) screenHas(neg bool, args []string) { s.await(neg, args[0], s.term.Screen) }
func (s *story) wrote(neg bool, args []string)     { s.await(neg, args[0], s.term.Raw) }

func (s *story) cursor(_ bool, args []string) {
	s.await(false, "^"+args[0]+" "+args[1]+"$", func() string { return fmt.Sprint(s.term.Cursor().X, s.term.Cursor().Y) })
}

func (s *story) style(neg bool, args []string) {
	s.await(neg, args[2], func() (sgr string) {
		s.term.Look(func(e *xvt.Emulator) { sgr = e.CellAt(number(args[0]), number(args[1])).Style.String() })
		return strings.TrimPrefix(sgr, "\x1b")
	})
}

func (s *story) mouse(_ bool, args []string) {
	var text string
	for event := range slices.Chunk(args, 3) {
		for _, report := range map[string][]string{
			"down": {"0M"}, "up": {"0m"}, "drag": {"32M"}, "move": {"35M"}, "click": {"0M", "0m"}, "right": {"2M", "2m"},
			"wheel-up": {"64M"}, "wheel-down": {"65M"},
		}[event[0]] {
			text += fmt.Sprintf("\x1b[<%s;%d;%d%s", report[:len(report)-1], number(event[1])+1, number(event[2])+1, report[len(report)-1:])
		}
	}
	s.term.Type(text)
}

func (s *story) resize(_ bool, args []string) {
	s.ts.Check(s.term.SetSize(number(args[0]), number(args[1])))
}

func (s *story) hangup(bool, []string) { s.ts.Check(s.term.Master.Close()) }

func (s *story) exits(_ bool, args []string) {
	s.await(false, "^"+args[0]+"$", func() string {
		switch status, ended := s.term.Status(); {
		case !ended:
			return "running\n" + s.term.Screen()
		case status.Signaled():
			return unix.SignalName(status.Signal())
		default:
			return strconv.Itoa(status.ExitStatus())
		}
	})
}

func (s *story) signal(_ bool, args []string) {
	if number(args[1]) <= 1 {
		s.ts.Fatalf("no process: %q", args[1])
	}
	s.ts.Check(syscall.Kill(number(args[1]), unix.SignalNum("SIG"+args[0])))
	pid := number(args[1])
	if args[0] == "STOP" { // which takes effect a little later
		sid, _ := unix.Getsid(pid)
		eventually(s.ts, func() error {
			members, _ := pty.Processes(sid)
			return unless(slices.ContainsFunc(members, func(p pty.Process) bool { return p.PID == pid && p.State == "T" }), "it has not stopped")
		})
	}
}

func (s *story) alive(neg bool, args []string) {
	eventually(s.ts, func() error {
		if alive(number(args[0])) == neg || number(args[0]) == 0 {
			return errors.New("that is not so of process " + args[0])
		}
		return nil
	})
}

func (s *story) holds(neg bool, args []string) {
	s.await(neg, args[1], func() string {
		text, _ := os.ReadFile(s.ts.MkAbs(args[0]))
		return string(text)
	})
}
