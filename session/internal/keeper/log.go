package keeper

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// maxLog is the size at which the log becomes log.1 and starts anew.
const maxLog = 1 << 20

// logFile takes the keeper's reports and the server's standard error. It is opened
// for each write, so a server that never fails makes no file.
type logFile struct {
	mu   sync.Mutex
	path string
}

// Write never fails: a full disk must not stop the process that is writing.
func (l *logFile) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	_ = os.MkdirAll(filepath.Dir(l.path), 0o700)
	if info, err := os.Stat(l.path); err == nil && info.Size() > maxLog {
		_ = os.Rename(l.path, l.path+".1")
	}
	if f, err := os.OpenFile(l.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600); err == nil {
		_, _ = f.Write(p)
		f.Close()
	}
	return len(p), nil
}

func (l *logFile) printf(format string, args ...any) {
	fmt.Fprintf(l, "%s %s\n", time.Now().Format(time.DateTime), fmt.Sprintf(format, args...))
}
