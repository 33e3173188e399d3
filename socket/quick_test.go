package socket

import (
	"encoding/json"
	"errors"
	"math/rand"
	"reflect"
	"testing"
	"testing/quick"
)

// Random values give every field, so one that is added and forgotten here shows.
func TestTheQuickFormsAreTheSameJSON(t *testing.T) {
	r := rand.New(rand.NewSource(1))
	for range 300 {
		for _, m := range []Message{new(Hello), new(Welcome), new(Exit)} {
			value := reflect.ValueOf(m).Elem()
			for field, v := range value.Fields() {
				if field.Name != "Resume" && r.Intn(2) == 0 { // quick can make no time
					random, _ := quick.Value(field.Type, r)
					v.Set(random)
				}
			}
			if h, ok := m.(*Hello); ok {
				h.Args = append(h.Args, "\"\\\n\x00%é", "\xff")
			}
			slow, _ := json.Marshal(m)
			got, want := newMessage(m.kind()), newMessage(m.kind())
			err := errors.Join(unmarshal(marshal(m), got), json.Unmarshal(slow, want))
			if err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("%s came as %+v: %v", slow, got, err)
			}
		}
	}
}
