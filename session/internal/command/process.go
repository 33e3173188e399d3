package command

import (
	"fmt"
	"strconv"
	"strings"
	"syscall"
	"text/tabwriter"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
)

// maxSignal is the highest number of a signal on Linux.
const maxSignal = 64

func processCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "signal-pane", Summary: "Send a signal, by name or number, to a pane's foreground job.", Example: "-t build INT",
			Flags: []engine.Flag{engine.PaneFlag}, Args: engine.Arity{Min: 1, Max: 1, Usage: "signal"}, Target: engine.PaneTarget, Traits: engine.BelayOnly,
			Run: func(c *engine.Call) error {
				sig := unix.SignalNum("SIG" + strings.TrimPrefix(strings.ToUpper(c.Arg(0)), "SIG"))
				if n, err := strconv.ParseUint(c.Arg(0), 10, 7); err == nil && n <= maxSignal {
					sig = syscall.Signal(n)
				} else if sig == 0 {
					return fmt.Errorf("unknown signal: %s", c.Arg(0))
				}
				if c.To.Pane.PTY == nil {
					return fmt.Errorf("pane %s has no running program", c.To.Pane.Ref())
				}
				if err := c.To.Pane.PTY.Signal(sig); err != nil {
					return fmt.Errorf("can't signal the foreground job of %s: %w", c.To.Pane.Ref(), err)
				}
				return nil
			},
		},
		{
			Name: "list-processes", Alias: "ps", Summary: "List the processes in a pane's process session.", Example: "-a",
			Flags:  []engine.Flag{{Name: "a", Help: "List those of every pane."}, engine.PaneFlag, engine.JSONFlag},
			Target: engine.PaneTarget, Traits: engine.BelayOnly | engine.ReadOnly, Run: listProcesses,
		},
	}
}

// processRow is a line of list-processes, and an object of its JSON.
type processRow struct {
	Pane       string `json:"pane_id"`
	TTY        string `json:"tty"`
	SID        int    `json:"sid"`
	PGID       int    `json:"pgid"`
	PID        int    `json:"pid"`
	Foreground bool   `json:"foreground"`
	State      string `json:"state"`
	Command    string `json:"command"`
}

func listProcesses(c *engine.Call) error {
	panes := []*mux.Pane{c.To.Pane}
	if c.Has("a") {
		panes = c.Model.SortedPanes()
	}
	var leaders []processRow // with the foreground group in PGID
	for _, p := range panes {
		if p.PTY != nil {
			foreground, _ := p.PTY.Foreground()
			leaders = append(leaders, processRow{Pane: p.Ref(), TTY: p.TTY, SID: p.PID, PGID: foreground})
		}
	}
	var rows []processRow
	var failure error
	err := c.Await(func(wake func()) {
		go func() {
			defer wake()
			rows, failure = processesOf(leaders)
		}()
	})
	if err != nil {
		return err
	}
	if failure != nil {
		return fmt.Errorf("can't list processes: %w", failure)
	}
	if c.Has("json") {
		c.Print(engine.ToJSON(rows))
		return nil
	}
	var out strings.Builder
	w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "PANE\tTTY\tSID\tPGID\tPID\tFG\tSTATE\tCOMMAND")
	for _, r := range rows {
		mark := "-"
		if r.Foreground {
			mark = "+"
		}
		fmt.Fprintf(w, "%s\t%s\t%d\t%d\t%d\t%s\t%s\t%s\n", r.Pane, r.TTY, r.SID, r.PGID, r.PID, mark, r.State, script.Escape(r.Command, ""))
	}
	err = w.Flush()
	c.Write(out.String())
	return err
}

// processesOf returns the members of the leaders' process sessions. It may block, and does not touch the model.
func processesOf(leaders []processRow) ([]processRow, error) {
	var sids []int
	for _, leader := range leaders {
		sids = append(sids, leader.SID)
	}
	all, err := pty.Processes(sids...)
	members := map[int][]pty.Process{}
	for _, p := range all {
		members[p.SID] = append(members[p.SID], p)
	}
	rows := []processRow{}
	for _, leader := range leaders {
		for _, p := range members[leader.SID] {
			command := strings.Join(pty.Args(p.PID), " ")
			if command == "" {
				command = p.Name
			}
			rows = append(rows, processRow{
				Pane: leader.Pane, TTY: leader.TTY, SID: p.SID, PGID: p.PGID, PID: p.PID,
				Foreground: p.PGID == leader.PGID, State: p.State, Command: command,
			})
		}
	}
	return rows, err
}
