package command

import (
	"errors"
	"slices"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
)

var (
	killFilterFlag = engine.Flag{Name: "f", Arg: "filter", Help: "With -a, only those for which this format is true."}
	errFilterAlone = errors.New("-f only valid with -a")
)

// killOne is a command that kills, without -a.
func killOne(c *engine.Call, kill func()) error {
	if c.Has("f") {
		return errFilterAlone
	}
	kill()
	return nil
}

// passingRows tries the filter on all rows before any is killed.
func passingRows(c *engine.Call, rows []listing.Row) []listing.Row {
	return slices.DeleteFunc(rows, func(r listing.Row) bool { return !listing.Passes(c, listing.RowScope(c, r, 0), c.Value("f")) })
}
