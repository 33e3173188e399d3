// Package listing has the rows that list commands print and choosers show, and their order.
package listing

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
)

// The flags by which rows are chosen and ordered.
var (
	FilterFlag  = engine.Flag{Name: "f", Arg: "filter", Help: "List only those for which this format is true."}
	OrderFlag   = engine.Flag{Name: "O", Arg: "order", Help: "Sort by activity, creation, index, name, size or z."}
	ReverseFlag = engine.Flag{Name: "r", Help: "Reverse the order."}
)

// Row is one thing in a list, with what it is sorted by.
type Row struct {
	mux.Target
	Client *mux.Client
	buffer *mux.Buffer
	Kind   byte // as Scope.Listing

	Name              string
	Index, size       int // size is in windows, cells or bytes, by the kind of row
	depth             int
	activity, created time.Time // for a window or a pane, created is made from its id, which has the same order
}

// SessionRows has a row for each session.
func SessionRows(sessions []*mux.Session) (rows []Row) {
	for _, s := range sessions {
		rows = append(rows, Row{
			Target: s.Target(), Kind: 'S', Name: s.Name, Index: s.ID, size: len(s.Links),
			activity: s.Activity, created: s.Created,
		})
	}
	return rows
}

// WindowRows has a row for each link, so a window in two sessions has two.
func WindowRows(sessions ...*mux.Session) (rows []Row) {
	for _, s := range sessions {
		for _, l := range s.Links {
			w := l.Window
			rows = append(rows, Row{
				Target: l.Target(), Kind: 'W', Name: w.Name, Index: l.Index, size: w.Width * w.Height,
				activity: w.Activity, created: time.Unix(int64(w.ID), 0),
			})
		}
	}
	return rows
}

// PaneRows has a row for each pane of some rows of windows.
func PaneRows(windows ...Row) (rows []Row) {
	for _, w := range windows {
		for i, p := range w.Window.Panes {
			rows = append(rows, Row{
				Target: w.WithPane(p), Kind: 'P', Name: p.Title(), Index: i, size: p.Area.Width * p.Area.Height, depth: p.Depth(),
				activity: p.Terminal.LastOutput(), created: time.Unix(int64(p.ID), 0),
			})
		}
	}
	return rows
}

// ClientRows has a row for each client. Its target is what the client shows.
func ClientRows(clients []*mux.Client) (rows []Row) {
	for i, c := range clients {
		room, _ := c.Room(c.Session, nil)
		rows = append(rows, Row{
			Target: c.Target(), Client: c, Name: c.Name(), Index: i, size: room.Width * room.Height,
			activity: c.Activity, created: c.Created,
		})
	}
	return rows
}

// BufferRows has a row for each paste buffer.
func BufferRows(m *mux.Model) (rows []Row) {
	for i, b := range m.Buffers {
		created := b.Created
		if m.Global.Server.On(option.TmuxCompat) {
			created = time.Unix(int64(i), 0) // tmux's order by creation has the newest first
		}
		rows = append(rows, Row{buffer: b, Name: b.Name, Index: i, size: len(b.Data), activity: b.Created, created: created})
	}
	return rows
}

// SortRows sorts by the value of OrderFlag. Activity has the newest first.
func SortRows(rows []Row, order string, reverse bool) error {
	otherNames := strings.NewReplacer("time", "activity", "order", "", "title", "name")
	compare, ok := map[string]func(a, b Row) int{
		"":         func(Row, Row) int { return 0 },
		"activity": func(a, b Row) int { return b.activity.Compare(a.activity) },
		"creation": func(a, b Row) int { return a.created.Compare(b.created) },
		"index":    func(a, b Row) int { return a.Index - b.Index },
		"name":     func(a, b Row) int { return strings.Compare(a.Name, b.Name) },
		"z":        func(a, b Row) int { return a.depth - b.depth },
		"size":     func(a, b Row) int { return a.size - b.size },
	}[otherNames.Replace(strings.ToLower(order))]
	if !ok {
		return errors.New("invalid sort order")
	}
	slices.SortStableFunc(rows, compare)
	if reverse {
		slices.Reverse(rows)
	}
	return nil
}

// RowScope is the scope of formats for a row. line is the value of #{line}.
func RowScope(c *engine.Call, r Row, line int) *variable.Scope {
	s := c.ScopeOf(r.Target)
	s.Extra["line"] = format.Int(line)
	s.Client = r.Client
	s.Buffer = r.buffer
	s.Listing = r.Kind
	return s
}

// Passes reports whether FilterFlag lets a row through.
func Passes(c *engine.Call, s *variable.Scope, filter string) bool {
	return filter == "" || format.True(c.ExpandIn(s, filter, 0))
}
