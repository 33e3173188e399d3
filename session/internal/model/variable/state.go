package variable

import (
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/status"
	"github.com/belay/belay/session/internal/term/vt"
)

// stateVariables tell how panes are doing. A window and a session have the state of their most urgent one.
var stateVariables = [...]Variable{
	{"pane_attention", "Its state, if that needs the user and has not been seen.", APane, func(s *Scope) format.Value { return attention([]*mux.Pane{s.Pane}) }},
	{"pane_attention_mark", "That as a coloured sign.", APane, func(s *Scope) format.Value { return attentionMark([]*mux.Pane{s.Pane}) }},
	{"pane_job", "The name of the kept job that it runs.", APane, func(s *Scope) format.Value { return Text(s.Pane.JobName) }},
	{"pane_pb_progress", "The percentage of its OSC 9;4 progress bar.", APane, func(s *Scope) format.Value { return format.Int(bar(s).Percent) }},
	{"pane_pb_state", "That bar's state: hidden, normal, error, indeterminate or paused.", APane, func(s *Scope) format.Value { return Text(bar(s).State.String()) }},
	{"pane_program_message", "What its program says or asks.", APane, func(s *Scope) format.Value { return Text(s.Pane.State.Message) }},
	{"pane_program_name", "The program that its state is about.", APane, func(s *Scope) format.Value { return Text(s.Pane.State.Name) }},
	{"pane_program_progress", "How far that is, from 0 to 100, if it says.", APane, func(s *Scope) format.Value { return known(s.Pane.State.Progress) }},
	{"pane_program_since", "When the pane got its state.", APane, func(s *Scope) format.Value { return format.When(s.Pane.State.Since) }},
	{"pane_program_state", "Its state: idle, working, blocked, done or error.", APane, func(s *Scope) format.Value { return Text(string(s.Pane.State.Kind)) }},
	{"pane_program_status", "The exit status of what is done or has failed.", APane, func(s *Scope) format.Value { return known(s.Pane.State.ExitStatus) }},
	{"session_attention", "The most urgent pane_attention in the session.", ASession, func(s *Scope) format.Value { return attention(s.Session.Panes()) }},
	{"session_attention_mark", "That as a coloured sign.", ASession, func(s *Scope) format.Value { return attentionMark(s.Session.Panes()) }},
	{"session_others_blocked", "How many panes outside it are blocked and have not been seen.", ASession, othersBlocked},
	{"session_program_message", "The message of its most urgent pane.", ASession, func(s *Scope) format.Value { return Text(leading(s.Session.Panes()).Message) }},
	{"session_program_name", "That pane's program.", ASession, func(s *Scope) format.Value { return Text(leading(s.Session.Panes()).Name) }},
	{"session_program_progress", "That pane's progress.", ASession, func(s *Scope) format.Value { return known(leading(s.Session.Panes()).Progress) }},
	{"session_program_state", "That pane's state.", ASession, func(s *Scope) format.Value { return Text(string(leading(s.Session.Panes()).Kind)) }},
	{"window_attention", "The most urgent pane_attention in the window.", AWindow, func(s *Scope) format.Value { return attention(s.Window.Panes) }},
	{"window_attention_mark", "That as a coloured sign.", AWindow, func(s *Scope) format.Value { return attentionMark(s.Window.Panes) }},
	{"window_program_message", "The message of its most urgent pane.", AWindow, func(s *Scope) format.Value { return Text(leading(s.Window.Panes).Message) }},
	{"window_program_name", "That pane's program.", AWindow, func(s *Scope) format.Value { return Text(leading(s.Window.Panes).Name) }},
	{"window_program_progress", "That pane's progress.", AWindow, func(s *Scope) format.Value { return known(leading(s.Window.Panes).Progress) }},
	{"window_program_state", "That pane's state.", AWindow, func(s *Scope) format.Value { return Text(string(leading(s.Window.Panes).Kind)) }},
}

// JobVariables returns those of a job's pane, for a hook that may run once that has closed.
func JobVariables(job *mux.Job) map[string]format.Value {
	return map[string]format.Value{
		"hook_message": Text(job.Headline()), "pane_id": Text(job.PaneID), "pane_job": Text(job.Pane.JobName),
		"pane_program_state": Text(string(job.Kind)), "pane_program_name": Text(job.Name), "pane_program_message": Text(job.Message),
		"pane_program_status": Text(known(job.ExitStatus).Text), "pane_program_progress": Text(known(job.Progress).Text),
	}
}

func known(n int) format.Value { return valueIf(n != status.None, format.Int(n)) }

func leading(panes []*mux.Pane) mux.State {
	if len(panes) == 0 { // the session has ended
		return mux.State{Progress: status.None}
	}
	return mux.MostUrgent(panes).State
}

func attention(panes []*mux.Pane) format.Value { return Text(string(mux.Attention(panes))) }

func attentionMark(panes []*mux.Pane) format.Value {
	if kind := mux.Attention(panes); kind != "" {
		return format.Value{Kind: format.Markup, Text: mux.Mark(kind)}
	}
	return Text("")
}

func bar(s *Scope) (b status.Bar) {
	s.Pane.Terminal.View(func(screen *vt.Terminal) { b = screen.Status.Bar })
	return b
}

func othersBlocked(s *Scope) format.Value {
	count := 0
	for _, p := range s.Model.Panes {
		if p.State.Unseen && p.State.Kind == status.Blocked && s.Session.LinkTo(p.Window) == nil {
			count++
		}
	}
	return format.Int(count)
}
