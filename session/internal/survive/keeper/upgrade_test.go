package keeper

import (
	"bytes"
	"os"
	"strings"
	"testing"
	"time"
)

func TestHandoverOfVersion1Opens(t *testing.T) {
	data, _ := os.ReadFile("testdata/handover.v1.json")
	h, err := parseHandover(bytes.NewReader(data))
	if running, known := h.Processes[4021]; err != nil || !known || running != nil || Exit(*h.Processes[4030]).Code() != 3 || h.Files[MasterFile(4021)] != 11 || h.Requester != 12 {
		t.Errorf("got %+v, %v", h, err)
	}
	if _, err := parseHandover(strings.NewReader(`{"Version":2}`)); err == nil {
		t.Error("a later version was accepted")
	}
}

func TestAServerThatCameUpIsAlwaysBackWithinASecond(t *testing.T) {
	if quick, slow := backoff(1000, true), backoff(1000, false); backoff(1, false) != 0 || quick >= time.Second || slow <= time.Second {
		t.Errorf("the pauses are %v and %v", quick, slow)
	}
}
