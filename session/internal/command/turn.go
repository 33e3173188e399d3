package command

import (
	"slices"

	"github.com/belay/belay/session/internal/model/mux"
)

// queueFor puts a task behind those that are waiting to type into a pane. It calls leave when
// it has no more to type.
func (t *Task) queueFor(p *mux.Pane) (leave func()) {
	t.turns[p] = append(t.turns[p], t)
	return func() {
		t.turns[p] = slices.DeleteFunc(t.turns[p], func(waiting *Task) bool { return waiting == t })
		if len(t.turns[p]) == 0 {
			delete(t.turns, p)
		}
		p.Poke()
	}
}

func (t *Task) hasTurn(p *mux.Pane) bool { return t.turns[p][0] == t }
