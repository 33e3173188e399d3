# Marks prompts and commands. $1 is the pane's nonce, and $2 a folder to put first on PATH, if any.
builtin typeset -g __belay_nonce=$1

# Marks go to the terminal itself: some themes redirect all output until the first prompt.
__belay_prompt() {
	builtin printf '\033]133;D;%s;belay=%s:%s\007\033]133;A;belay=%s:%s\007' "$?" "$__belay_nonce" "$$" "$__belay_nonce" "$$" >/dev/tty
}

__belay_run() {
	builtin printf '\033]133;C\007' >/dev/tty
}

# exec's line goes to a history of its own, which zsh drops straight away. A line that
# this hook only refused would stay under Up.
__belay_history() {
	if [[ $1 == ' '*__belay_end* ]]; then
		builtin fc -p
	fi
}

() {
	builtin emulate -L zsh
	builtin typeset -ga precmd_functions preexec_functions zshaddhistory_functions
	(($precmd_functions[(I)__belay_prompt])) || precmd_functions+=(__belay_prompt)
	(($preexec_functions[(I)__belay_run])) || preexec_functions+=(__belay_run)
	zshaddhistory_functions=(${zshaddhistory_functions:#__belay_*} __belay_history)
}

if [[ -n ${2-} ]]; then
	builtin typeset -g __belay_folder=$2
	__belay_path() {
		builtin emulate -L zsh
		path=($__belay_folder ${path:#$__belay_folder})
		precmd_functions=(${precmd_functions:#__belay_path})
	}
	precmd_functions+=(__belay_path)
fi
