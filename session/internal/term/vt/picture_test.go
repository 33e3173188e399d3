package vt

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"image"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/belay/belay/session/internal/term/picture"
)

// pictureTerminal has 10×4 cells of 2×6 pixels, and runs each Load at once.
type pictureTerminal struct{ *Terminal }

func newPictureTerminal() pictureTerminal {
	config := Config{HistoryLines: 100, HistoryBytes: 1 << 20, PictureBytes: 4 << 20, PicturePixels: 1 << 20, CellWidth: 2, CellHeight: 6}
	return pictureTerminal{New(10, 4, config, new(MemoryStore))}
}

// write takes "<" for CSI.
func (p pictureTerminal) write(text string) pictureTerminal {
	p.Write([]byte(strings.ReplaceAll(text, "<", "\x1b[")))
	p.settle()
	return p
}

func (p pictureTerminal) settle() {
	for p.Loading() {
		load := p.Load()
		load.Run(nil)
		p.Finish(load)
	}
}

// shown returns history and screen, with | after each row. A tile is the digit of its row in the picture.
func (p pictureTerminal) shown() string {
	s := p.Snapshot(Everything)
	defer s.Release()
	var rows []string
	for y := range s.Len() {
		line := s.Line(y)
		row := []rune(fmt.Sprintf("%-*s", 8*s.Cols, line.Text()))
		tiles := s.Pictures.Placeholders(line)
		if len(tiles) > 0 {
			row = []rune(strings.Repeat(" ", s.Cols))
		}
		for _, span := range append(tiles, s.Pictures.Spans(line)...) {
			for x := span.At.X; x < min(span.At.X+span.Count, s.Cols) && span.Placement != nil; x++ {
				row[x] = rune('0' + span.Tile.Y%10)
			}
		}
		rows = append(rows, strings.TrimRight(string(row), " "))
	}
	return strings.TrimRight(strings.Join(rows, "|"), "|")
}

func coded(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

func kittyString(keys, data string) string { return "\x1b_G" + keys + ";" + data + stringEnd }

func wrapped(text string) string {
	return "\x1bPtmux;" + strings.ReplaceAll(text, "\x1b", "\x1b\x1b") + stringEnd
}

// Pictures of 3×2 cells.
var (
	smallPNG    = coded(picture.EncodePNG(image.NewRGBA(image.Rect(0, 0, 6, 12))))
	smallSixel  = "\x1bPq!6~-!6~\x1b\\"
	smallInline = "\x1b]1337;File=inline=1:" + smallPNG + "\a"
)

func smallKitty(keys string) string {
	return kittyString("f=24,s=6,v=12,"+keys, coded(make([]byte, 216)))
}

func TestPicturesGoOnTheScreenByTheirProtocolsRules(t *testing.T) {
	const holder, first, second = "\U0010eeee", "\u0305", "\u030d"
	put := smallKitty("a=T,i=7")
	for name, c := range map[string]struct{ in, want string }{
		"sixel":                          {"a" + smallSixel + "b", "a000| 111|b"},
		"sixel, cursor to its right":     {"<?8452h" + smallSixel + "b", "000|111b"},
		"sixel at home":                  {"<3;5H<?80h" + smallSixel + "b", "000|111|    b"},
		"sixel under text":               {smallSixel + "<1;2Hx<2;3Hé", "0x0|11é"},
		"sixel erased":                   {smallSixel + "<1;2H<K<2;1H<X", "0| 11"},
		"sixel over sixel":               {smallSixel + "<2;2H" + smallSixel, "000|1000| 111"},
		"sixel fills a full screen":      {"<?1049h<3H" + smallSixel, "||000|111"},
		"sixel scrolls into history":     {"<4H" + smallSixel + "a\n\n\n\n", "|||000|111|a"},
		"sixel moves with its rows":      {smallSixel + "<2H<L", "000||111"},
		"wrapped sixel":                  {wrapped(smallSixel), "000|111"},
		"sixel wrapped in pieces":        {wrapped(smallSixel[:5]) + wrapped(smallSixel[5:len(smallSixel)-1]) + wrapped(`\`), "000|111"},
		"cancelled sixel":                {"\x1bPq!6~\x18a", "a"},
		"inline":                         {smallInline + "b", "000|111b"},
		"inline in cells":                {"\x1b]1337;File=inline=1;width=5;height=1;preserveAspectRatio=0:" + smallPNG + "\a", "00000"},
		"inline in proportion":           {"\x1b]1337;File=inline=1;width=100%;height=6px:" + smallPNG + "\a", "00"},
		"inline in parts":                {"\x1b]1337;MultipartFile=inline=1\a\x1b]1337;FilePart=" + smallPNG[:9] + "\a\x1b]1337;FilePart=" + smallPNG[9:] + "\a\x1b]1337;FileEnd\a", "000|111"},
		"a download":                     {"\x1b]1337;File=name=eA==:" + smallPNG + "\a", ""},
		"kitty":                          {put + "b", "000|111b"},
		"kitty in padded chunks":         {kittyString("a=T,f=24,s=1,v=1,m=1", "AA==") + kittyString("m=1", "AAA=") + "\x1b_Gm=0\x1b\\", "0"},
		"kitty, wrapped PNG":             {wrapped(kittyString("a=T,f=100,i=1", smallPNG)) + "b", "000|111b"},
		"kitty, scaled":                  {smallKitty("a=T,c=5,r=1,C=1"), "00000"},
		"kitty, hanging over the bottom": {"<4H" + smallKitty("a=T,C=1") + "\n\n", "|||000|111"},
		"kitty, cropped":                 {smallKitty("a=T,x=2,h=6"), "00"},
		"kitty over text that stays":     {put + "<Hab<K<2H<2K<1;9H\x1b_Ga=d\x1b\\", "ab"},
		"kitty outlasts erasing":         {put + "<Hab<K<2H<2K", "000|111"},
		"kitty, cleared":                 {put + "<2J", ""},
		"kitty, placed again":            {smallKitty("i=7") + "\x1b_Ga=p,i=7,p=1\x1b\\<3;4H\x1b_Ga=p,i=7,p=1\x1b\\", "||   000|   111"},
		"kitty, replaced":                {put + smallKitty("i=7"), ""},
		"kitty, deleted by cell":         {put + smallKitty("a=T") + "\x1b_Ga=d,d=p,x=1,y=1\x1b\\", "|   000|   111"},
		"kitty, deleted by z":            {put + smallKitty("a=T,z=-3") + "\x1b_Ga=d,d=z,z=-3\x1b\\", "000|111"},
		"kitty, deleted by range":        {put + "\x1b_Ga=d,d=R,x=5,y=4000000000\x1b\\", ""},
		"kitty, history is not all":      {put + "\n\n\n\n\x1b_Ga=d,d=A\x1b\\", "000|111"},
		"the alternate screen's own":     {put + "<?1049h" + smallSixel + "<?1049l", "000|111"},
		"placeholders":                   {smallKitty("a=T,U=1,i=7,c=3,r=2") + "<38;5;7m" + holder + first + holder + holder + "\r\n" + holder + second + second + holder, "000|11"},
		"placeholders of another id":     {smallKitty("a=T,U=1,i=7,c=3,r=2") + "<38;5;8m" + holder + first, ""},
		"placeholders of a large id":     {smallKitty("a=T,U=1,i=16777474") + "<38;2;0;1;2m" + holder + second + first + second + holder, "11"},
		"an upload that was given up":    {kittyString("a=T,f=24,s=9,v=9,m=1", "AAAA") + put, "000|111"},
	} {
		if got := newPictureTerminal().write(c.in).shown(); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAnswersAboutPictures(t *testing.T) {
	for in, want := range map[string]string{
		"<c":                          "<?64;4;6;21;22;28c",
		"<?1;1S<?2;1S<?2;4S<?3;1S":    "<?1;0;1024S<?2;0;20;24S<?2;0;1024;1024S<?3;1;0S",
		smallKitty("a=q,i=1") + "<5n": "{i=1;OK}<0n",
		smallKitty("a=q,i=1") + "\x1b_Ga=p,i=1\x1b\\":                        "{i=1;OK}{i=1;ENOENT:there is no such image}",
		smallKitty("a=T,I=9,p=3"):                                            "{i=1,I=9,p=3;OK}",
		smallKitty("i=1,q=1") + smallKitty("a=T"):                            "",
		smallKitty("i=1,I=1"):                                                "{i=1,I=1;EINVAL:the command is not valid}",
		"\x1b_Ga=a,i=1\x1b\\":                                                "",
		smallKitty("a=f,i=1"):                                                "{i=1;EINVAL:animation is not supported}",
		smallKitty("a=T,i=1,c=1001,r=1"):                                     "{i=1;EFBIG:the picture is too large}",
		smallKitty("i=1") + "\x1b_Ga=d,d=I,i=1\x1b\\\x1b_Ga=p,i=1,q=1\x1b\\": "{i=1;OK}{i=1;ENOENT:there is no such image}",
		kittyString("i=1,s=9999,v=9999", "AAAA"):                             "{i=1;EFBIG:the picture is too large}",
		kittyString("i=1,f=100", smallPNG[:48]) + "<5n":                      "{i=1;ENODATA:the data is not a picture}<0n",
		kittyString("i=1,f=100,t=f", coded([]byte("/none"))):                 "{i=1;EBADF:the file cannot be read as a picture}",
	} {
		got := strings.NewReplacer("\x1b[", "<", "\x1b_G", "{", stringEnd, "}").Replace(string(newPictureTerminal().write(in).TakeReplies()))
		if got != want {
			t.Errorf("%.60q: got %q, want %q", in, got, want)
		}
	}
}

func TestWhatIsWrappedWithAPictureGoesOn(t *testing.T) {
	term := newPictureTerminal()
	term.Config.Passthrough = true
	term.write(wrapped("a"+smallSixel+"b") + wrapped(kittyString("a=a,i=1", "")) + wrapped(wrapped(smallSixel)))
	var passed []string
	for _, e := range term.TakeEvents() {
		passed = append(passed, e.Text)
	}
	if want := []string{"a", "b", kittyString("a=a,i=1", ""), wrapped(smallSixel)}; !slices.Equal(passed, want) || term.shown() != "000|111" {
		t.Errorf("passed %q, and shows %q", passed, term.shown())
	}
}

func TestAPictureComesBackWholeAfterResizing(t *testing.T) {
	const want = "abcdef000|      111|x|000|111"
	term := newPictureTerminal().write("abcdef" + smallSixel + "x\r\n" + smallKitty("a=T"))
	term.Resize(4, 4)
	if got := term.shown(); !strings.HasPrefix(got, "abcd|ef||x") {
		t.Errorf("the picture is out of sight, and yet: %q", got)
	}
	for _, size := range [][2]int{{2, 4}, {1, 1}, {7, 30}, {10, 4}} {
		term.Resize(size[0], size[1])
	}
	if got := term.shown(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func storedBytes(term pictureTerminal) (n int) {
	for _, k := range term.gallery.kept {
		n += len(k.picture.Data())
	}
	return n
}

func TestPicturesAreLetGo(t *testing.T) {
	for name, c := range map[string]struct {
		in   string
		kept int
	}{
		"written over":          {strings.Repeat("<H"+smallSixel, 50), 1},
		"see-through, but full": {strings.Repeat("<H\x1bP0;1q!6~\x1b\\", 50), 1},
		"past history's limit":  {smallSixel + strings.Repeat("\n", 110), 0},
		"history cleared":       {smallSixel + "\n\n\n\n<3J", 0},
		"reset":                 {smallKitty("a=T,i=1") + "\x1bc", 0},
		"with an id, cleared":   {smallKitty("a=T,i=1") + "<2J", 1},
	} {
		term := newPictureTerminal().write(c.in)
		if got := len(term.gallery.kept); got != c.kept || term.gallery.bytes != storedBytes(term) {
			t.Errorf("%s: %d are kept, in %d bytes", name, got, term.gallery.bytes)
		}
	}
	term := newPictureTerminal()
	term.Config.PictureBytes = 500
	if got := term.write(smallKitty("a=T") + smallKitty("a=T") + smallKitty("a=T")).shown(); got != "|   000|   111000|      111" {
		t.Errorf("past the budget: %q", got)
	}
}

// A checkpoint may come at any byte, also in a picture that is too long for one string, or waits for its Load.
func TestLargePicturesSurviveAnyCheckpoint(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	pixels := make([]byte, 4*400*300)
	for i := range pixels {
		pixels[i] = byte(r.Uint32())
	}
	file := picture.EncodePNG(&image.RGBA{Pix: pixels, Stride: 1600, Rect: image.Rect(0, 0, 400, 300)})
	chunks := "\x1b_Ga=T,s=400,v=300,c=3,r=2,m=1\x1b\\"
	for chunk := range slices.Chunk([]byte(coded(pixels)), 4096) {
		chunks += kittyString("m=1", string(chunk))
	}
	chunks += kittyString("m=0", "")
	inline := "\x1b]1337;File=inline=1;width=3;height=2;preserveAspectRatio=0:" + coded(file) + "\a"
	sixelData := strings.Repeat("!6~$", MaxString/8) + "-!6~"
	for name, c := range map[string]struct {
		in   string
		data []byte
	}{
		"chunks": {chunks, pixels}, "wrapped chunks": {wrapped(chunks), pixels}, "inline": {inline, file}, "wrapped inline": {wrapped(inline), file},
		"sixel": {"<?8452h\x1bPq" + sixelData + stringEnd, []byte(sixelData)},
	} {
		term := newPictureTerminal()
		for in := []byte(strings.ReplaceAll(c.in, "<", "\x1b[") + "x"); len(in) > 0; {
			n := min(1+r.IntN(60000), len(in))
			term.Write(in[:n])
			in = in[n:]
			saved, err := term.AppendCheckpoint(nil)
			if err == nil {
				term.Terminal, _, err = Restore(saved, term.history.store)
			}
			if err != nil || len(saved) > 2*pieceSize {
				t.Fatalf("%s: a checkpoint of %d bytes: %v", name, len(saved), err)
			}
		}
		term.settle()
		term.MoveHistory(new(MemoryStore))
		if got := term.shown(); got != "000|111x" || !bytes.Equal(term.gallery.kept[0].picture.Data(), c.data) {
			t.Errorf("%s: shows %q", name, got)
		}
	}
}

func FuzzPictures(f *testing.F) {
	for _, seed := range []string{smallSixel, smallInline, wrapped(smallKitty("a=T,i=1,c=2,X=1")), smallKitty("a=T,U=1,i=1") + "\x1b[31m\U0010eeee\x1b_Ga=d,d=I,i=1\x1b\\"} {
		f.Add([]byte(seed), uint8(3))
	}
	f.Fuzz(func(t *testing.T, in []byte, cols uint8) {
		term := newPictureTerminal()
		term.Write(in)
		term.settle()
		term.Resize(1+int(cols%20), 3)
		term.Write(in)
		term.settle()
		saved, err := term.AppendCheckpoint(nil)
		restored, _, restoreErr := Restore(saved, term.history.store)
		if err := errors.Join(err, restoreErr, term.Check()); err != nil {
			t.Fatal(err)
		}
		if got, want := (pictureTerminal{restored}).shown(), term.shown(); got != want || term.gallery.bytes != storedBytes(term) {
			t.Fatalf("restored %q of %q", got, want)
		}
	})
}
