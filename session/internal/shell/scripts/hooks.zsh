# The first hook reports the status. The last one marks the prompt, after whatever
# builds it has done so.
__belay_first() {
	builtin printf '\033]133;D;%s;belay=%s:%s\007' $? $__belay_nonce $$
	__belay_arm
}
__belay_last() {
	builtin emulate -L zsh
	local start=$'%{\e]133;A\a%}' end=$'%{\e]133;B;belay='$__belay_nonce:$$$'\a%}'
	PS1=$start${${PS1//"$start"/}//"$end"/}$end
	typeset +x -g PS1
}
__belay_run() { builtin printf '\033]133;C\007' }
__belay_arm() {
	local result=$?
	builtin emulate -L zsh
	typeset -ga precmd_functions preexec_functions
	precmd_functions=(__belay_first ${precmd_functions:#__belay_(first|last)} __belay_last)
	preexec_functions=(${preexec_functions:#__belay_run} __belay_run)
	return $result
}
__belay_arm
