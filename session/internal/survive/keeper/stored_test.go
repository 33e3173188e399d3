package keeper

import (
	"testing"

	"github.com/belay/belay/session/internal/sys/fieldlist"
)

func TestNoStoredFieldIsRenamedOrRemoved(t *testing.T) {
	fieldlist.Check[handover](t, "testdata/handover.fields")
}
