package variable

import (
	"cmp"
	"strconv"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// screenVariables tell what a pane's program has asked of its terminal, or said by marks.
var screenVariables = [...]Variable{
	{"bracket_paste_flag", "Whether the program asked for pastes to be marked.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.BracketedPaste)) }},
	{"cursor_blinking", "Whether the cursor blinks.", APane, func(s *Scope) format.Value { return format.Flag(cursorStyle(s)%2 == 1 || s.Pane.Has(vt.BlinkCursor)) }},
	{"cursor_colour", "Its colour, or none.", APane, cursorColour},
	{"cursor_shape", "Its shape: default, block, underline or bar.", APane, func(s *Scope) format.Value {
		return Text([...]string{"default", "block", "underline", "bar"}[min(cursorStyle(s)+1, 7)/2])
	}},
	{"cursor_very_visible", "Whether the program asked for it to stand out.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Has(vt.VeryVisible)) }},
	{"pane_key_mode", "How it gets keys: VT10x, Ext 1 or Ext 2.", APane, func(s *Scope) format.Value {
		return Text([...]string{"VT10x", "Ext 1", "Ext 2"}[min(s.Model.Encoding(s.Pane.Terminal).OtherKeys, 2)])
	}},
	{"pane_private_modes", "The numbers of the DEC modes that are set.", APane, func(s *Scope) (v format.Value) {
		s.Pane.Terminal.View(func(t *vt.Terminal) { v = commaList(t.CommonModes(), strconv.Itoa) })
		return v
	}},
	{"synchronized_output_flag", "Whether the program is holding its screen back.", APane, func(s *Scope) format.Value {
		return format.Flag(s.Pane.Has(vt.Synchronized) && !s.Pane.SyncExpired)
	}},
	{"pane_command_duration", "The seconds that the shell's last command took, or has taken.", APane, func(s *Scope) format.Value {
		return valueIf(!s.Pane.Marks.Start.IsZero(), format.Int(int(s.Pane.Marks.Duration().Seconds())))
	}},
	{"pane_command_end_time", "When it ended.", APane, func(s *Scope) format.Value { return format.When(s.Pane.Marks.End) }},
	{"pane_command_running", "Whether it still runs.", APane, func(s *Scope) format.Value { return format.Flag(s.Pane.Marks.Running) }},
	{"pane_command_start_time", "When it started.", APane, func(s *Scope) format.Value { return format.When(s.Pane.Marks.Start) }},
	{"pane_command_status", "Its exit status.", APane, func(s *Scope) format.Value { return valueIf(s.Pane.Marks.HasStatus, format.Int(s.Pane.Marks.Status)) }},
	{"pane_last_output_time", "When the pane last printed.", APane, func(s *Scope) format.Value { return format.When(s.Pane.Printed) }},
	{"pane_last_prompt_time", "When its shell last prompted.", APane, func(s *Scope) format.Value { return format.When(s.Pane.Marks.Prompt) }},
}

// cursorStyle is as in DECSCUSR.
func cursorStyle(s *Scope) (style int) {
	s.Pane.Terminal.View(func(t *vt.Terminal) { style = t.CursorShape })
	return cmp.Or(style, s.Pane.Options.Index(option.CursorStyle))
}

func cursorColour(s *Scope) format.Value {
	var own cell.Color
	s.Pane.Terminal.View(func(t *vt.Terminal) { own = t.Colors[vt.CursorSlot] })
	if c := cmp.Or(own, s.Pane.Options.Color(option.CursorColour)); c != cell.Default {
		return Text(c.String())
	}
	return Text("none")
}
