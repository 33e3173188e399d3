# Marks prompts and commands. $1 is the pane's nonce, and $2 a folder to put first on PATH, if any.
#
# The hook is an element of PROMPT_COMMAND, which bash runs from 5.1 on. Each element sees the
# $? and PIPESTATUS of the user's command, and assigning a string changes only element 0.
[[ $- == *i* ]] && ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)) || builtin return 0

# This fails once the user has exported a PROMPT_COMMAND that only the hook makes an array.
__belay_prompt() {
	builtin printf '\e]133;D;%s%s\a\e]133;A%s\a' "$?" "$__belay_id" "$__belay_id" >/dev/tty
	builtin set +eu
	[[ ${PROMPT_COMMAND[999]@a} != ax || ${!PROMPT_COMMAND[*]} != ?(0?)999 ]]
}

# bash exports no array, so the hook has to go.
__belay_withdraw() {
	builtin local "__belay_own=${PROMPT_COMMAND[0]+=}${PROMPT_COMMAND[0]-}"
	builtin unset PROMPT_COMMAND
	builtin export "PROMPT_COMMAND$__belay_own"
}

__belay_path() {
	builtin trap - URG
	[[ ${PATH+${PATH@a}} != *r* ]] || builtin return 0
	builtin local __belay_rest=":${PATH-}:"
	__belay_rest=${__belay_rest//":$__belay_folder:"/:}
	PATH=$__belay_folder${__belay_rest%:}
}

__belay_install() {
	builtin local -
	builtin set +au
	__belay_id=";belay=$1:$$"
	# A subshell fires no DEBUG trap, by which other hooks tell when the user's command starts.
	__belay_hook='(__belay_prompt) >&- 2>&- || __belay_withdraw'
	[[ ${PROMPT_COMMAND[*]} == *__belay_prompt* ]] || builtin unset __belay_armed __belay_flags

	# The user's files must find PROMPT_COMMAND as they would have, and nothing of ours runs
	# after them. So expanding PS0, before the first command, adds the hook: once, and only
	# if the variable is neither read-only nor exported, and set -a is off.
	builtin declare -gA __belay_free
	__belay_free[:]=1
	builtin local __belay_note='${__belay_flags=${PROMPT_COMMAND[*]@a}}'
	builtin local __belay_add='${__belay_free[:${__belay_flags//[!rxinA]}${-//[!a]}]:+${PROMPT_COMMAND[999]:=$__belay_hook}}'
	# An expansion cannot assign to PATH, but it can set off a trap, which runs before the command.
	if [[ -n $2 ]]; then
		__belay_folder=$2
		builtin trap '__belay_path "$_"' URG
		__belay_add+='$([[ $(builtin trap -p URG) != *__belay_path* ]] || builtin kill -s URG $$)'
	fi
	builtin local __belay_start='\e]133;C${__belay_id#"${__belay_armed=_'"$__belay_note$__belay_add"'}"}\a'
	if [[ ${PS0@a} != *[rx]* && $PS0 != *__belay_armed* ]]; then
		PS0+=$__belay_start
	fi
}
__belay_install "$1" "${2-}"
builtin unset -f __belay_install
