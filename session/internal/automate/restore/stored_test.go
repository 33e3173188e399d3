package restore

import (
	"testing"

	"github.com/belay/belay/session/internal/sys/fieldlist"
)

func TestNoStoredFieldIsRenamedOrRemoved(t *testing.T) {
	fieldlist.Check[File](t, "testdata/sessions.fields")
	fieldlist.Check[exitsFile](t, "testdata/exits.fields")
}
