// Package fieldlist is for the tests of stored formats. gob and JSON drop a renamed field in
// silence, so each format's fields are listed in a file that may only grow.
package fieldlist

import (
	"encoding"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// Check fails unless the file has a line for each field of T, at any depth, and no other.
func Check[T any](t *testing.T, path string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	listed := strings.Split(strings.TrimSpace(string(text)), "\n")
	present := fields(reflect.TypeFor[T](), "")
	for _, line := range listed {
		if !slices.Contains(present, line) {
			t.Errorf("stored data has %q, which would no longer be read; put it back, or migrate it under a new version", line)
		}
	}
	for _, line := range present {
		if !slices.Contains(listed, line) {
			t.Errorf("add to %s: %s", path, line)
		}
	}
}

// fields returns a line for each value inside t: its path, with JSON's names, and its kind.
func fields(t reflect.Type, path string) (lines []string) {
	switch kind := t.Kind(); {
	case t.Implements(reflect.TypeFor[encoding.BinaryMarshaler]()):
		return []string{path + " binary"}
	case kind == reflect.Pointer:
		return fields(t.Elem(), path)
	case kind == reflect.Slice || kind == reflect.Array:
		return fields(t.Elem(), path+"[]")
	case kind == reflect.Map:
		return fields(t.Elem(), path+"["+strings.TrimSpace(fields(t.Key(), "")[0])+"]")
	case kind != reflect.Struct:
		return []string{path + " " + kind.String()}
	}
	for field := range t.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if name == "" {
			name = field.Name
		}
		if field.IsExported() {
			lines = append(lines, fields(field.Type, strings.TrimPrefix(path+"."+name, "."))...)
		}
	}
	return lines
}
