package view

import (
	"cmp"
	"fmt"

	"github.com/charmbracelet/x/ansi"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/status"
)

// barRow is a row of the bar of jobs, without its border.
type barRow struct {
	cells []cell.Cell
	job   *mux.Job // what a click there goes to, or nil
}

// jobBar gives each job a second row, for its message, if all have room for that.
func (s *Screen) jobBar() (rows []barRow) {
	c := s.client
	width := c.JobBarWidth(c.Session) - 1
	if width < 1 {
		return nil
	}
	add := func(job *mux.Job, text string) {
		cells := make([]cell.Cell, width)
		format.Draw(cells, text, cell.Style{}, s.table)
		rows = append(rows, barRow{cells, job})
	}
	fit := func(text string) string { return format.Literal(ansi.Truncate(text, width-3, "…")) }
	height := s.chrome.view.Height
	jobs, older := s.model.RecentJobs(height)
	roomy := 2*len(jobs) <= height
	if len(jobs) == 0 {
		add(nil, " #[fg=colour244]No jobs")
	}
	for i := range jobs {
		job := &jobs[i]
		if len(rows) == height-1 && i < len(jobs)+older-1 {
			add(nil, fmt.Sprintf("   #[fg=colour244]%d more", len(jobs)+older-i))
			break
		}
		style := ""
		if job.Pane == c.Pane() {
			style = "#[bold]"
		}
		add(job, " "+mux.Mark(job.Kind)+" "+style+fit(job.Target))
		if roomy {
			detail := job.Label() + " · " + cmp.Or(job.Message, job.Name)
			if job.Kind == status.Blocked && job.Message != "" {
				detail = job.Message
			}
			add(job, "   #[fg=colour244]"+fit(detail))
		}
	}
	return rows
}

func (s *Screen) drawJobBar() {
	if len(s.chrome.jobBar) == 0 {
		return
	}
	canvas := s.next.Canvas()
	left := s.chrome.view.Width
	for y := range s.chrome.view.Height {
		canvas.Set(left, s.chrome.top+y, '│', cell.Style{}.WithFg(dividerColor))
		if y < len(s.chrome.jobBar) {
			canvas.Put(left+1, s.chrome.top+y, s.chrome.jobBar[y].cells)
		}
	}
}

// JobAt reports whether a cell of the screen is in the bar of jobs, and which job is there, if any.
func (s *Screen) JobAt(x, y int) (job *mux.Job, onBar bool) {
	y -= s.chrome.top
	onBar = len(s.chrome.jobBar) > 0 && x >= s.chrome.view.Width && y >= 0 && y < s.chrome.view.Height
	if onBar && y < len(s.chrome.jobBar) {
		job = s.chrome.jobBar[y].job
	}
	return job, onBar
}
