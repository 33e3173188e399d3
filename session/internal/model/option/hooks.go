package option

import "strings"

// afterHooks are the commands that have a hook named after-COMMAND.
const afterHooks = "bind-key capture-pane copy-mode display-message display-panes kill-pane list-buffers list-clients list-keys " +
	"list-panes list-sessions list-windows load-buffer lock-server new-session new-window paste-buffer pipe-pane queue " +
	"refresh-client rename-session rename-window resize-pane resize-window save-buffer select-layout select-pane " +
	"select-window send-keys set-buffer set-environment set-hook set-option show-environment show-messages show-options " +
	"split-window unbind-key"

func hooks() (all []*Def) {
	add := func(scope Scope, origin Origin, prefix, names string) {
		for name := range strings.FieldsSeq(names) {
			all = append(all, &Def{Name: prefix + name, Scope: scope, Kind: Hook, Array: true, Origin: origin, Help: hookHelp(prefix, name)})
		}
	}
	add(Session, Tmux, "after-", afterHooks)
	add(Session, Latest, "after-", "swap-window")
	add(Session, Tmux, "", "alert-activity alert-bell alert-silence client-active client-attached client-detached client-focus-in "+
		"client-focus-out client-resized client-session-changed session-closed session-created session-renamed "+
		"session-window-changed window-linked window-unlinked")
	add(Session, Latest, "", "client-closed client-created client-dark-theme client-light-theme command-error marked-pane-changed "+
		"session-added-to-group session-removed-from-group")
	add(Pane, Tmux, "pane-", "died exited focus-in focus-out mode-changed set-clipboard title-changed")
	add(Pane, Latest, "pane-", "activity bell command-finished command-started created mode-entered mode-exited moved "+
		"prompt-closed prompt-opened resized shell-prompt")
	add(Window, Tmux, "window-", "layout-changed pane-changed renamed resized")
	add(Window, Latest, "window-", "closed created unzoomed zoomed")
	add(Pane, BelayOnly, "pane-", "attention")
	return all
}

// hookHelp explains the hooks whose names do not say enough.
func hookHelp(prefix, name string) string {
	switch prefix + name {
	case "client-created", "client-closed":
		return "Of every connection, a script's too."
	case "pane-activity":
		return "The pane has printed."
	case "pane-attention":
		return "A job needs you."
	case "pane-command-started", "pane-shell-prompt":
		return "By the shell's mark."
	case "pane-command-finished":
		return "By the shell's mark. It has hook_command_status and hook_command_duration."
	case "pane-died":
		return "Its program has ended, and the pane remains."
	case "pane-exited":
		return "Its program has ended, and the pane closes."
	case "pane-prompt-opened", "pane-prompt-closed":
		return "Of command-prompt -P."
	}
	return ""
}
