package shell

import (
	"bytes"
	"embed"

	"github.com/belay/belay/session/internal/survive/serverfiles"
)

//go:embed all:scripts
var scripts embed.FS

// hookFiles are what each kind of shell reads. The last has its hooks.
var hookFiles = map[Kind][]string{Bash: {"hooks.bash"}, Zsh: {".zshenv", "hooks.zsh"}, Fish: {"hooks.fish"}}

// install makes sure that the server's folder has a kind's files, which a cleaner of /tmp may
// have removed, and returns the path of its hooks. It returns "" if it has none, or that failed.
func (k Kind) install(sock serverfiles.Socket) (hooks string) {
	if len(hookFiles[k]) == 0 || sock.MakeRunDir(serverfiles.ScriptsFolder) != nil {
		return ""
	}
	for _, name := range hookFiles[k] {
		name = serverfiles.ScriptsFolder + "/" + name
		hooks = sock.RunPath(name)
		text, _ := scripts.ReadFile(name) // it is embedded
		if old, _ := serverfiles.ReadFile(hooks, 1<<20); bytes.Equal(old, text) {
			continue
		}
		// Another shell may be reading the old one.
		if serverfiles.WriteFile(hooks, text, serverfiles.Eventually) != nil {
			return ""
		}
	}
	return hooks
}
