# bash starts in POSIX mode so that it reads this file. Leave that mode, read the
# files that bash would have read, and load the hooks.
__belay_nonce=$BELAY_NONCE __belay_hooks=$BELAY_HOOKS __belay_files=$BELAY_FILES
if [ -n "$BELAY_SAVED" ]; then ENV=$BELAY_SAVED; else unset ENV; fi
unset POSIXLY_CORRECT BELAY_NONCE BELAY_HOOKS BELAY_FILES BELAY_SAVED
set +o posix
shopt -u inherit_errexit shift_verbose 2>/dev/null
[ "$HISTFILE" = "$HOME/.sh_history" ] && HISTFILE=$HOME/.bash_history

case $__belay_files in
profile)
	[ -r /etc/profile ] && . /etc/profile
	for __belay_file in ~/.bash_profile ~/.bash_login ~/.profile; do
		[ -r "$__belay_file" ] && { . "$__belay_file"; break; }
	done
	;;
rc)
	for __belay_file in /etc/bash.bashrc /etc/bash/bashrc; do
		[ -r "$__belay_file" ] && { . "$__belay_file"; break; }
	done
	[ -r ~/.bashrc ] && . ~/.bashrc
	;;
esac
. "$__belay_hooks/hooks.bash"
unset __belay_file __belay_files __belay_hooks
