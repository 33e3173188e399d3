# zsh reads this in place of the user's .zshenv. Put ZDOTDIR back, so that the other
# files are the user's own.
typeset -g __belay_nonce=$BELAY_NONCE __belay_hooks=$BELAY_HOOKS
if [[ -n $BELAY_SAVED ]]; then ZDOTDIR=$BELAY_SAVED; else unset ZDOTDIR; fi
unset BELAY_NONCE BELAY_HOOKS BELAY_SAVED
[[ -r ${ZDOTDIR:-$HOME}/.zshenv ]] && source ${ZDOTDIR:-$HOME}/.zshenv
[[ -o interactive ]] && source $__belay_hooks/hooks.zsh
unset __belay_hooks
