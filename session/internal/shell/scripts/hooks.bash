# The first hook reports the status. The last one marks the prompt, after whatever
# builds it has done so.
__belay_first() {
	local status=$?
	builtin printf '\033]133;D;%s;belay=%s:%s\007' "$status" "$__belay_nonce" "$$"
	return "$status"
}
__belay_last() {
	local status=$? start='\[\e]133;A\a\]' end="\[\e]133;B;belay=$__belay_nonce:$$\a\]" run='\e]133;C\a'
	PS1=${PS1//"$start"/}
	PS1=$start${PS1//"$end"/}$end
	PS0=${PS0-}
	PS0=${PS0//"$run"/}$run
	export -n PS1 PS0 PROMPT_COMMAND
	return "$status"
}
# Sourcing an rc file again often replaces PROMPT_COMMAND, so exec calls this too.
__belay_arm() {
	local status=$?
	# The line that exec types names a file that is gone afterwards, so history is better without it.
	[[ ${HISTIGNORE-} == *' ?. *'* ]] || HISTIGNORE=${HISTIGNORE:+$HISTIGNORE:}' ?. *'
	if [[ ${PROMPT_COMMAND[*]-} != *__belay_first* ]]; then
		PROMPT_COMMAND=$'__belay_first\n'${PROMPT_COMMAND-}
	fi
	if [[ ${PROMPT_COMMAND[*]} == *__belay_last* ]]; then
		:
	elif ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)); then
		PROMPT_COMMAND+=(__belay_last)
	else
		PROMPT_COMMAND+=$'\n__belay_last'
	fi
	return "$status"
}
__belay_arm
