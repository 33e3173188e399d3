package mux

import (
	"log"
	"slices"
	"strings"
	"time"
)

// Trouble is a part of survival that may be failing.
type Trouble uint8

// The troubles.
const (
	ModelUnrecorded Trouble = iota
	ScreensUnsaved
	SessionsUnsaved
	FolderUnusable
	JobsUnsaved
	troubleCount
)

var troubleTexts = [troubleCount]string{
	ModelUnrecorded: "can't record changes, which a crash would now undo",
	ScreensUnsaved:  "can't save the screen of a pane, which a crash would now blank",
	SessionsUnsaved: "can't save the sessions for `belay restore`",
	FolderUnusable:  "can't use the server's folder, which exec and restart-server need",
	JobsUnsaved:     "can't keep the output and status of jobs",
}

// RetryTime is how soon what has failed is tried again.
const RetryTime = 3 * time.Second

// SetTrouble records that something fails, and tells the user the first time. A nil error says
// that it works.
func (m *Model) SetTrouble(t Trouble, err error) {
	was := m.troubles[t]
	if err == nil {
		m.troubles[t] = ""
		if was != "" {
			m.Logf("this works again: %s", troubleTexts[t])
		}
		return
	}
	causes := slices.Compact(strings.Split(err.Error(), "\n"))
	m.troubles[t] = troubleTexts[t] + ": " + strings.Join(causes, "; ")
	if was != "" {
		return
	}
	log.Print(m.troubles[t])
	m.Logf("%s", m.troubles[t])
	for _, c := range m.Attached() {
		c.Complain(m.troubles[t])
	}
}

// Troubles says what is failing.
func (m *Model) Troubles() []string {
	return slices.DeleteFunc(slices.Clone(m.troubles[:]), func(text string) bool { return text == "" })
}

// screenUnsaved notes that a pane has no state file or cannot write it, and has that tried again.
func (m *Model) screenUnsaved(err error) {
	m.SetTrouble(ScreensUnsaved, err)
	if !m.screenRetry.Running() {
		m.After(&m.screenRetry, RetryTime, m.saveScreens)
	}
}

func (m *Model) saveScreens() {
	for _, p := range m.SortedPanes() {
		if err := p.saveScreen(); err != nil {
			m.screenUnsaved(err)
			return
		}
	}
	m.SetTrouble(ScreensUnsaved, nil)
}
