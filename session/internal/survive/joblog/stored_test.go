package joblog

import (
	"testing"

	"github.com/belay/belay/session/internal/sys/fieldlist"
)

func TestNoStoredFieldIsRenamedOrRemoved(t *testing.T) {
	fieldlist.Check[Record](t, "testdata/job.fields")
}
