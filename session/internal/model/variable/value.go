package variable

import (
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
)

// unset is the value of a variable that has none just now. No real value has its Kind.
var unset = format.Value{Kind: 0xff}

// Text returns a value that is text from a user or a program.
func Text(text string) format.Value { return format.Value{Kind: format.Text, Text: text} }

func valueIf(ok bool, v format.Value) format.Value {
	if !ok {
		return unset
	}
	return v
}

func commaList[T any](items []T, text func(T) string) format.Value {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return Text(strings.Join(texts, ","))
}

func clientList(clients []*mux.Client) format.Value {
	return valueIf(len(clients) > 0, commaList(clients, (*mux.Client).Name))
}

func sessionName(s *mux.Session) string { return s.Name }

func linkIndex(l *mux.Link) string { return strconv.Itoa(l.Index) }
