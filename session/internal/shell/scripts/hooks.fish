function __belay_done --on-event fish_postexec
    printf '\e]133;D;%s;belay=%s:%s\a' $status $__belay_nonce $fish_pid
end

function __belay_run --on-event fish_preexec
    printf '\e]133;C\a'
end

# Wrap the prompt, and again whenever the user's config has replaced it.
function __belay_prompt --on-event fish_prompt
    printf '\e]133;A\a'
    functions fish_prompt | string match -q '*__belay_own_prompt*'; and return
    functions -e __belay_own_prompt
    functions -c fish_prompt __belay_own_prompt
    function fish_prompt
        printf '%s\e]133;B;belay=%s:%s\a' (__belay_own_prompt | string collect) $__belay_nonce $fish_pid
    end
end

function __belay_arm
    return $status
end
