# zsh reads this in place of the user's .zshenv. With ZDOTDIR put back, its other files are
# the user's own.
if [[ -o interactive && -r $ZDOTDIR/hooks.zsh ]]; then
	builtin source "$ZDOTDIR/hooks.zsh" "$BELAY_NONCE" "$BELAY_PATH"
fi
if ((${+BELAY_ZDOTDIR})); then
	ZDOTDIR=$BELAY_ZDOTDIR
else
	builtin unset ZDOTDIR
fi
builtin unset BELAY_NONCE BELAY_PATH BELAY_ZDOTDIR
if [[ -r ${ZDOTDIR-$HOME}/.zshenv ]]; then
	builtin source "${ZDOTDIR-$HOME}/.zshenv"
fi
