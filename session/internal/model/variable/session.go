package variable

import (
	"slices"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
)

var sessionVariables = [...]Variable{
	{"active_window_index", "The current window's index.", ASession, func(s *Scope) format.Value { return format.Int(s.Session.Current.Index) }},
	{"last_window_index", "The highest index of a window.", ASession, func(s *Scope) format.Value { return format.Int(s.Session.Links[len(s.Session.Links)-1].Index) }},
	{"session_activity", "When the session was last used.", ASession, func(s *Scope) format.Value { return format.When(s.Session.Activity) }},
	{"session_active", "Whether it is the client's session.", ASession, func(s *Scope) format.Value { return format.Flag(s.Session == s.activeSession()) }},
	{"session_activity_flag", "Whether a window of it has an activity alert.", ASession, func(s *Scope) format.Value { return format.Flag(alertsOf(s)&mux.Activity != 0) }},
	{"session_alert", "The flags of its windows' alerts, each once.", ASession, func(s *Scope) format.Value { return Text(alertsOf(s).Letters()) }},
	{"session_bell_flag", "Whether a window of it has a bell alert.", ASession, func(s *Scope) format.Value { return format.Flag(alertsOf(s)&mux.Bell != 0) }},
	{"session_silence_flag", "Whether a window of it has a silence alert.", ASession, func(s *Scope) format.Value { return format.Flag(alertsOf(s)&mux.Silence != 0) }},
	{"session_alerts", "Its windows that have alerts, with their flags.", ASession, sessionAlerts},
	{"session_attached", "How many clients it has.", ASession, func(s *Scope) format.Value { return format.Int(len(s.Session.Clients())) }},
	{"session_attached_list", "Their names.", ASession, func(s *Scope) format.Value { return clientList(s.Session.Clients()) }},
	{"session_created", "When it was made.", ASession, func(s *Scope) format.Value { return format.When(s.Session.Created) }},
	{"session_grouped", "Whether it is in a group.", ASession, func(s *Scope) format.Value { return format.Flag(s.Session.Group != "") }},
	{"session_id", "Its id, such as $1.", ASession, func(s *Scope) format.Value { return Text(s.Session.Ref()) }},
	{"session_last_attached", "When a client last attached.", ASession, func(s *Scope) format.Value { return format.When(s.Session.LastAttached) }},
	{"session_many_attached", "Whether it has more than one client.", ASession, func(s *Scope) format.Value { return format.Flag(len(s.Session.Clients()) > 1) }},
	{"session_marked", "Whether it has the marked pane.", ASession, func(s *Scope) format.Value { return format.Flag(s.Model.MarkedTarget().Session == s.Session) }},
	{"session_name", "Its name.", ASession, func(s *Scope) format.Value { return Text(s.Session.Name) }},
	{"session_path", "The folder that its new windows start in.", ASession, func(s *Scope) format.Value { return Text(s.Session.Dir) }},
	{"session_stack", "Its windows' indexes, the latest used first.", ASession, func(s *Scope) format.Value {
		return commaList(append([]*mux.Link{s.Session.Current}, s.Session.Stack...), linkIndex)
	}},
	{"session_windows", "How many windows it has.", ASession, func(s *Scope) format.Value { return format.Int(len(s.Session.Links)) }},
	{"session_group", "Its group's name.", AGroup, func(s *Scope) format.Value { return Text(s.Session.Group) }},
	{"session_group_attached", "How many clients the group has.", AGroup, func(s *Scope) format.Value { return format.Int(len(groupClients(s))) }},
	{"session_group_attached_list", "Their names.", AGroup, func(s *Scope) format.Value { return clientList(groupClients(s)) }},
	{"session_group_list", "The group's sessions.", AGroup, func(s *Scope) format.Value { return commaList(s.Model.Group(s.Session.Group), sessionName) }},
	{"session_group_many_attached", "Whether the group has more than one client.", AGroup, func(s *Scope) format.Value { return format.Flag(len(groupClients(s)) > 1) }},
	{"session_group_size", "How many sessions the group has.", AGroup, func(s *Scope) format.Value { return format.Int(len(s.Model.Group(s.Session.Group))) }},
}

func groupClients(s *Scope) []*mux.Client {
	return slices.DeleteFunc(s.Model.Attached(), func(c *mux.Client) bool { return c.Session.Group != s.Session.Group })
}

func sessionAlerts(s *Scope) format.Value {
	alerted := slices.DeleteFunc(slices.Clone(s.Session.Links), func(l *mux.Link) bool { return l.Alerts == 0 })
	return commaList(alerted, func(l *mux.Link) string { return linkIndex(l) + l.Alerts.Letters() })
}

func alertsOf(s *Scope) (all mux.Alert) {
	for _, l := range s.Session.Links {
		all |= l.Alerts
	}
	return all
}
