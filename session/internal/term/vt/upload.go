package vt

import (
	"bytes"
	"encoding/base64"
	"errors"

	"github.com/belay/belay/session/internal/term/picture"
)

// pictureString is a sequence of one of the protocols, cut where its data starts.
type pictureString struct {
	kind   byte   // the byte that opened it: sixelKind, kittyKind or itermKind
	header string // with what parts it from the data
	data   []byte
}

const (
	sixelKind = 'P'
	kittyKind = '_'
	itermKind = ']'
)

// cutPicture returns a string as a picture's, if it is one and the terminal takes those.
func (t *Terminal) cutPicture(kind byte, text []byte) (s pictureString, ok bool) {
	const maxHeader = 4096
	head := text[:min(len(text), maxHeader)]
	end := -1
	switch {
	case t.Config.PictureBytes <= 0:
	case kind == sixelKind:
		if rest := bytes.TrimLeft(head, "0123456789;"); len(rest) > 0 && rest[0] == 'q' {
			end = len(head) - len(rest) + 1
		}
	case kind == kittyKind && len(head) > 0 && head[0] == 'G':
		end = headerEnd(head, ';')
	case kind == itermKind:
		end = t.itermHeaderEnd(head)
	}
	if end < 0 {
		return s, false
	}
	return pictureString{kind, string(text[:end]), text[end:]}, true
}

// headerEnd returns the offset just after a separator, or else the length.
func headerEnd(text []byte, separator byte) int {
	if i := bytes.IndexByte(text, separator); i >= 0 {
		return i + 1
	}
	return len(text)
}

// upload is a picture whose data is arriving, in one string or several.
type upload struct {
	kind     byte
	header   string // of its first string
	data     *blob
	coded    []byte // the start of a group of base64
	err      error  // once it is set, the rest is passed over
	complete bool   // it waits for a Load
}

func (t *Terminal) abandonUpload() {
	if u := t.gallery.upload; u != nil {
		u.data.drop()
		t.gallery.upload = nil
	}
}

// beginUpload starts on a picture, and gives up any that is unfinished.
func (t *Terminal) beginUpload(s pictureString) {
	t.abandonUpload()
	t.gallery.upload = &upload{kind: s.kind, header: s.header, data: &blob{store: t.history.store}}
	if s.kind == kittyKind {
		t.gallery.upload.err = parseKitty(s.header).check()
	}
}

// role is what a string does for an upload.
type role struct {
	starts bool // else it goes on with the one that is open
	ends   bool
	none   bool // it is a command without data
}

func (t *Terminal) roleOf(s pictureString) role {
	switch s.kind {
	case kittyKind:
		return t.kittyRole(s.header)
	case itermKind:
		return itermRole(s.header)
	}
	return role{starts: true, ends: true}
}

// takePicturePart takes the data that has come of a string, so that its size is not bound by MaxString.
// With begun, some has been taken before.
func (t *Terminal) takePicturePart(s pictureString, begun bool) {
	r := t.roleOf(s)
	if r.starts && !begun {
		t.beginUpload(s)
	}
	u := t.gallery.upload
	if r.none || u == nil || u.err != nil {
		return
	}
	data := s.data
	if s.kind != sixelKind {
		data = u.decode(data)
	}
	switch {
	case u.err != nil:
	case u.data.size+len(data) > t.Config.maxPictureBytes():
		u.err = picture.ErrTooLarge
	case u.data.add(data) != nil:
		u.err = errNoRoom
	}
	if u.err != nil {
		u.data.drop()
	}
}

var errNoRoom = errors.New("there is no room to keep the picture")

// maxPictureBytes is the most data of one picture. It is held in memory to be decoded.
func (c Config) maxPictureBytes() int { return min(c.PictureBytes, 4*c.PicturePixels) }

// decode returns as much of some base64 as is whole. Some programs pad each chunk.
func (u *upload) decode(text []byte) (data []byte) {
	text = append(u.coded, text...)
	if bytes.ContainsAny(text, "\r\n") {
		text = bytes.Join(bytes.Fields(text), nil)
	}
	for more := true; more && u.err == nil; {
		var part []byte
		part, text, more = bytes.Cut(text, []byte("="))
		if !more {
			whole := len(part) &^ 3
			u.coded = bytes.Clone(part[whole:])
			part = part[:whole]
		}
		var err error
		if data, err = base64.RawStdEncoding.AppendDecode(data, part); err != nil {
			u.err = picture.ErrInvalid
		}
	}
	return data
}

// takePicture acts on a whole string, or on the rest of one that is begun. With mayDecline, it does nothing
// about one that it cannot read, and reports that.
func (t *Terminal) takePicture(s pictureString, begun, mayDecline bool) (taken bool) {
	r := t.roleOf(s)
	mayDecline = mayDecline && !begun && (r.starts || r.none)
	if s.kind == kittyKind && mayDecline && parseKitty(s.header).check() != nil {
		return false
	}
	if r.none {
		t.runKitty(parseKitty(s.header))
		return true
	}
	if r.ends && s.kind != sixelKind {
		s.data = append(s.data[:len(s.data):len(s.data)], '=') // which ends the last group
	}
	t.takePicturePart(s, begun)
	u := t.gallery.upload
	if !r.ends || u == nil {
		return true
	}
	u.complete = true
	load := t.Load()
	if load.isSlow() {
		return true
	}
	load.Run(nil)
	if mayDecline && errors.Is(load.err, picture.ErrInvalid) {
		t.abandonUpload()
		return false
	}
	t.finish(load)
	return true
}

// drainSize is the length at which a string counts as long.
const drainSize = 16 << 10

// drainPicture is for a string that has grown long. If that is a picture's, it takes the data out.
func (t *Terminal) drainPicture() {
	ps := &t.Parser
	if ps.isPassthrough() {
		t.drainWrapped()
	} else if s, ok := t.cutPicture(ps.Kind, ps.Data); ok && !ps.Invalid {
		t.takePicturePart(s, ps.Drained)
		ps.Data = ps.Data[:len(s.header)]
		ps.Drained = true
	}
}
