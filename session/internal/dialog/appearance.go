package dialog

import (
	"fmt"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
)

// The flags for the look of a menu or a popup.
var (
	linesFlag       = engine.Flag{Name: "b", Arg: "border-lines", Help: "The border: single, rounded, double, heavy, simple, padded or none."}
	styleFlag       = engine.Flag{Name: "s", Arg: "style", Help: "Its style."}
	borderStyleFlag = engine.Flag{Name: "S", Arg: "border-style", Help: "Its border's style."}
	titleFlag       = engine.Flag{Name: "T", Arg: "title", Help: "Its title; a format."}
)

// styleFromFlag returns the style that a flag gives, over that of an option.
func styleFromFlag(c *engine.Call, flag string, id option.ID) (cell.Style, error) {
	style, ok := format.ParseStyle(c.Value(flag), c.Model.Style(id, c.To, cell.Style{}))
	if !ok {
		return style, fmt.Errorf("invalid style: %s", c.Value(flag))
	}
	return style, nil
}

// borderLines returns the kind of border that -B or -b asks for, or else an option.
func borderLines(c *engine.Call, id option.ID) (string, error) {
	if c.Has("B") {
		return "none", nil
	}
	lines, err := id.Def().Normalize(c.ValueOr("b", c.To.Window.Options.Text(id)))
	if err != nil {
		return "", fmt.Errorf("%s %w", id, err)
	}
	return lines, nil
}

func expandToDraw(c *engine.Call, text string) string {
	return c.ExpandIn(c.ScopeOf(c.To), text, format.ToDraw|format.WithTime)
}

// styleSequence returns the sequence that selects a style option's style for a client.
func styleSequence(m *mux.Model, id option.ID, client *mux.Client) string {
	return sgr(m.Style(id, client.Target(), cell.Style{}))
}

// sgr returns the sequence that goes from the default style to s.
func sgr(s cell.Style) string { return string(cell.AppendSGR(nil, cell.Style{}, s)) }
