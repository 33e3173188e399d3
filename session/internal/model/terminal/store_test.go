package terminal

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/belay/belay/session/internal/sys/memfile"
	"github.com/belay/belay/session/internal/term/vt"
)

func stateFile(t testing.TB, data []byte) *os.File {
	f, err := memfile.Create("test")
	if err == nil {
		t.Cleanup(func() { f.Close() })
		_, err = f.Write(data)
	}
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func sample(t testing.TB) []byte {
	packed, _ := os.ReadFile("testdata/pane.v1.gz")
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	data, _ := io.ReadAll(r)
	return data
}

func allText(t *Terminal) string {
	s := t.Snapshot(vt.Everything)
	defer s.Release()
	return strings.TrimSpace(string(s.AppendRows(nil, 0, s.Len(), vt.Capture{Join: true, Styles: true})))
}

var roomy = vt.Config{HistoryLines: 1 << 20, HistoryBytes: 1 << 30}

// The sample has a block of history, a checkpoint and a journal.
func TestStateOfVersion1Opens(t *testing.T) {
	term, err := Open(stateFile(t, sample(t)), roomy, func() {})
	if err != nil {
		t.Fatal(err)
	}
	defer term.Close()
	var want strings.Builder
	for i := range 2500 {
		fmt.Fprintln(&want, i+1)
	}
	if got := allText(term); got != want.String()+"\x1b[31m世界\x1b[0m" && got != want.String()+"\x1b[31m世界" {
		t.Errorf("it has %d bytes, ending %q", len(got), got[max(len(got)-40, 0):])
	}
}

func TestReopeningAtAnyPointLosesNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	f := stateFile(t, nil)
	kept, _ := New(f, 20, 5, roomy, func() {})
	plain, _ := New(nil, 20, 5, roomy, func() {})
	for step := range 200 {
		text := []byte(strings.Repeat(fmt.Sprintf("\x1b[3%dm%d 世界\r\n", step%8, step), r.IntN(600)) + "\x1b[1m")
		cut := r.IntN(len(text))
		cols := 5 + r.IntN(30)
		kept.Feed(text[:cut])
		kept.Close()
		var err error
		if kept, err = Open(f, roomy, func() {}); err != nil {
			t.Fatal(err)
		}
		kept.Feed(text[cut:])
		plain.Feed(text)
		if step%10 == 0 {
			kept.Resize(cols, 5)
			plain.Resize(cols, 5)
		}
	}
	defer kept.Close()
	if allText(kept) != allText(plain) {
		t.Error("the text differs from that of a terminal that was never closed")
	}
}

func TestAPanicCostsOnlyTheScreen(t *testing.T) {
	log.SetOutput(io.Discard)
	defer log.SetOutput(os.Stderr)
	term, _ := New(stateFile(t, nil), 80, 2, roomy, func() {})
	defer term.Close()
	term.Feed([]byte("history\r\n\r\nscreen"))
	term.Change(func(screen *vt.Terminal) { screen.Cur.Y = 99 })
	term.Feed([]byte("boom"))
	term.Feed([]byte("after"))
	if got := allText(term); !regexp.MustCompile(`^history\n.*internal error.*\nafter$`).MatchString(got) {
		t.Errorf("it shows %q", got)
	}
}

// FuzzOpen damages the header and the heap of the sample.
func FuzzOpen(f *testing.F) {
	data := sample(f)
	f.Add(data[:headerSize], data[mappedSize:])
	log.SetOutput(io.Discard)
	f.Fuzz(func(t *testing.T, header, heap []byte) {
		file := stateFile(t, header[:min(len(header), 2*headerSize)])
		if _, err := file.WriteAt(append(heap, 0), mappedSize); err != nil {
			t.Fatal(err)
		}
		checked := Check(file)
		term, err := Open(file, roomy, func() {})
		if (err == nil) != (checked == nil) {
			t.Fatalf("Check says %v, and Open %v", checked, err)
		}
		if err == nil {
			allText(term)
			term.Close()
		}
	})
}
