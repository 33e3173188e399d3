package vt

import (
	"reflect"
	"testing"

	"github.com/belay/belay/session/internal/sys/fieldlist"
)

func TestNoStoredFieldIsRenamedOrRemoved(t *testing.T) {
	fieldlist.Check[checkpoint](t, "testdata/checkpoint.fields")
	fieldlist.Check[storedGallery](t, "testdata/pictures.fields")
}

// A field that is added to one of these must be stored too.
func TestEachFieldHasAStoredOne(t *testing.T) {
	for own, stored := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[state]():  reflect.TypeFor[storedState](),
		reflect.TypeFor[cursor](): reflect.TypeFor[storedCursor](),
		reflect.TypeFor[Prompt](): reflect.TypeFor[storedPrompt](),
	} {
		exported := 0
		for field := range own.Fields() {
			if field.IsExported() {
				exported++
			}
		}
		if exported != stored.NumField() {
			t.Errorf("%s has %d fields, and %s has %d", own, exported, stored, stored.NumField())
		}
	}
}
