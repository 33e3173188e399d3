# fish finds this through XDG_DATA_DIRS, which is put back first.
if set -q BELAY_HOOKS
    set -g __belay_nonce $BELAY_NONCE
    set -l hooks $BELAY_HOOKS
    if test -n "$BELAY_SAVED"
        set -gx XDG_DATA_DIRS $BELAY_SAVED
    else
        set -e XDG_DATA_DIRS
    end
    set -e BELAY_NONCE BELAY_HOOKS BELAY_SAVED
    status is-interactive; and source $hooks/hooks.fish
end
