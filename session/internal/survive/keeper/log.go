package keeper

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/belay/belay/session/internal/survive/serverfiles"
)

// maxLog is the size at which the log becomes log.1 and starts anew.
const maxLog = 1 << 20

// logFile takes the keeper's reports and the server's standard error. It is opened
// for each write, so a server that never fails makes no file.
type logFile struct {
	mu     sync.Mutex
	socket serverfiles.Socket
}

// Write never fails: a full disk must not stop the process that is writing.
func (l *logFile) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	path := l.socket.Log()
	if l.socket.MakeStateDir() != nil {
		return len(p), nil // there is nowhere to say so
	}
	if info, err := os.Lstat(path); err == nil && info.Size() > maxLog {
		_ = os.Rename(path, path+".1")
	}
	if f, err := serverfiles.OpenPrivate(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND); err == nil {
		_, _ = f.Write(p)
		f.Close()
	}
	return len(p), nil
}

func (l *logFile) printf(format string, args ...any) {
	fmt.Fprintf(l, "%s %s\n", time.Now().Format(time.DateTime), fmt.Sprintf(format, args...))
}
