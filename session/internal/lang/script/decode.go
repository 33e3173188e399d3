package script

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Decode returns a text file as UTF-8 with plain newlines, however an editor saved
// it: with a byte-order mark, as UTF-16 or UTF-32, or with CRLF or CR. Bytes that are
// not UTF-8, such as a Latin-1 comment, are left as they are.
func Decode(data []byte) string {
	// UTF-16 without a mark shows in the zero byte of a first character that is ASCII.
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		data = fromUTF32(data, binary.LittleEndian)
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		data = fromUTF32(data, binary.BigEndian)
	case len(data) < 2:
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		data = fromUTF16(data, binary.LittleEndian)
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0:
		data = fromUTF16(data, binary.BigEndian)
	}
	// DOS ends a file with ^Z.
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a\x00")
	if !strings.Contains(text, "\n") {
		return strings.ReplaceAll(text, "\r", "\n")
	}
	// A mark starts a later line where files were joined.
	lineEnds := strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\n\ufeff", "\n")
	return strings.TrimSuffix(lineEnds.Replace(text), "\r")
}

func fromUTF16(data []byte, order binary.ByteOrder) []byte {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	var out []byte
	for _, r := range utf16.Decode(units) {
		out = utf8.AppendRune(out, r)
	}
	return out
}

func fromUTF32(data []byte, order binary.ByteOrder) (out []byte) {
	for ; len(data) >= 4; data = data[4:] {
		out = utf8.AppendRune(out, rune(order.Uint32(data)))
	}
	return out
}
