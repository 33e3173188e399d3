package mux

import (
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/model/copymode"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/survive/record"
	"github.com/belay/belay/session/internal/term/vt"
)

// InMode reports whether something other than the program has the pane's keys.
func (p *Pane) InMode() bool { return p.Copy != nil || p.Clock }

// ModeName returns #{pane_mode}.
func (p *Pane) ModeName() string {
	switch {
	case p.Clock:
		return "clock-mode"
	case p.Copy != nil:
		return p.Copy.Name()
	}
	return ""
}

// ModeTable returns the key table of the pane's mode, or "".
func (p *Pane) ModeTable() string {
	switch {
	case p.Copy == nil || p.Clock:
		return ""
	case p.Options.Text(option.ModeKeys) == "vi":
		return "copy-mode-vi"
	}
	return "copy-mode"
}

// modeChanged tells that the pane has entered a mode, or left one, and what ModeName was before.
func (p *Pane) modeChanged(kind EventKind, before string) {
	details := slices.DeleteFunc([]Detail{flag("mode_entered", kind == PaneModeEntered), {"previous_mode", before}, {"current_mode", p.ModeName()}},
		func(d Detail) bool { return d.Value == "" })
	p.m.touch(p)
	p.m.Notify(Event{Kind: kind, Pane: p, Details: details})
	p.m.Notify(Event{Kind: PaneModeChanged, Pane: p, Details: details})
	p.m.Post(p.Window.checkNameSoon)
}

// EnterCopyMode shows source's text in the pane, unless it is in copy mode already.
func (p *Pane) EnterCopyMode(source *Pane) *copymode.Mode {
	p.Clock = false
	if p.Copy == nil {
		p.m.Settle()
		source.Terminal.MarkOpenPrompt()
		p.showText(source.Terminal.Snapshot(vt.Everything))
	}
	return p.CopyMode()
}

// showText enters copy mode on a snapshot, which the mode then owns.
func (p *Pane) showText(text *vt.Snapshot) {
	before := p.ModeName()
	p.Copy = copymode.New(text)
	p.noteCopied()
	p.Copy.Resize(p.Area.Width, p.Area.Height)
	p.Copy.SetSearch(p.Search, true, false)
	p.modeChanged(PaneModeEntered, before)
}

// resumeCopyMode is for a pane that was in copy mode under the last server. It fires no event.
func (p *Pane) resumeCopyMode(at record.CopyPlace) {
	p.Copy = copymode.New(p.Terminal.Snapshot(vt.Everything))
	p.copyToResume = nil
	p.noteCopied()
	p.applyCopySettings()
	p.Copy.SetView(at.Scroll, at.X, at.Y)
}

// CopyMode returns Copy with the present options.
func (p *Pane) CopyMode() *copymode.Mode {
	p.applyCopySettings()
	p.m.touch(p)
	return p.Copy
}

func (p *Pane) applyCopySettings() {
	p.Copy.Settings = copymode.Settings{
		Numbering:     copymode.Numbering(p.Options.Index(option.CopyModeLineNumbers)),
		Vi:            p.Options.Text(option.ModeKeys) == "vi",
		Separators:    p.Target().Session.Options.Text(option.WordSeparators),
		WrapSearch:    p.Options.On(option.WrapSearch),
		LikeLaterTmux: p.m.Global.Server.On(option.TmuxCompat),
	}
}

// View shows a command's output in the pane, after any that it shows already, until the
// user leaves it.
func (p *Pane) View(output string) {
	const keptOutput = 1 << 20 // bytes; earlier output of this size is dropped
	output = Abridged(output)
	if p.viewed != "" && len(p.viewed) < keptOutput {
		output = p.viewed + output
	}
	screen := vt.New(p.Area.Width, p.Area.Height, vt.Config{HistoryLines: unlimited, HistoryBytes: unlimited}, new(vt.MemoryStore))
	screen.Write([]byte(newlineMode + strings.TrimSuffix(output, "\n")))
	p.leaveModes()
	p.showText(screen.Snapshot(vt.Everything))
	p.Copy.View = true
	p.Copy.SetView(p.Copy.HistoryRows(), 0, 0)
	p.viewed = output
}

// ShowClock puts the pane in clock mode.
func (p *Pane) ShowClock() {
	before := p.ModeName()
	p.Clock = true
	p.modeChanged(PaneModeEntered, before)
}

// LeaveMode ends the topmost mode.
func (p *Pane) LeaveMode() {
	before := p.ModeName()
	switch {
	case p.Clock:
		p.Clock = false
	case p.Copy != nil:
		p.leaveModes()
	default:
		return
	}
	p.modeChanged(PaneModeExited, before)
	if p.ClosesWithMode && !p.InMode() {
		p.Kill()
	}
}

func (p *Pane) noteCopied() {
	p.copiedAt = time.Now()
	p.copiedRowsGone = p.rowsGone()
}

// UnseenChanges reports whether the pane has printed what its copy mode does not show.
func (p *Pane) UnseenChanges() bool {
	return p.Copy != nil && p.Terminal.LastOutput().After(p.copiedAt)
}

// RefreshCopy gives copy mode the pane's present text.
func (p *Pane) RefreshCopy() {
	if !p.Copy.View {
		p.noteCopied()
		p.CopyMode().Refresh(p.Terminal.Snapshot(vt.Everything))
	}
}

// followOutput refreshes a copy mode that has asked for that, soon. It waits while there is a selection.
func (p *Pane) followOutput() {
	const interval = 50 * time.Millisecond
	if p.Copy == nil || !p.Copy.Follows || p.followTimer.Running() {
		return
	}
	p.m.After(&p.followTimer, interval, func() {
		if p.Copy != nil && p.Copy.Follows && !p.Copy.Selecting() {
			p.RefreshCopy()
		}
	})
}

// leaveModes ends every mode, and fires no event.
func (p *Pane) leaveModes() {
	if p.Copy != nil {
		p.Copy.Close()
	}
	p.Copy = nil
	p.Clock = false
	p.viewed = ""
}
