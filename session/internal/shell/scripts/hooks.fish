# Marks prompts and commands. The argument is the pane's nonce.
set -g __belay_nonce $argv[1]

function __belay_prompt --on-event fish_prompt
    builtin printf '\e]133;D;%s;belay=%s:%s\a\e]133;A;belay=%s:%s\a' $status $__belay_nonce $fish_pid $__belay_nonce $fish_pid
end

function __belay_run --on-event fish_preexec
    builtin printf '\e]133;C\a'
end
