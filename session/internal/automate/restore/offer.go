package restore

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/survive/serverfiles"
)

// Offer is a session that can be restored. It stays one until it is restored or discarded.
type Offer struct {
	Session
	// Label is its name, with ~2, ~3 and so on after that for the older saves of one name.
	Label string
	Saved time.Time
	// sources are where it is saved: in more than one place, if it has not changed between runs.
	sources []source
}

// source is a session in a saved file.
type source struct {
	path string
	id   int
}

// Is reports whether a user's word means this offer. A name means every save of that name.
func (o Offer) Is(word string) bool { return word == string(o.Name) || word == o.Label }

// WithoutText is for Offers, where no text is wanted.
func WithoutText(Offer) bool { return false }

// offers returns every save, newest first within a name. Of the file live, only lost sessions
// count. A damaged file is reported, and its copy stands in.
func offers(sock serverfiles.Socket, live string) (all []Offer, damage []error) {
	if err := sock.CheckStateDir(); errors.Is(err, serverfiles.ErrNotPrivate) {
		return nil, []error{err}
	}
	byName := map[string][]Offer{}
	for _, path := range savedFiles(sock) {
		f, err := readFile(path)
		if errors.Is(err, serverfiles.ErrNotPrivate) {
			damage = append(damage, err)
			continue
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			damage = append(damage, fmt.Errorf("%s is damaged: %w", path, err))
			f, _ = readFile(path + backupSuffix)
		}
		for _, s := range slices.Backward(f.Sessions) {
			if path != live || s.Lost {
				name := string(s.Name)
				offer := Offer{Session: s, Saved: f.Saved, sources: []source{{path, s.ID}}}
				byName[name] = withOffer(byName[name], offer)
			}
		}
	}
	for _, saves := range byName {
		all = append(all, saves...)
	}
	slices.SortStableFunc(all, func(a, b Offer) int { return strings.Compare(string(a.Name), string(b.Name)) })
	return all, damage
}

// Damage returns what is wrong with a socket's saved files.
func Damage(sock serverfiles.Socket) []error {
	_, damage := offers(sock, "")
	return damage
}

// withOffer adds an older save to those of its name, unless one of them is the same.
func withOffer(saves []Offer, o Offer) []Offer {
	for i := range saves {
		if reflect.DeepEqual(saves[i].content(), o.content()) {
			saves[i].sources = append(saves[i].sources, o.sources...)
			return saves
		}
	}
	o.Label = string(o.Name)
	if len(saves) > 0 {
		o.Label += "~" + strconv.Itoa(len(saves)+1)
	}
	return append(saves, o)
}

// content returns a session without what differs from one run of the same thing to the next.
func (s Session) content() Session {
	s.ID = 0
	s.Lost = false
	s.Windows = slices.Clone(s.Windows)
	for i := range s.Windows {
		w := &s.Windows[i]
		w.ID = 0
		if len(w.Panes) == 1 { // a layout has the panes' ids
			w.Layout = ""
		}
	}
	return s
}

// LoadText fills in the text of the offer's panes. It reads the disk.
func (o Offer) LoadText() (err error) {
	for _, w := range o.Windows {
		for i := range w.Panes {
			text, missing := loadText(o.sources[0].path, w.Panes[i].Pieces)
			w.Panes[i].Text += text
			err = cmp.Or(err, missing)
		}
	}
	return err
}

// forget removes a session from the file of an earlier run.
func (s source) forget() error {
	f, err := readFile(s.path)
	if err != nil {
		f, err = readFile(s.path + backupSuffix)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	f.path = s.path
	f.Sessions = slices.DeleteFunc(f.Sessions, func(saved Session) bool { return saved.ID == s.id })
	return f.write()
}
