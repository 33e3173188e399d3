package terminal

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/belay/belay/session/internal/sys/heavy"
	"github.com/belay/belay/session/internal/term/vt"
)

// startLoading has a picture loaded if the emulator waits for one. The pane is not read meanwhile.
func (t *Terminal) startLoading() {
	if t.screen.Loading() && !t.loading && !t.closed {
		t.loading = true
		go t.load(t.screen.Load())
	}
}

var loading heavy.Lane

func (t *Terminal) load(l *vt.Load) {
	file := readWithin(fileTime, l.File)
	l.Heavy = loading.Do
	isPicture := l.Run(file.data)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.loading = false
	if !t.closed {
		t.changeGuarded(func(screen *vt.Terminal) { screen.Finish(l) })
		t.checkpoint() // a file cannot be read again after a crash
	}
	if file.disposable && (isPicture || l.File.Temporary) {
		os.Remove(file.path)
	}
	if !t.closed {
		t.fresh = true
		t.lastOutput = time.Now()
		t.answerAndNotify()
	}
	t.resume.Broadcast()
}

// fileTime is how long a picture's file may take to read.
const fileTime = 10 * time.Second

// pictureFile is what could be read of one.
type pictureFile struct {
	data       []byte
	path       string // without links
	disposable bool   // the protocol allows it to be deleted
}

// readWithin gives up on a file system that does not answer.
func readWithin(limit time.Duration, f vt.File) pictureFile {
	if f.Path == "" {
		return pictureFile{}
	}
	result := make(chan pictureFile, 1)
	go func() { result <- readPictureFile(f) }()
	select {
	case file := <-result:
		return file
	case <-time.After(limit):
		return pictureFile{}
	}
}

// sharedMemory is where Linux has the objects of shm_open(3). Other systems have them in no folder.
const sharedMemory = "/dev/shm"

func isUnder(path string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool {
		folder, err := filepath.EvalSymlinks(folder)
		return err == nil && strings.HasPrefix(path, folder+"/")
	})
}

// readPictureFile reads a regular file, and none of the kernel's.
func readPictureFile(f vt.File) (file pictureFile) {
	named := f.Path
	if f.Shared {
		named = filepath.Join(sharedMemory, filepath.Base(named))
	}
	path, err := filepath.EvalSymlinks(named)
	shared := isUnder(path, sharedMemory)
	if err != nil || !filepath.IsAbs(path) || f.Shared && !shared || !shared && isUnder(path, "/proc", "/sys", "/dev") {
		return file
	}
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() { // to open a device may do something
		return file
	}
	file.path = path
	file.disposable = f.Shared || f.Temporary && strings.Contains(path, "tty-graphics-protocol") && isUnder(path, os.TempDir(), "/tmp", sharedMemory)
	if file.disposable {
		f.Exact = 0 // it was made for this
	}
	file.data, _ = readPart(path, f) // the program is not told why
	return file
}

func readPart(path string, f vt.File) ([]byte, error) {
	opened, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK|syscall.O_NOFOLLOW|syscall.O_NOCTTY, 0)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	info, err := opened.Stat()
	if err != nil {
		return nil, err
	}
	size := info.Size() - int64(f.Offset)
	if f.Size > 0 {
		size = min(size, int64(f.Size))
	}
	if !info.Mode().IsRegular() || size <= 0 || size > int64(f.Limit) || f.Exact != 0 && size != int64(f.Exact) {
		return nil, errors.New("not a picture's file")
	}
	data := make([]byte, size)
	if _, err := io.ReadFull(io.NewSectionReader(opened, int64(f.Offset), size), data); err != nil {
		return nil, err
	}
	return data, nil
}
