package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/keys"
)

// A suggestion follows an error on a line of its own, so that scripts still find tmux's words.

// Suggest adds the nearest right name to an error.
func Suggest(err error, typed string, names []string) error {
	if nearest := pattern.Nearest(typed, names); nearest != "" {
		return fmt.Errorf("%w\ndid you mean %s?", err, nearest)
	}
	return err
}

// unknown returns the error for a name that is no command's.
func (t Table) unknown(name string) error {
	err := fmt.Errorf("unknown command: %s", name)
	if slices.Contains([]string{"quit", "exit", "stop", "close"}, name) {
		return fmt.Errorf("%w\ndid you mean detach, kill-session or kill-server?", err)
	}
	return Suggest(err, name, t.Names(true))
}

// FindOption is option.Find, with advice.
func FindOption(name string) (*option.Def, option.Subscript, error) {
	d, index, err := option.Find(name)
	if errors.Is(err, option.ErrInvalid) {
		err = Suggest(err, name, option.Names())
	}
	return d, index, err
}

// ParseKey is keys.Parse, with advice.
func ParseKey(name string) (keys.Key, error) {
	k, ok := keys.Parse(name)
	if !ok || k.Code == 0 {
		return k, fmt.Errorf("unknown key: %s%s", name, keys.SpellingHint(name))
	}
	return k, nil
}
