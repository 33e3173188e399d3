package socket

import (
	"bufio"
	"bytes"
	"compress/flate"
	"errors"
	"io"
)

// packed is the kind of a message whose body is another message, deflated. Only a bridge sends
// it. Each is packed alone, so its size tells nothing of what an earlier one held.
const packed Stream = 'z'

// packer deflates the messages that are worth it.
type packer struct {
	deflater *flate.Writer
	body     bytes.Buffer
}

// pack takes a message as it travels, and returns the same or a shorter one in its memory.
func (p *packer) pack(message []byte) []byte {
	const worthwhile = 512
	if len(message) < worthwhile {
		return message
	}
	if p.deflater == nil {
		p.deflater, _ = flate.NewWriter(nil, flate.BestSpeed) // the level is valid
	}
	p.body.Reset()
	p.deflater.Reset(&p.body)
	_, _ = p.deflater.Write(message) // a Buffer takes all
	_ = p.deflater.Close()
	if headerSize+p.body.Len() >= len(message) {
		return message
	}
	return Append(message[:0], &Data{Stream: packed, Bytes: p.body.Bytes()})
}

// unpack returns Alive for a message of a kind that it does not know.
func unpack(body []byte) (Message, error) {
	inflated := io.LimitReader(flate.NewReader(bytes.NewReader(body)), headerSize+MaxMessage)
	m, err := (&Reader{in: bufio.NewReader(inflated), greeted: true}).Read()
	if errors.Is(err, io.EOF) {
		return new(Alive), nil
	}
	return m, err
}
