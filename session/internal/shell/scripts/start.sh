# An interactive sh reads $ENV last. Read the user's own, and load the hooks.
__belay_nonce=$BELAY_NONCE __belay_hooks=$BELAY_HOOKS
if [ -n "$BELAY_SAVED" ]; then ENV=$BELAY_SAVED; else unset ENV; fi
unset BELAY_NONCE BELAY_HOOKS BELAY_SAVED
[ -r "${ENV-}" ] && . "$ENV"
. "$__belay_hooks/hooks.sh"
unset __belay_hooks
