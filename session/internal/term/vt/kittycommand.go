package vt

import (
	"cmp"
	"errors"
	"image"
	"math"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi/kitty"

	"github.com/belay/belay/session/internal/term/picture"
)

// kittyCommand is the keys of one command of kitty's graphics protocol. The reader of x/ansi loses m and C.
type kittyCommand struct {
	action, medium, compression, target byte // a, t, o and d
	id, number, placement               uint32
	quiet                               int
	more                                bool // further chunks follow

	format       int
	pixels       image.Point // s and v
	offset, size int         // O and S, in a file

	corner, extent  image.Point // x, y, w and h: the part that shows. To delete, corner is a cell.
	firstID, lastID uint32      // x and y again, as a range to delete
	inset           image.Point // X and Y
	cells           image.Point // c and r
	z               int
	stays           bool // the cursor does not move
	virtual         bool
	relative        bool

	malformed bool
}

// parseKitty reads a header: "G", the keys, and perhaps ";".
func parseKitty(header string) kittyCommand {
	c := kittyCommand{action: kitty.Transmit, medium: kitty.Direct, target: kitty.DeleteAll, format: kitty.RGBA}
	for pair := range strings.SplitSeq(strings.TrimSuffix(header[1:], ";"), ",") {
		switch {
		case pair == "":
		case len(pair) < len("k=v") || pair[1] != '=':
			c.malformed = true
		case pair[0] == 'a':
			c.action = pair[2]
		case pair[0] == 't':
			c.medium = pair[2]
		case pair[0] == 'o':
			c.compression = pair[2]
		case pair[0] == 'd':
			c.target = pair[2]
		default:
			n, err := strconv.ParseInt(pair[2:], 10, 33) // an id has 32 bits, and z has a sign
			c.malformed = c.malformed || err != nil || n < 0 && !strings.Contains("zHV", pair[:1])
			c.set(pair[0], n)
		}
	}
	return c
}

func (c *kittyCommand) set(key byte, value int64) {
	const large = 1 << 30 // so that the sum of two fits an int
	n := int(min(max(value, -large+1), large-1))
	switch key {
	case 'i':
		c.id = uint32(value)
	case 'I':
		c.number = uint32(value)
	case 'p':
		c.placement = uint32(value)
	case 'q':
		c.quiet = n
	case 'm':
		c.more = n != 0
	case 'f':
		c.format = n
	case 's':
		c.pixels.X = n
	case 'v':
		c.pixels.Y = n
	case 'O':
		c.offset = n
	case 'S':
		c.size = n
	case 'x':
		c.corner.X = n
		c.firstID = uint32(value)
	case 'y':
		c.corner.Y = n
		c.lastID = uint32(value)
	case 'w':
		c.extent.X = n
	case 'h':
		c.extent.Y = n
	case 'X':
		c.inset.X = n
	case 'Y':
		c.inset.Y = n
	case 'c':
		c.cells.X = n
	case 'r':
		c.cells.Y = n
	case 'z':
		c.z = int(min(max(value, math.MinInt32), math.MaxInt32))
	case 'C':
		c.stays = n != 0
	case 'U':
		c.virtual = n != 0
	case 'P':
		c.relative = n != 0
	}
}

// hasData reports whether the command comes with a picture, even if only to be refused.
func (c kittyCommand) hasData() bool {
	return c.action == kitty.Transmit || c.action == kitty.TransmitAndPut || c.action == kitty.Query || c.action == kitty.Frame
}

func (c kittyCommand) header() picture.Header {
	h := picture.Header{Format: picture.RGBA, Deflated: c.compression == kitty.Zlib, Width: c.pixels.X, Height: c.pixels.Y}
	switch c.format {
	case kitty.RGB:
		h.Format = picture.RGB
	case kitty.PNG:
		h.Format = picture.PNG
	}
	return h
}

var (
	errMalformed   = errors.New("the command is not valid")
	errAnimation   = errors.New("animation is not supported")
	errRelative    = errors.New("relative placements are not supported")
	errNoSuchImage = errors.New("there is no such image")
)

// check finds what is wrong with the keys alone.
func (c kittyCommand) check() error {
	knownFormat := c.format == kitty.RGB || c.format == kitty.RGBA || c.format == kitty.PNG
	knownMedium := strings.IndexByte("dfts", c.medium) >= 0 && (c.compression == 0 || c.compression == kitty.Zlib)
	switch {
	case c.action == kitty.Frame || c.action == kitty.Animate || c.action == kitty.Compose:
		return errAnimation
	case c.malformed || c.id != 0 && c.number != 0:
		return errMalformed
	case c.relative:
		return errRelative
	case c.action == kitty.Put || c.action == kitty.Delete:
		return nil
	case !c.hasData() || !knownFormat || !knownMedium:
		return errMalformed
	case c.header().IsRaw():
		return c.header().CheckSize(picture.MaxPixels)
	}
	return nil
}

// wantsAnswer reports whether the program would hear of a failure.
func (c kittyCommand) wantsAnswer() bool { return (c.id != 0 || c.number != 0) && c.quiet < 2 }

// answerKitty tells the program how a command went for the picture with an id, unless it has asked for quiet.
func (t *Terminal) answerKitty(c kittyCommand, id uint32, err error) {
	if !c.wantsAnswer() || err == nil && c.quiet > 0 {
		return
	}
	var keys []string
	for i, n := range [...]uint32{id, c.number, c.placement} {
		if n != 0 {
			keys = append(keys, "iIp"[i:i+1]+"="+strconv.FormatUint(uint64(n), 10))
		}
	}
	text := "OK"
	if err != nil {
		code := map[error]string{
			errNoSuchImage: "ENOENT", errFile: "EBADF", errNoRoom: "ENOSPC", picture.ErrTooLarge: "EFBIG", picture.ErrInvalid: "ENODATA",
		}[err]
		text = cmp.Or(code, "EINVAL") + ":" + err.Error()
	}
	t.replyText("\x1b_G" + strings.Join(keys, ",") + ";" + text + stringEnd)
}
