# Completion for belay. Load it with: source <(belay completion bash)
_belay() {
	local line=${COMP_LINE:0:COMP_POINT} words
	read -ra words <<<"$line"
	[[ $line == *' ' ]] && words+=('')
	local found=() text
	while IFS=$'\t' read -r text _; do
		# bash counts what follows a colon as a word of its own.
		[[ ${words[${#words[@]} - 1]} == *:* && $COMP_WORDBREAKS == *:* ]] && text=${text#*:}
		# Likewise from an @ on.
		[[ ${words[${#words[@]} - 1]} == *@* && $COMP_WORDBREAKS == *@* ]] && text=@${text##*@}
		found+=("$(printf %q "$text")")
	done < <("${words[0]}" __complete "${words[@]:1}" 2>/dev/null)
	COMPREPLY=("${found[@]}")
}
complete -o default -F _belay belay
