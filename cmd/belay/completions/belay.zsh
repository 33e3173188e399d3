#compdef belay
# Completion for belay. Load it, after compinit, with: source <(belay completion zsh)
_belay() {
	local -a found
	local line
	for line in ${(f)"$($words[1] __complete "${(@Q)words[2,CURRENT]}" 2>/dev/null)"}; do
		found+=("${${line%%$'\t'*}//:/\\:}:${line#*$'\t'}")
	done
	if (($#found)); then _describe belay found; else _files; fi
}
if [[ $funcstack[1] == _belay ]]; then _belay "$@"; else compdef _belay belay; fi
