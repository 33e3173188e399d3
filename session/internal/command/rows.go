package command

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/variable"
)

// The flags by which rows are chosen and ordered.
var (
	filterFlag  = Flag{Name: "f", Arg: "filter", Help: "List only those for which this format is true."}
	orderFlag   = Flag{Name: "O", Arg: "order", Help: "Sort by activity, creation, index, name or size."}
	reverseFlag = Flag{Name: "r", Help: "Reverse the order."}
)

// row is one thing in a list, with what it is sorted by.
type row struct {
	mux.Target
	client *mux.Client
	buffer *mux.Buffer
	kind   byte // as Scope.Listing

	name              string
	index, size       int
	activity, created time.Time
}

func sessionRows(sessions []*mux.Session) (rows []row) {
	for _, s := range sessions {
		rows = append(rows, row{Target: s.Target(), kind: 'S', name: s.Name, index: s.ID, size: len(s.Links), activity: s.Activity, created: s.Created})
	}
	return rows
}

func windowRows(sessions ...*mux.Session) (rows []row) {
	for _, s := range sessions {
		for _, l := range s.Links {
			w := l.Window
			rows = append(rows, row{Target: l.Target(), kind: 'W', name: w.Name, index: l.Index, size: w.Width * w.Height, activity: w.Activity, created: time.Unix(int64(w.ID), 0)})
		}
	}
	return rows
}

func paneRows(windows ...row) (rows []row) {
	for _, w := range windows {
		for i, p := range w.Window.Panes {
			rows = append(rows, row{
				Target: w.WithPane(p), kind: 'P', name: p.Title(), index: i, size: p.Area.Width * p.Area.Height,
				activity: p.Terminal.LastOutput(), created: time.Unix(int64(p.ID), 0),
			})
		}
	}
	return rows
}

func clientRows(clients []*mux.Client) (rows []row) {
	for i, c := range clients {
		room, _ := c.Room(c.Session, nil)
		rows = append(rows, row{Target: c.Target(), client: c, name: c.Name(), index: i, size: room[0] * room[1], activity: c.Activity, created: c.Created})
	}
	return rows
}

func bufferRows(buffers []*mux.Buffer) (rows []row) {
	for i, b := range buffers {
		rows = append(rows, row{buffer: b, name: b.Name, index: i, size: len(b.Data), activity: b.Created, created: b.Created})
	}
	return rows
}

func sortRows(rows []row, order string, reverse bool) error {
	compare, ok := map[string]func(a, b row) int{
		"":         func(row, row) int { return 0 },
		"activity": func(a, b row) int { return b.activity.Compare(a.activity) },
		"creation": func(a, b row) int { return a.created.Compare(b.created) },
		"index":    func(a, b row) int { return a.index - b.index },
		"name":     func(a, b row) int { return strings.Compare(a.name, b.name) },
		"size":     func(a, b row) int { return a.size - b.size },
	}[strings.NewReplacer("time", "activity", "order", "", "title", "name").Replace(strings.ToLower(order))]
	if !ok {
		return errors.New("invalid sort order")
	}
	slices.SortStableFunc(rows, compare)
	if reverse {
		slices.Reverse(rows)
	}
	return nil
}

func rowScope(c *Call, r row, line int) *variable.Scope {
	s := c.scopeOf(r.Target)
	s.Extra["line"] = format.Int(line)
	s.Client = r.client
	s.Buffer = r.buffer
	s.Listing = r.kind
	return s
}

func passes(c *Call, s *variable.Scope, filter string) bool {
	return filter == "" || format.True(c.expandIn(s, filter, 0))
}
