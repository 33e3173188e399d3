package vt

import (
	"errors"

	"github.com/belay/belay/session/internal/term/picture"
)

// Load is the work that stands between a picture's last byte and its place on the screen. If that may
// be slow, the terminal keeps further output until its owner has run the Load and called Finish.
type Load struct {
	// File is where the data is, unless its Path is empty.
	File File
	// Heavy, if it is set, runs the decoding of a large picture.
	Heavy func(work func())

	// decodes says that Run makes all the pixels, since the program is to be told whether that can be done.
	decodes   bool
	upload    *upload
	header    picture.Header
	data      *blob // the upload's, or for a file, another
	maxPixels int
	// blind says that any file would do as pixels, so the program must not learn whether it could be read.
	blind bool
	err   error
}

// File is one that a program names for its picture.
type File struct {
	Path         string
	Temporary    bool // the program wants it deleted
	Shared       bool // Path is a name for shm_open(3)
	Offset, Size int  // a Size of 0 is the rest
	Exact        int  // if it is not 0, the size that an ordinary file must have
	Limit        int  // the most bytes to read
}

// Loading reports whether output waits for a Load.
func (t *Terminal) Loading() bool { return t.gallery.upload != nil && t.gallery.upload.complete }

// Load returns the one that is due, while Loading.
func (t *Terminal) Load() *Load {
	u := t.gallery.upload
	l := &Load{upload: u, data: u.data, maxPixels: t.Config.PicturePixels, err: u.err}
	switch u.kind {
	case sixelKind:
		l.header.Format = picture.Sixel
	case itermKind:
		l.header.Format = picture.AnyFile
	default:
		t.prepareKitty(l, parseKitty(u.header))
	}
	return l
}

func (l *Load) isSlow() bool {
	return l.err == nil && (l.File.Path != "" || l.decodes || l.data.size >= pieceSize)
}

// errFile is all that a program is told of a file that is missing, forbidden or no picture.
var errFile = errors.New("the file cannot be read as a picture")

// Run measures and stores the picture, given what could be read of File. It needs no lock on the terminal,
// and reports whether there was a picture.
func (l *Load) Run(file []byte) bool {
	if l.err != nil {
		return false
	}
	fromFile := l.File.Path != ""
	data := file
	if !fromFile {
		data = l.data.read()
	}
	header, err := l.header.Measure(data, l.maxPixels)
	if err == nil && l.decodes {
		err = l.tryDecoding(header, data)
	}
	switch {
	case err == nil:
		l.header = header
		if errors.Join(l.data.add(file), l.data.seal()) != nil {
			l.err = errNoRoom
		}
	case !fromFile:
		l.err = err
	case !l.blind:
		l.err = errFile
	}
	return err == nil
}

// tryDecoding makes a picture's pixels, only to learn whether that can be done.
func (l *Load) tryDecoding(header picture.Header, data []byte) (err error) {
	const large = 1 << 20 // pixels
	decode := func() { _, err = header.Decode(data) }
	if l.Heavy != nil && header.Width*header.Height > large {
		l.Heavy(decode)
	} else {
		decode()
	}
	return err
}

// Finish takes a Load that has run, and goes on with the output that has waited for it.
func (t *Terminal) Finish(l *Load) {
	g := &t.gallery
	if l.upload != g.upload { // the terminal has been reset meanwhile
		l.data.drop()
		return
	}
	if l.data.store != t.history.store {
		l.data.move(t.history.store)
	}
	t.finish(l)
	t.unwrap(nil)
	backlog := g.backlog
	g.backlog = nil
	t.Write(backlog)
}

// finish does with a picture what its protocol says.
func (t *Terminal) finish(l *Load) {
	u := l.upload
	t.gallery.upload = nil
	if l.data != u.data {
		u.data.drop()
	}
	if l.err != nil {
		l.data.drop()
	}
	switch {
	case u.kind == kittyKind:
		t.finishKitty(parseKitty(u.header), l)
	case l.err != nil:
	case u.kind == sixelKind:
		t.showSixel(u.header, t.keep(l.header, l.data, 0, 0))
	default:
		t.showInline(u.header, t.keep(l.header, l.data, 0, 0))
	}
	if errors.Is(l.err, picture.ErrTooLarge) || errors.Is(l.err, errNoRoom) {
		t.emit(PictureRefused, l.err.Error())
	}
	t.gallery.free(func(k *kept) bool { return k.id == 0 && k.placements == 0 })
}
