package main

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// quarterColors are those of a picture's quarters, as one reads.
var quarterColors = [...]color.RGBA{{0xff, 0, 0, 0xff}, {0, 0xff, 0, 0xff}, {0, 0, 0xff, 0xff}, {0xff, 0xff, 0, 0xff}}

const quarterWidth, quarterHeight = 60, 39

func quartersPNG() string {
	m := image.NewRGBA(image.Rect(0, 0, 2*quarterWidth, 2*quarterHeight))
	for i := range len(m.Pix) / 4 {
		x, y := i%m.Rect.Dx(), i/m.Rect.Dx()
		m.SetRGBA(x, y, quarterColors[x/quarterWidth+2*(y/quarterHeight)])
	}
	var out bytes.Buffer
	_ = png.Encode(&out, m) // a buffer takes all
	return out.String()
}

func kittyCommand(keys, data string) string {
	return "\x1b_G" + keys + ";" + base64.StdEncoding.EncodeToString([]byte(data)) + "\x1b\\"
}

// kittyAnswers are those of a terminal with that protocol.
var kittyAnswers = map[string]string{"a=q,t=d,f=24;AAAA\x1b\\": "\x1b_Gi=1644167167;OK\x1b\\"}

func TestPicturesFromFiles(t *testing.T) {
	w := newWorld(t)
	shared := fmt.Sprint("/belay-test-", os.Getpid())
	files := map[string]string{
		"kept.png": quartersPNG(), "asked.png": quartersPNG(), "tty-graphics-protocol-1": quartersPNG(),
		"secret": "no picture", "raw": "rgb", "offset": "junk" + quartersPNG() + "junk",
	}
	for name, text := range files {
		w.write(name, text)
	}
	defer os.Remove("/dev/shm" + shared)
	if err := errors.Join(syscall.Mkfifo(w.dir+"/fifo", 0o600), os.Symlink("kept.png", w.dir+"/tty-graphics-protocol-2")); err != nil {
		t.Fatal(err)
	}
	const ok, refused = "OK", "EBADF:the file cannot be read as a picture"
	sharedAnswer := refused
	if os.WriteFile("/dev/shm"+shared, []byte("rgb and more"), 0o600) == nil {
		sharedAnswer = ok
	}
	var commands, answers string
	for i, c := range []struct{ keys, path, answer string }{
		{"t=f,f=100", "kept.png", ok}, {"t=t,f=100", "asked.png", ok}, {"t=t,f=100", "tty-graphics-protocol-1", ok},
		{"t=t,f=100", "tty-graphics-protocol-2", ok}, {"t=f,f=24,s=1,v=1", "raw", ok}, {"t=s,f=24,s=1,v=1", shared, sharedAnswer},
		{fmt.Sprint("t=f,f=100,O=4,S=", len(quartersPNG())), "offset", ok},
		{"t=f,f=100", "secret", refused}, {"t=f,f=100", "missing", refused}, {"t=f,f=100", "fifo", refused}, {"t=f,f=100", ".", refused},
		{"t=f,f=24,s=1,v=1", "secret", refused}, {"t=f,f=24,s=1,v=1", "/dev/zero", refused}, {"t=s,f=24,s=1,v=1", "/../.." + w.dir + "/raw", refused},
		// Three bytes of any file make a pixel, so the answer says nothing.
		{"t=f,f=24,s=1,v=1,S=3", "secret", ok}, {"t=f,f=24,s=1,v=1,S=3", "missing", ok},
	} {
		if c.path[0] != '/' {
			c.path = w.dir + "/" + c.path
		}
		commands += kittyCommand(fmt.Sprintf("a=T,i=%d,%s", i+1, c.keys), c.path)
		answers += fmt.Sprintf("\x1b_Gi=%d;%s\x1b\\", i+1, c.answer)
	}
	w.write("go", "")
	w.run("new-session", "-d", w.asking("pane", commands+"\x1b[5n"))
	w.holds("pane", answers+"\x1b[0n")
	for name := range files {
		if gone := missing(w.dir+"/"+name) != nil; gone != (name == "tty-graphics-protocol-1") {
			t.Errorf("%s has gone: %v", name, gone)
		}
	}
	if missing("/dev/shm"+shared) == nil {
		t.Error("the shared memory is still there")
	}
}

func TestAnswersKeepTheirOrderWhileOneWaitsForTheEchoToBeOff(t *testing.T) {
	w := newWorld(t)
	w.write("ask", kittyCommand("a=q,i=1,f=24,s=1,v=1", "rgb"))
	w.run("new-session", "-d", `stty -icanon; cat ask; printf '\033[5n'; exec cat >answers`)
	w.holds("answers", "\x1b_Gi=1;OK\x1b\\\x1b[0n")
}

func TestTwoPanesHaveTheSameIDAndOutliveACrash(t *testing.T) {
	w := newWorld(t)
	w.write("go", "")
	w.write("tty-graphics-protocol", quartersPNG())
	w.run("new-session", "-d", w.asking("left", kittyCommand("a=T,i=1,t=t,f=100,c=8,r=4", w.dir+"/tty-graphics-protocol")+"left"))
	w.run("split-window", "-h", w.asking("right", wrapped(kittyCommand("a=T,i=1,f=24,s=1,v=1,c=2,r=1", "\x01\x02\x03"))+"right"))
	w.holds("left", "\x1b_Gi=1;OK\x1b\\")
	w.holds("right", "\x1b_Gi=1;OK\x1b\\")
	w.crash()
	if text := w.run("capture-pane", "-p", "-t", "%0"); strings.TrimSpace(text) != "left" {
		t.Errorf("the text is %q", text)
	}
	w.env = append(w.env, "COLORTERM=truecolor")
	plain := w.bareTerminal(t, nil, "attach")
	w.wasSent(plain, `2;255;0;0m▀▀▀`)
	w.wasSent(plain, `2;1;2;3m▀▀`)

	kitty := w.bareTerminal(t, kittyAnswers, "attach")
	w.wasSent(kitty, `a=p,[^;\x1b]*w=120,h=78,c=8,r=4`)
	w.wasSent(kitty, `a=p,[^;\x1b]*c=2,r=1`)
	w.run("new-window", "cat")
	w.wasSent(kitty, `a=d,d=i.*a=d,d=i`)
	w.run("last-window")
	w.wasSent(kitty, `a=d,d=i.*a=d,d=i.*a=p,.*a=p,`)
	if sent := strings.Count(kitty.sent(), "a=t,"); sent != 2 {
		t.Errorf("two pictures went %d times", sent)
	}
	w.run("detach-client", "-s", "0")
	w.wasSent(kitty, `a=d,d=A`)
}

func TestPicturesComeFromAnotherMachine(t *testing.T) {
	m := newMachines(t)
	m.far.write("quarters", kittyCommand("a=T,f=100", quartersPNG()))
	term := m.bareTerminal(t, kittyAnswers, "new-session", "cat ~/quarters; exec cat")
	m.wasSent(term, regexp.QuoteMeta(base64.StdEncoding.EncodeToString([]byte(quartersPNG())))+`.*a=p,`)
}

// display is an X server whose pixels are in a file.
type display struct {
	*world
	name string
}

// start runs a program until the test ends.
func (d *display) start(t *testing.T, argv ...string) (*exec.Cmd, *bufio.Reader) {
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Env = append(slices.Clone(d.env), "DISPLAY=:"+d.name)
	cmd.Dir = d.dir
	out, err := cmd.StdoutPipe()
	if err := errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM) // it may have ended
		_ = cmd.Wait()
	})
	return cmd, bufio.NewReader(out)
}

// shows waits for the quarters to have so many columns of their pixels on the screen, in the right places.
func (d *display) shows(columns [4]int) {
	eventually(d.t, func() error {
		// XWD: a header, a table of colours, and then rows of blue, green, red and a spare byte.
		file, _ := os.ReadFile(d.dir + "/Xvfb_screen0")
		field := func(i int) int { return int(binary.BigEndian.Uint32(file[4*i:])) }
		pixels, stride := file[field(0)+12*field(19):], field(12)
		var areas [4]image.Rectangle
		var counts [4]int
		for i := 0; i+4 <= len(pixels); i += 4 {
			full := func(v byte) byte { return [...]byte{0, 1, 1, 1, 1, 1, 1, 0xff}[v>>5] }
			if n := slices.Index(quarterColors[:], color.RGBA{full(pixels[i+2]), full(pixels[i+1]), full(pixels[i]), 0xff}); n >= 0 {
				x, y := i%stride/4, i/stride
				areas[n] = areas[n].Union(image.Rect(x, y, x+1, y+1))
				counts[n]++
			}
		}
		for n, width := range columns {
			want := image.Rect(0, 0, width, quarterHeight).Add(areas[0].Min).Add(image.Pt(n%2*quarterWidth, n/2*quarterHeight))
			if !areas[n].Eq(want) || counts[n] != width*quarterHeight {
				return fmt.Errorf("the quarters have %v pixels in %v", counts, areas)
			}
		}
		return nil
	})
}

func TestXtermShowsTheRightPixels(t *testing.T) {
	d := &display{world: newWorld(t)}
	need(t, "Xvfb", "xterm", "img2sixel")
	_, out := d.start(t, "Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "520x340x24", "-fbdir", d.dir)
	name, _ := out.ReadString('\n')
	d.name = strings.TrimSpace(name)
	attach := func() *exec.Cmd {
		cmd, _ := d.start(t, append([]string{"xterm", "-ti", "vt340", "-fn", "fixed", "-bg", "black", "-fg", "white", "-e"}, d.argv([]string{"attach"})...)...)
		return cmd
	}
	whole := [4]int{quarterWidth, quarterWidth, quarterWidth, quarterWidth}
	d.write("quarters.png", quartersPNG())
	d.run("new-session", "-d", ";", "split-window", "-h", "-b", ";", "set", "-g", "pane-active-border-style", "default",
		";", "set", "-g", "copy-mode-position-format", "")
	first := attach()
	eventually(t, func() error { return unless(d.show("#{window_cell_width}") == "6", "no terminal has told its size") })
	d.run("send-keys", "img2sixel quarters.png", "Enter")
	d.shows(whole)

	d.run("resize-pane", "-x", "15")
	d.shows([4]int{quarterWidth, 30, quarterWidth, 30})
	d.run("resize-pane", "-x", "40", ";", "send-keys", "seq 50", "Enter")
	d.shows([4]int{})
	d.run("wait-pane", "--text", "^50$", ";", "copy-mode", ";", "send-keys", "-X", "history-top")
	d.shows(whole)

	_ = first.Process.Signal(syscall.SIGTERM)
	d.shows([4]int{})
	attach()
	d.shows(whole)
}
