# Marks prompts and commands. The arguments are the pane's nonce, and a folder to put first on PATH, if any.
set -g __belay_nonce $argv[1]

function __belay_prompt --on-event fish_prompt
    builtin printf '\e]133;D;%s;belay=%s:%s\a\e]133;A;belay=%s:%s\a' $status $__belay_nonce $fish_pid $__belay_nonce $fish_pid
end

function __belay_run --on-event fish_preexec
    builtin printf '\e]133;C\a'
end

if builtin test -n "$argv[2]"
    if set -l __belay_index (contains -i -- $argv[2] $PATH)
        set -e PATH[$__belay_index]
    end
    set -gx PATH $argv[2] $PATH
end
