package socket

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const (
	// Protocol is the version of the messages. Fields and kinds of message are added
	// without changing it, since readers pass over those they do not know.
	Protocol = 1
	// Magic is what each side sends first. A tmux server reads it as a message of an
	// impossible length, and drops the connection unharmed.
	Magic = "BELAYmux"
	// MaxMessage is the most bytes in one message.
	MaxMessage = 16 << 20

	lengthSize = 4
	headerSize = lengthSize + 1 // the kind follows the length
)

// ErrForeign says that the other end does not speak this protocol.
var ErrForeign = errors.New("the other end is not belay")

// Append appends a message as it travels: its length (four bytes, big-endian), its
// kind (one byte), and its body, which is the bytes of a Data or else JSON.
func Append(b []byte, m Message) []byte {
	var body []byte
	if d, ok := m.(*Data); ok {
		body = d.Bytes
	} else {
		body = marshal(m)
	}
	b = binary.BigEndian.AppendUint32(b, uint32(len(body)))
	b = append(b, m.kind())
	return append(b, body...)
}

// Reader reads messages from a connection.
type Reader struct {
	in      *bufio.Reader
	greeted bool   // Magic has been read
	output  []byte // the body of the last Stdout or frame, whose memory the next one reuses
}

// NewReader returns a Reader for a connection from which nothing has been read.
func NewReader(r io.Reader) *Reader { return &Reader{in: bufio.NewReader(r)} }

// Read returns the next message of a known kind. The bytes of Stdout and of frames are
// valid only until the next call.
func (r *Reader) Read() (Message, error) {
	if !r.greeted {
		if err := r.readMagic(); err != nil {
			return nil, err
		}
		r.greeted = true
	}
	for {
		var header [headerSize]byte
		if _, err := io.ReadFull(r.in, header[:]); err != nil {
			return nil, err
		}
		size := int(binary.BigEndian.Uint32(header[:]))
		kind := header[lengthSize]
		if size > MaxMessage || size < 0 { // an int of 32 bits may have overflowed
			return nil, fmt.Errorf("a message of %d bytes is past the limit of %d", size, MaxMessage)
		}
		buf := new([]byte)
		if stream := Stream(kind); stream == Stdout || stream == Frame || stream == LastFrame {
			buf = &r.output
		}
		body, err := r.readBody((*buf)[:0], size)
		*buf = body
		if err != nil {
			return nil, err
		}
		switch m := newMessage(kind).(type) {
		case nil: // an unknown kind is passed over
		case *Data:
			m.Bytes = body
			return m, nil
		default:
			if err := unmarshal(body, m); err != nil {
				return nil, fmt.Errorf("a message of kind %d is malformed: %w", kind, err)
			}
			return m, nil
		}
	}
}

// readMagic fails at the first wrong byte, since another program may send no more.
func (r *Reader) readMagic() error {
	for i := range len(Magic) {
		b, err := r.in.ReadByte()
		if err != nil {
			return err
		}
		if b != Magic[i] {
			return ErrForeign
		}
	}
	return nil
}

// readBody takes memory as bytes arrive, not as the header promises them.
func (r *Reader) readBody(body []byte, size int) ([]byte, error) {
	const firstStep = 256 << 10 // after which the body doubles
	for len(body) < size {
		have := len(body)
		body = append(body, make([]byte, min(size-have, max(have, firstStep)))...)
		if _, err := io.ReadFull(r.in, body[have:]); err != nil {
			return nil, err
		}
	}
	return body, nil
}
