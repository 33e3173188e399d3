package restore

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"os"
	"path/filepath"
	"strings"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

// With save-history, a pane's text is cut at every pieceRows-th row that it ever had. Each
// piece is a file, named for its content. So a save writes only the pieces that have changed,
// which as a rule is the last.
const (
	savedRows  = 10_000 // about as many of a pane's last rows are saved
	pieceRows  = 250
	textSuffix = ".text.json"
)

// piece is rows with SGR sequences.
type piece struct{ name, text string }

// piecePath names a piece of the saved file at file.
func piecePath(file, name string) string {
	return strings.TrimSuffix(file, ".json") + "." + name + textSuffix
}

// piecesOf returns a pane's last rows.
func piecesOf(p *mux.Pane) (all []piece) {
	var text *vt.Snapshot
	var first int // the number of its first row
	p.Terminal.View(func(screen *vt.Terminal) {
		text = screen.Snapshot(vt.Everything)
		first = screen.RowsGone - text.HistoryRows
	})
	defer text.Release()
	end := text.Len()
	for end > 0 && text.Line(end-1).Text() == "" {
		end--
	}
	// cutAt returns the last row, at or before y, with which a piece starts.
	cutAt := func(y int) int { return y - ((first+y)%pieceRows+pieceRows)%pieceRows }
	for from := max(cutAt(end-savedRows), 0); from < end; {
		to := min(cutAt(from)+pieceRows, end)
		for to < end && text.Line(to-1).Wrapped {
			to++
		}
		rows := string(text.AppendRows(nil, from, to, vt.Capture{Join: true, Styles: true}))
		if strings.Contains(rows, "\x1b") {
			rows += "\x1b[m"
		}
		hash := fnv.New128a()
		hash.Write([]byte(rows))
		all = append(all, piece{fmt.Sprintf("%x", hash.Sum(nil)), rows})
		from = to
	}
	return all
}

func (f File) eachPane(visit func(Pane)) {
	for _, s := range f.Sessions {
		for _, w := range s.Windows {
			for _, p := range w.Panes {
				visit(p)
			}
		}
	}
}

// piecesOnDisk returns the paths of a file's pieces.
func piecesOnDisk(file string) map[string]bool {
	found := map[string]bool{}
	entries, _ := os.ReadDir(filepath.Dir(file)) // no folder is no files
	for _, e := range entries {
		path := filepath.Join(filepath.Dir(file), e.Name())
		if strings.HasPrefix(path, strings.TrimSuffix(file, "json")) && strings.HasSuffix(path, textSuffix) {
			found[path] = true
		}
	}
	return found
}

// writePieces writes those that are new, and returns the paths of those that are of no more use.
func (f File) writePieces() (stale map[string]bool, err error) {
	stale = piecesOnDisk(f.path)
	used := map[string]bool{}
	f.eachPane(func(p Pane) {
		for _, piece := range p.pieces {
			if path := piecePath(f.path, piece.name); !stale[path] && !used[path] && err == nil {
				data, _ := json.Marshal(socket.Text(piece.text)) // it is a string
				err = serverfiles.WriteFile(path, data, serverfiles.Now)
				used[path] = true
			}
		}
		for _, name := range p.Pieces {
			used[piecePath(f.path, name)] = true
		}
	})
	for path := range used {
		delete(stale, path)
	}
	return stale, err
}

// loadText returns as much as can be read.
func loadText(file string, names []string) (string, error) {
	var all strings.Builder
	var failure error
	for _, name := range names {
		var text socket.Text
		data, err := serverfiles.ReadFile(piecePath(file, filepath.Base(name)), maxFile)
		if err == nil {
			err = json.Unmarshal(data, &text)
		}
		if err != nil {
			failure = cmp.Or(failure, errors.Join(errors.New("some of the saved text is lost"), err))
		}
		all.WriteString(string(text))
	}
	return all.String(), failure
}
