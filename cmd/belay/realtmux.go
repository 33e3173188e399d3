package main

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"

	"github.com/belay/belay/session"
	"github.com/belay/belay/socket"
)

// meantForInnerTmux reports whether this was run as tmux inside a real one, which was started
// in a pane and so has belay's tmux on its PATH.
func (o *options) meantForInnerTmux() bool {
	inner := socket.EnvPath(os.Getenv("TMUX"))
	namesOurs := o.path != "" && session.Owns(o.path)
	return o.asTmux && inner != "" && os.Getenv("BELAY") != "" && !session.Owns(inner) && !namesOurs
}

// execRealTmux runs the first tmux on PATH that is not belay, and returns only if that fails.
func execRealTmux(argv []string) error {
	own, err := os.Executable()
	if err != nil {
		return err
	}
	self, _ := os.Stat(own) // if it has been removed, no link leads to it
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		path := filepath.Join(dir, "tmux")
		target, _ := filepath.EvalSymlinks(path)
		info, err := os.Stat(path)
		if err != nil || !filepath.IsAbs(path) || !info.Mode().IsRegular() {
			continue
		}
		isBelay := os.SameFile(info, self) || filepath.Base(target) == "belay"
		if !isBelay {
			return syscall.Exec(path, argv, os.Environ())
		}
	}
	return errors.New("belay: $TMUX names a server of the real tmux, which is not on PATH; " +
		"run that by its path, or belay by its own name")
}
