package mux

import (
	"slices"

	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/pipe"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/record"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/keys"
)

// This file turns the model's objects into their stored forms, and back.

func convertValues[K comparable, From, To any](all map[K]From, convert func(From) To) map[K]To {
	converted := make(map[K]To, len(all))
	for k, v := range all {
		converted[k] = convert(v)
	}
	return converted
}

func convertEach[From, To any](all []From, convert func(From) To) (converted []To) {
	for _, item := range all {
		converted = append(converted, convert(item))
	}
	return converted
}

func storeFloat(f layout.Float) record.Float {
	return record.Float{
		Pane: f.Pane, X: f.Area.X, Y: f.Area.Y, Width: f.Area.Width, Height: f.Area.Height, RoomWidth: f.RoomWidth, RoomHeight: f.RoomHeight,
		Beside: f.Home.Beside, Panes: f.Home.Panes, Down: f.Home.Axis == layout.Down, Before: f.Home.Before,
	}
}

func loadFloat(stored record.Float) layout.Float {
	f := layout.Float{
		Pane: stored.Pane, Area: cell.Rect{X: stored.X, Y: stored.Y, Width: stored.Width, Height: stored.Height},
		RoomWidth: stored.RoomWidth, RoomHeight: stored.RoomHeight,
		Home: layout.Home{Beside: stored.Beside, Panes: stored.Panes, Before: stored.Before},
	}
	if stored.Down {
		f.Home.Axis = layout.Down
	}
	return f
}

func storeEnvironment(env Environment) record.Environment {
	return convertValues(env, func(v Variable) record.Variable { return record.Variable(v) })
}

func loadEnvironment(env record.Environment) Environment {
	return convertValues(env, func(v record.Variable) Variable { return Variable(v) })
}

func storeOptions(set option.Set) record.Options {
	return record.Options{Values: convertValues(set.Values, func(v option.Value) record.OptionValue {
		stored := record.OptionValue{Text: v.Text}
		for _, item := range v.Items {
			stored.Items = append(stored.Items, record.OptionItem{Index: item.Index, Name: item.Name, Text: item.Text})
		}
		return stored
	})}
}

func loadOptions(stored record.Options) option.Set {
	return option.Set{Values: convertValues(stored.Values, func(v record.OptionValue) option.Value {
		value := option.Value{Text: v.Text}
		for _, item := range v.Items {
			value.Items = append(value.Items, option.Item{Subscript: option.Subscript{Index: item.Index, Name: item.Name}, Text: item.Text})
		}
		return value
	})}
}

func storeTable(t *KeyTable) record.KeyTable {
	stored := record.KeyTable{Name: t.Name, Bindings: map[record.KeyName]record.Binding{}}
	for k, b := range t.Bindings {
		stored.Bindings[record.KeyName(k.String())] = record.Binding(b)
	}
	return stored
}

func loadTable(stored record.KeyTable) *KeyTable {
	t := &KeyTable{Name: stored.Name, Bindings: map[keys.Key]Binding{}, changed: true}
	for name, b := range stored.Bindings {
		k, _ := keys.Parse(string(name)) // it was written by String
		t.Bindings[k] = Binding(b)
	}
	return t
}

func storeServer(own *ServerData) record.Server {
	return record.Server{
		NextSession:   own.NextSession,
		NextWindow:    own.NextWindow,
		NextPane:      own.NextPane,
		NextBuffer:    own.NextBuffer,
		NextOrder:     own.NextOrder,
		Started:       own.Started,
		Configured:    own.Configured,
		ConfigFiles:   own.ConfigFiles,
		ConfigErrors:  own.ConfigErrors,
		Marked:        own.Marked,
		HasMark:       own.HasMark,
		Access:        convertValues(own.Access, func(a Access) record.Access { return record.Access(a) }),
		Channels:      convertValues(own.Channels, func(c Channel) record.Channel { return record.Channel(c) }),
		PromptHistory: own.PromptHistory,
		Monitors:      convertEach(own.Monitors, func(m Monitor) record.Monitor { return record.Monitor(m) }),
		Agent:         own.Agent,
	}
}

func loadServer(stored record.Server) ServerData {
	return ServerData{
		NextSession:   stored.NextSession,
		NextWindow:    stored.NextWindow,
		NextPane:      stored.NextPane,
		NextBuffer:    stored.NextBuffer,
		NextOrder:     stored.NextOrder,
		Started:       stored.Started,
		Configured:    stored.Configured,
		ConfigFiles:   stored.ConfigFiles,
		ConfigErrors:  stored.ConfigErrors,
		Marked:        stored.Marked,
		HasMark:       stored.HasMark,
		Access:        convertValues(stored.Access, func(a record.Access) Access { return Access(a) }),
		Channels:      convertValues(stored.Channels, func(c record.Channel) Channel { return Channel(c) }),
		PromptHistory: convertValues(stored.PromptHistory, slices.Clip),
		Agent:         stored.Agent,
		Monitors:      convertEach(stored.Monitors, func(m record.Monitor) Monitor { return Monitor(m) }),
	}
}

func storeGlobals(own *Globals) record.Globals {
	return record.Globals{
		Server:  storeOptions(own.Server),
		Session: storeOptions(own.Session),
		Window:  storeOptions(own.Window),
		Env:     storeEnvironment(own.Env),
	}
}

func loadGlobals(stored record.Globals) Globals {
	return Globals{
		Server:  loadOptions(stored.Server),
		Session: loadOptions(stored.Session),
		Window:  loadOptions(stored.Window),
		Env:     loadEnvironment(stored.Env),
	}
}

func storeSessionData(own *SessionData) record.SessionData {
	return record.SessionData{
		ID:           own.ID,
		Name:         own.Name,
		Dir:          own.Dir,
		Group:        own.Group,
		Agent:        own.Agent,
		AgentTarget:  own.AgentTarget,
		Created:      own.Created,
		Activity:     own.Activity,
		LastAttached: own.LastAttached,
		Options:      storeOptions(own.Options),
		Env:          storeEnvironment(own.Env),
	}
}

func loadSessionData(stored record.SessionData) SessionData {
	return SessionData{
		ID:           stored.ID,
		Name:         stored.Name,
		Dir:          stored.Dir,
		Group:        stored.Group,
		Agent:        stored.Agent,
		AgentTarget:  stored.AgentTarget,
		Created:      stored.Created,
		Activity:     stored.Activity,
		LastAttached: stored.LastAttached,
		Options:      loadOptions(stored.Options),
		Env:          loadEnvironment(stored.Env),
	}
}

func storeWindowData(own *WindowData) record.WindowData {
	return record.WindowData{
		ID:           own.ID,
		Name:         own.Name,
		Width:        own.Width,
		Height:       own.Height,
		ManualWidth:  own.ManualWidth,
		ManualHeight: own.ManualHeight,
		Zoomed:       own.Zoomed,
		Cascade:      own.Cascade,
		Preset:       own.Preset,
		OldLayout:    own.OldLayout,
		Activity:     own.Activity,
		Options:      storeOptions(own.Options),
	}
}

func loadWindowData(stored record.WindowData) WindowData {
	return WindowData{
		ID:           stored.ID,
		Name:         stored.Name,
		Width:        stored.Width,
		Height:       stored.Height,
		ManualWidth:  stored.ManualWidth,
		ManualHeight: stored.ManualHeight,
		Zoomed:       stored.Zoomed,
		Cascade:      stored.Cascade,
		Preset:       stored.Preset,
		OldLayout:    stored.OldLayout,
		Activity:     stored.Activity,
		Options:      loadOptions(stored.Options),
	}
}

func storePaneData(own *PaneData) record.PaneData {
	return record.PaneData{
		ID:           own.ID,
		PID:          own.PID,
		TTY:          own.TTY,
		Args:         own.Args,
		Shell:        own.Shell,
		Dir:          own.Dir,
		Term:         own.Term,
		Nonce:        own.Nonce,
		Hooked:       own.Hooked,
		AgentLink:    own.AgentLink,
		Env:          storeEnvironment(own.Env),
		Waiting:      record.Job(own.Waiting),
		WaitingLine:  own.WaitingLine,
		Typed:        record.TypedLine(own.Typed),
		Exit:         (*record.Exit)(own.Exit),
		Started:      own.Started,
		Died:         own.Died,
		HistoryLimit: own.HistoryLimit,
		InputOff:     own.InputOff,
		ForDialog:    own.ForDialog,
		Clock:        own.Clock,
		Search:       own.Search,
		Pipe:         (*record.Pipe)(own.Pipe),
		JobName:      own.JobName,
		State:        record.PaneState(own.State),
		Marks:        record.CommandMarks(own.Marks),
		Float:        record.FloatTraits(own.Float),
		Options:      storeOptions(own.Options),
	}
}

func loadPaneData(stored record.PaneData) PaneData {
	return PaneData{
		ID:           stored.ID,
		PID:          stored.PID,
		TTY:          stored.TTY,
		Args:         stored.Args,
		Shell:        stored.Shell,
		Dir:          stored.Dir,
		Term:         stored.Term,
		Nonce:        stored.Nonce,
		Hooked:       stored.Hooked,
		AgentLink:    stored.AgentLink,
		Env:          loadEnvironment(stored.Env),
		Waiting:      Foreground(stored.Waiting),
		WaitingLine:  stored.WaitingLine,
		Typed:        TypedLine(stored.Typed),
		Exit:         (*keeper.Exit)(stored.Exit),
		Started:      stored.Started,
		Died:         stored.Died,
		HistoryLimit: stored.HistoryLimit,
		InputOff:     stored.InputOff,
		ForDialog:    stored.ForDialog,
		Clock:        stored.Clock,
		Search:       stored.Search,
		Pipe:         (*pipe.Ways)(stored.Pipe),
		JobName:      stored.JobName,
		State:        State(stored.State),
		Marks:        CommandMarks(stored.Marks),
		Float:        FloatTraits(stored.Float),
		Options:      loadOptions(stored.Options),
	}
}

func storeBuffer(own *Buffer) record.Buffer {
	return record.Buffer{
		Name:      own.Name,
		Data:      own.Data,
		Automatic: own.Automatic,
		Order:     own.Order,
		Created:   own.Created,
	}
}

func loadBuffer(stored record.Buffer) Buffer {
	return Buffer{
		Name:      stored.Name,
		Data:      stored.Data,
		Automatic: stored.Automatic,
		Order:     stored.Order,
		Created:   stored.Created,
	}
}

// StoreClosed returns the stored form of a closed pane.
func StoreClosed(own *ClosedPane) record.ClosedPane {
	return record.ClosedPane{
		ID:          own.ID,
		PID:         own.PID,
		Session:     own.Session,
		SessionID:   own.SessionID,
		Window:      own.Window,
		WindowID:    own.WindowID,
		WindowIndex: own.WindowIndex,
		Index:       own.Index,
		Exit:        (*record.Exit)(own.Exit),
	}
}

// LoadClosed is the reverse of StoreClosed.
func LoadClosed(stored record.ClosedPane) ClosedPane {
	return ClosedPane{
		ID:          stored.ID,
		PID:         stored.PID,
		Session:     stored.Session,
		SessionID:   stored.SessionID,
		Window:      stored.Window,
		WindowID:    stored.WindowID,
		WindowIndex: stored.WindowIndex,
		Index:       stored.Index,
		Exit:        (*keeper.Exit)(stored.Exit),
	}
}
