# sh has no hooks, but it expands PS1 at each prompt. The marks are in variables, so a
# child that inherits the prompt shows none.
__belay_start=$(printf '\033]133;D;')
__belay_middle=$(printf ';belay=%s:%s\007\033]133;A\007' "$__belay_nonce" "$$")
__belay_end=$(printf '\033]133;B;belay=%s:%s\007' "$__belay_nonce" "$$")
__belay_arm() {
	set -- "$?"
	case $PS1 in
	*__belay_end*) ;;
	*) PS1='${__belay_start:+$__belay_start$?$__belay_middle}'$PS1'${__belay_end-}' ;;
	esac
	return "$1"
}
__belay_arm
