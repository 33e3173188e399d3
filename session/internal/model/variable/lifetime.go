package variable

import (
	"slices"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
)

// announcedVariables are those variables of a pane or a client whose changes the model tells of. The
// others, such as a pane's folder or its cursor, change unseen.
var announcedVariables = []string{
	"client_key_table", "client_prefix",
	"pane_active", "pane_flags", "pane_floating_flag", "pane_id", "pane_in_mode", "pane_index", "pane_mode", "pane_synchronized",
	"pane_attention", "pane_attention_mark", "pane_program_message", "pane_program_name", "pane_program_progress", "pane_program_state",
}

// lifetime returns how long a value of the variable holds, if the model tells of no change.
func (v Variable) lifetime(value format.Value) mux.Lifetime {
	ofWatchedObject := v.Needs == Nothing || v.Needs == ASession || v.Needs == AGroup || v.Needs == AWindow || v.Needs == ALoop
	watched := ofWatchedObject || slices.Contains(announcedVariables, v.Name)
	if watched && value.Kind != format.Time {
		return mux.UntilChanged
	}
	return mux.Momentary
}

// ShowsTime implements format.Scope.
func (s *Scope) ShowsTime(withSeconds bool) {
	if withSeconds {
		s.Model.NoteLifetime(mux.Momentary)
	} else {
		s.Model.NoteLifetime(mux.ThisMinute)
	}
}

// Animates implements format.Scope.
func (s *Scope) Animates() { s.Model.NoteLifetime(mux.OneFrame) }
