package vt

import (
	"bytes"
	"image"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/term/picture"
)

// The sequences of iTerm2's inline images. A file comes in one, or in a start, parts and an end.
const (
	itermFile  = "1337;File="
	itermStart = "1337;MultipartFile="
	itermPart  = "1337;FilePart="
	itermEnd   = "1337;FileEnd"
)

// itermHeaderEnd returns where the data of an OSC starts, or -1 if that is no picture's. A file that is not inline is a download.
func (t *Terminal) itermHeaderEnd(text []byte) int {
	u := t.gallery.upload
	inParts := u != nil && strings.HasPrefix(u.header, itermStart)
	switch {
	case bytes.HasPrefix(text, []byte(itermFile)), bytes.HasPrefix(text, []byte(itermStart)):
		if end := headerEnd(text, ':'); itermArgs(string(text[:end]))["inline"] == "1" {
			return end
		}
	case inParts && bytes.HasPrefix(text, []byte(itermPart)):
		return len(itermPart)
	case inParts && string(text) == itermEnd:
		return len(itermEnd)
	}
	return -1
}

func itermRole(header string) role {
	whole := strings.HasPrefix(header, itermFile)
	return role{starts: whole || strings.HasPrefix(header, itermStart), ends: whole || header == itermEnd}
}

func itermArgs(header string) map[string]string {
	_, list, _ := strings.Cut(strings.TrimSuffix(header, ":"), "=")
	args := map[string]string{}
	for arg := range strings.SplitSeq(list, ";") {
		name, value, _ := strings.Cut(arg, "=")
		args[name] = value
	}
	return args
}

// itermLength returns in pixels a number of cells, "Npx" or "N%". It is 0 for "auto".
func itermLength(text string, cell, cells int) int {
	digits := strings.TrimRight(text, "px%")
	n, _ := strconv.ParseUint(digits, 10, 16)
	switch text[len(digits):] {
	case "px":
		return int(n)
	case "%":
		return int(n) * cells / 100 * cell
	}
	return int(n) * cell
}

// showInline places a picture as the header of its sequence says.
func (t *Terminal) showInline(header string, k *kept) {
	args := itermArgs(header)
	cell := t.cellSize()
	own := k.picture.Bounds().Max
	most := cell.Mul(picture.MaxCells)
	box := image.Pt(min(itermLength(args["width"], cell.X, t.Cols), most.X), min(itermLength(args["height"], cell.Y, t.Rows), most.Y))
	size := box
	switch room := (t.Cols - t.Cur.X) * cell.X; {
	case box == image.Point{}:
		size = picture.Fit(own, image.Pt(min(own.X, room, most.X), most.Y))
	case box.X == 0:
		size = picture.Fit(own, image.Pt(min(room, most.X), box.Y))
	case box.Y == 0:
		size = picture.Fit(own, image.Pt(box.X, most.Y))
	case args["preserveAspectRatio"] != "0":
		size = picture.Fit(own, box)
	}
	p, err := t.layOut(k, k.picture.Bounds(), image.Rectangle{Max: size})
	if err != nil {
		return
	}
	moves := args["doNotMoveCursor"] != "1"
	t.hang(p, hanging{erasable: true, covers: true, moves: moves})
	if moves {
		t.stepPast(p)
	}
}
