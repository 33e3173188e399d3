package relay

import "io"

// screen writes what was not meant for a terminal to one. Text, colours and erasing in a
// line pass. Other control characters and sequences do not, so that binary output leaves the
// pane as it was.
type screen struct {
	to       io.Writer
	sequence []byte // what may be the start of a colour
	safe     []byte // what passes of one Write; kept for its memory
}

func (s *screen) Write(p []byte) (int, error) {
	const escape, longest = 0x1b, 64
	s.safe = s.safe[:0]
	for _, b := range p {
		switch length := len(s.sequence); {
		case b == escape:
			s.sequence = append(s.sequence[:0], b)
		case length == 1 && b == '[', length > 1 && length < longest && b >= '0' && b <= ';': // digits, : and ;
			s.sequence = append(s.sequence, b)
		case length > 1 && (b == 'm' || b == 'K'):
			s.safe = append(append(s.safe, s.sequence...), b)
			s.sequence = s.sequence[:0]
		case b >= ' ' || b == '\n' || b == '\r' || b == '\t' || b == '\b':
			s.safe = append(s.safe, b)
			s.sequence = s.sequence[:0]
		}
	}
	_, err := s.to.Write(s.safe)
	return len(p), err
}
