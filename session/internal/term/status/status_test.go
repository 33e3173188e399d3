package status

import (
	"fmt"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

func TestWhatTheEncoderWritesIsRead(t *testing.T) {
	sequence := ansi.SetProgramStatus(ansi.ProgramStatus{
		State: ansi.ProgramStateBlocked, ID: "a/b", App: "tool", Kind: ansi.ProgramStatusKindAuth,
		Progress: 40, HasProgress: true, Title: "Log in", Message: "Token für x?",
	})
	var b Board
	b.Report(strings.TrimSuffix(strings.TrimPrefix(sequence, "\x1b]7501;"), "\a"))
	if got, _ := b.Leading(); got != (Report{"a/b", Blocked, "auth", "tool", "Log in", "Token für x?", 40}) {
		t.Errorf("got %+v", got)
	}
}

func TestTheLeadingReport(t *testing.T) {
	for _, c := range []struct{ name, reports, want string }{
		{"a report replaces all of the last", "state=working:app=a:progress=5:msg=aGk state=idle", "idle   -1"},
		{"a blocked task leads, with the app above it", "state=working:app=a state=blocked:id=x/y:msg=aGk= state=done:id=z", "blocked a hi -1"},
		{"a finished task does not", "state=working:progress=7 state=done:id=x", "working   7"},
		{"the program leads its tasks", "state=working:msg=aGk state=working:id=x", "working  hi -1"},
		{"clear takes what is under it", "state=idle state=error:id=x/y state=working:id=xy state=clear:id=x", "working   -1"},
		{"clear alone takes all", "state=idle state=error:id=x state=clear", "   0"},
		{"unknown keys and bad extras are passed over", "state=working:new=1:junk:progress=101:app=a/b", "working   -1"},
		{"bad reports change nothing", "state=idle state=lost app=x state=done:id=/ state=done:msg=! state=done:msg=G1sybQ", "idle   -1"},
		{"nor do long ones", "state=idle state=done:msg=" + strings.Repeat("YWFh", 683), "idle   -1"},
	} {
		var b Board
		for body := range strings.FieldsSeq(c.reports) {
			b.Report(body)
		}
		r, _ := b.Leading()
		if got := fmt.Sprintf("%s %s %s %d", r.State, r.App, r.Message, r.Progress); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestReportsAreBoundedAndEndWithTheirProgram(t *testing.T) {
	var b Board
	for i := range 1000 {
		b.Report(fmt.Sprintf("state=working:id=%d", i))
	}
	b.Report("state=error:id=result")
	if len(b.Reports) != maxReports {
		t.Errorf("%d are kept", len(b.Reports))
	}
	b.Mark("A")
	if len(b.Reports) != 1 {
		t.Errorf("a prompt left %v", b.Reports)
	}
	b.Mark("C")
	if len(b.Reports) > 0 {
		t.Errorf("the next command left %v", b.Reports)
	}
}

func TestTheBar(t *testing.T) {
	var b Board
	for _, c := range []struct{ body, want string }{
		{"4;1;25", "normal 25"}, {"4;2", "error 25"}, {"4;3;9", "indeterminate 25"}, {"4;4;60", "paused 60"},
		{"4;1;200", "paused 60"}, {"4;7;1", "paused 60"}, {"4;1;", "paused 60"}, {"4", "paused 60"}, {"4;0", "hidden 60"},
	} {
		b.OSC9(c.body)
		if got := fmt.Sprint(b.Bar.State, " ", b.Bar.Percent); got != c.want || b.Notice != "" {
			t.Errorf("%s gave %q and the notice %q", c.body, got, b.Notice)
		}
	}
}

func TestNotifications(t *testing.T) {
	var b Board
	check := func(want string) {
		t.Helper()
		if b.Notice != want {
			t.Errorf("got %q, want %q", b.Notice, want)
		}
	}
	b.OSC9("3 tests failed; see the log")
	b.OSC9("9;/a/folder")
	check("3 tests failed; see the log")
	b.OSC777("notify;Build;over; at last")
	check("Build: over; at last")
	b.OSC99("i=1:d=0;Ti")
	b.OSC99("i=1:d=0;tle")
	check("Build: over; at last")
	b.OSC99("i=1:p=body:e=1;YRtbMko=")
	b.OSC99("i=2:p=?;")
	check("Title: a [2J")
}
