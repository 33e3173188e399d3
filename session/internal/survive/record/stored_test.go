package record

import (
	"testing"

	"github.com/belay/belay/session/internal/sys/fieldlist"
)

func TestNoStoredFieldIsRenamedOrRemoved(t *testing.T) {
	fieldlist.Check[Change](t, "testdata/model.fields")
}
