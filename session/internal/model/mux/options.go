package mux

import (
	"slices"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// OptionHolder is a set of options, and whose it is.
type OptionHolder struct {
	Set   *option.Set
	Scope option.Scope
	At    Target // empty for a global set
	touch func() // marks the set's owner as changed
}

// Defs returns the options that it can have: the user's that it has, and then the others.
func (h OptionHolder) Defs() []*option.Def {
	return slices.DeleteFunc(append(h.Set.Users(), option.All()...), func(d *option.Def) bool {
		inScope := d.IsUser() || d.Scope == h.Scope || d.Scope == option.Pane && h.Scope == option.Window
		return !inScope
	})
}

// OptionHolder returns the global set of a scope, or else the target's own, if it has one.
func (m *Model) OptionHolder(scope option.Scope, global bool, t Target) (OptionHolder, bool) {
	switch {
	case scope == option.Server || global:
		return OptionHolder{Target{}.Options(m, scope), scope, Target{}, m.TouchGlobal}, true
	case scope == option.Session && t.Session != nil:
		return OptionHolder{&t.Session.Options, scope, Target{Session: t.Session}, t.Session.Touch}, true
	case scope == option.Window && t.Window != nil:
		return OptionHolder{&t.Window.Options, scope, t, t.Window.Touch}, true
	case scope == option.Pane && t.Pane != nil:
		return OptionHolder{&t.Pane.Options, scope, t, t.Pane.Touch}, true
	}
	return OptionHolder{}, false
}

// ApplyOption records that an option of a holder has been set or unset, and acts on it.
func (m *Model) ApplyOption(d *option.Def, h OptionHolder) {
	h.touch()
	m.OptionChanged(d, h.At)
	if d == option.TerminalFeatures.Def() || d == option.TerminalOverrides.Def() {
		for _, c := range m.Clients {
			c.UpdateFeatures()
			c.Wiped = true
		}
	}
}

// OptionChanged applies an option that was set on the target, or globally if the
// target is empty.
func (m *Model) OptionChanged(d *option.Def, at Target) {
	is := func(ids ...option.ID) bool {
		return slices.ContainsFunc(ids, func(id option.ID) bool { return id.Def() == d })
	}
	m.Reshaped = m.Reshaped || is(option.SaveHistory)
	m.Changed = true
	switch {
	case is(option.KeyTable):
		for _, c := range m.Clients {
			c.KeyTable = ""
		}
	case is(option.DestroyUnattached):
		m.Post(m.DestroyUnattached)
	case is(option.LockAfterTime):
		for _, s := range m.Sessions {
			s.Used()
		}
	case is(option.JobLogKB, option.JobLogTotalKB) && m.Kept.Archive != nil:
		m.Kept.applyLimits()
	case is(option.HistoryLimit):
		m.raiseHistoryLimits()
	case is(option.CodepointWidths, option.VariationSelectorAlwaysWide):
		m.applyWidths()
		for _, p := range m.Panes {
			p.Terminal.Change((*vt.Terminal).ForgetWidths)
		}
	case is(option.TmuxCompat, option.InputBufferSize):
		for _, p := range m.Panes {
			p.Configure()
		}
	case is(option.AllowPassthrough, option.AlternateScreen, option.ScrollOnClear, option.AllowSetTitle,
		option.HistoryBytes, option.PictureBytes, option.PaneColours, option.WindowStyle, option.CursorColour, option.PaneBorderStatus,
		option.CopyModeLineNumbers, option.PaneScrollbars, option.PaneScrollbarsPosition, option.PaneScrollbarsStyle,
		option.AutomaticRename, option.AutomaticRenameFormat, option.MonitorSilence):
		for _, w := range m.Windows {
			if at.Window == nil || at.Window == w {
				w.optionsChanged()
			}
		}
	}
}

func (w *Window) optionsChanged() {
	w.arrange()
	w.checkNameSoon()
	w.watchSilence()
	for _, p := range w.Panes {
		p.Configure()
		if p.Copy != nil {
			p.applyCopySettings()
		}
	}
}

// raiseHistoryLimits gives panes a history-limit that is higher than theirs. A lower one would lose their text.
func (m *Model) raiseHistoryLimits() {
	for _, p := range m.Panes {
		if limit := p.Target().Options(m, option.Session).Int(option.HistoryLimit); limit > p.HistoryLimit {
			p.HistoryLimit = limit
			p.Touch()
			p.Configure()
		}
	}
}

// applyWidths has text that is printed from now on take the columns that the options say.
func (m *Model) applyWidths() {
	widths := cell.Widths{NarrowSelector: !m.Global.Server.On(option.VariationSelectorAlwaysWide)}
	for _, item := range m.Global.Server.Items(option.CodepointWidths) {
		if override, ok := cell.ParseWidth(item.Text); ok {
			widths.Overrides = append(widths.Overrides, override)
		}
	}
	cell.SetWidths(widths)
}
