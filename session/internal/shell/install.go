package shell

import (
	"bytes"
	"embed"
	"os"

	"github.com/belay/belay/session/internal/place"
	"github.com/belay/belay/socket"
)

//go:embed all:scripts
var scripts embed.FS

const scriptsFolder = "scripts"

// hookFiles are what each kind of shell reads. The last has its hooks.
var hookFiles = map[Kind][]string{Bash: {"hooks.bash"}, Zsh: {".zshenv", "hooks.zsh"}, Fish: {"hooks.fish"}}

// install makes sure that the server's folder has a kind's files, which a cleaner of /tmp may
// have removed, and returns the path of its hooks. It returns "" if it has none, or that failed.
func (k Kind) install(sock place.Socket) (hooks string) {
	if len(hookFiles[k]) == 0 || socket.PrivateDir(sock.RunDir()) != nil || socket.PrivateDir(sock.Run(scriptsFolder)) != nil {
		return ""
	}
	for _, name := range hookFiles[k] {
		name = scriptsFolder + "/" + name
		hooks = sock.Run(name)
		text, _ := scripts.ReadFile(name) // it is embedded
		if old, _ := os.ReadFile(hooks); bytes.Equal(old, text) {
			continue
		}
		// Another shell may be reading the old one.
		if os.WriteFile(hooks+".new", text, 0o600) != nil || os.Rename(hooks+".new", hooks) != nil {
			return ""
		}
	}
	return hooks
}
