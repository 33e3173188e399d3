# Marks prompts and commands. $1 is the pane's nonce.
#
# The hook is an element of PROMPT_COMMAND, which bash runs from 5.1 on. Each element sees the
# $? and PIPESTATUS of the user's command, and assigning a string changes only element 0.
[[ $- == *i* ]] && ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)) || builtin return 0

__belay_nonce=$1

# This fails once the user has exported a PROMPT_COMMAND that only the hook makes an array.
__belay_prompt() {
	builtin printf '\e]133;D;%s;belay=%s:%s\a\e]133;A;belay=%s:%s\a' "$?" "$__belay_nonce" "$$" "$__belay_nonce" "$$" >/dev/tty
	builtin set +eu
	[[ ${PROMPT_COMMAND[999]@a} != ax || ${!PROMPT_COMMAND[*]} != ?(0?)999 ]]
}

# bash exports no array, so the hook has to go.
__belay_withdraw() {
	builtin local __belay_own=${PROMPT_COMMAND[0]+=}${PROMPT_COMMAND[0]-}
	builtin unset PROMPT_COMMAND
	builtin export "PROMPT_COMMAND$__belay_own"
}

__belay_install() {
	builtin local - __belay_start='\e]133;C\a'
	builtin set +au
	if [[ ${PS0@a} != *[rx]* && $PS0 != *"$__belay_start"* ]]; then
		PS0+=$__belay_start
	fi
	# A subshell fires no DEBUG trap, by which other hooks tell when the user's command starts.
	if [[ ${PROMPT_COMMAND@a} != *[rx]* && ${PROMPT_COMMAND[*]} != *__belay_prompt* ]]; then
		PROMPT_COMMAND[999]='(__belay_prompt) 2>&- || __belay_withdraw'
	fi
}
__belay_install
builtin unset -f __belay_install
