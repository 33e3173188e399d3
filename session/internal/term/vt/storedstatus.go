package vt

import "github.com/belay/belay/session/internal/term/status"

// These are part of the stored form; see stored.go.

type storedStatus struct {
	Reports     []storedReport
	Bar         storedBar
	Notice      string
	NoticeModes uint8
	Draft       storedDraft
	Command     storedCommand
}

type storedReport struct {
	ID                        string
	State                     status.State
	Kind, App, Title, Message string
	Progress                  int
}

type storedBar struct {
	State   status.BarState
	Percent int
	Current bool
}

type storedDraft struct{ ID, Title, Body string }

type storedCommand struct {
	AtPrompt, Running bool
	Count             int
	Ended             bool
	ExitStatus        int
	Scripted          bool
}

func storeStatus(own status.Board) storedStatus {
	stored := storedStatus{
		Bar: storedBar(own.Bar), Notice: own.Notice, NoticeModes: own.NoticeModes,
		Draft: storedDraft(own.Draft), Command: storedCommand(own.Command),
	}
	for _, r := range own.Reports {
		stored.Reports = append(stored.Reports, storedReport(r))
	}
	return stored
}

func loadStatus(stored storedStatus) status.Board {
	own := status.Board{
		Bar: status.Bar(stored.Bar), Notice: stored.Notice, NoticeModes: stored.NoticeModes,
		Draft: status.Draft(stored.Draft), Command: status.Command(stored.Command),
	}
	for _, r := range stored.Reports {
		own.Reports = append(own.Reports, status.Report(r))
	}
	return own
}
