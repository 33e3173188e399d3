package option

// Choices that several options, and some flags, share.
const (
	// CursorStyles are in the order of DECSCUSR.
	CursorStyles = "default blinking-block block blinking-underline underline blinking-bar bar"
	BoxLines     = "single double heavy simple rounded padded none"
)

// wordSeparators is the punctuation of ASCII, less the underscore.
const wordSeparators = "!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~"

// The default look lies in formats, not in styles, and steps back where a style is
// set. So a theme that sets only some of these gets nothing that it did not ask for.
const (
	statusLeft  = "#[bold] #{session_name} #[default] "
	statusRight = "#{?session_others_blocked,#[fg=colour16 bg=colour220] #{session_others_blocked} waiting #[default] ,}" +
		"#{?client_prefix,#[reverse] #{client_key_table} #[noreverse] ,}" +
		"#{?pane_in_mode,#[reverse] #{s/-mode//:pane_mode} #[noreverse] ,}" +
		"#{?pane_synchronized,#[reverse] sync #[noreverse] ,}" +
		"#{?window_zoomed_flag,#[reverse] zoom #[noreverse] ,}" +
		"#{?window_bigger,[#{window_offset_x}#,#{window_offset_y}] ,}" +
		"#{?pane_in_mode,#{?#{==:#{pane_mode},clock-mode},,/ search  }q leave  ,}#{prefix} ? help  %H:%M "
	windowStatus = " #I:#W#{window_flags}#{?window_attention,#{window_attention_mark},#{?window_flags,, }}"
	// The current window is blue, since one with an alert is in reverse video too.
	currentWindowStatus = "#{?#{==:#{window-status-current-style},default}," +
		"#[reverse#{?#{==:#{status-bg} #{status-fg} #{status-style},default default bg=colour237#,fg=colour252}," +
		" fg=colour25 bg=colour231,}],} #I:#W#{window_flags}#{?window_attention,#{window_attention_mark}, }"

	copyPosition = "#[align=right]#{?search_present,(#{search_count}#{?search_count_partial,+,} results) ,}" +
		"#{?search_missed,(no match) ,}[#{copy_position}/#{copy_position_limit}]"

	messageFormat = "#[#{?#{command_prompt},#{E:message-command-style},#{E:message-style}}]#{message}"
	paneStatus    = "#P:[#T]#{?pane_flags,#{pane_flags}, }"
	// Its buttons float or tile the pane, zoom it, and close it.
	paneTitle = `#{?pane_active,#[reverse],}#{pane_index}#[default] "#{pane_title}"` +
		"#{?mouse,#[align=right]#[range=control|7][#{?pane_floating_flag,t,f}]#[range=control|8][#{?pane_zoomed_flag,u,z}]#[range=control|9][x]#[norange],}"
	previewLabel      = "#{?pane_format,#{pane_index}:#{pane_title},#{window_index}:#{window_name}}"
	previewLabelStyle = "fg=#{?#{?pane_format,#{pane_active},#{window_active}},#{display-panes-active-colour},#{display-panes-colour}}"
)

// statusFormat puts the status line together from the other options. Its second
// entry lists the panes, and its third the sessions.
const statusFormat = "#[align=left range=left #{E:status-left-style}]" +
	"#[push-default]#{T;=/#{status-left-length}:status-left}#[pop-default]#[norange default]" +
	"#[list=on align=#{status-justify}]#[list=left-marker]<#[list=right-marker]>#[list=on]" +
	"#{W:#[range=window|#{window_index} #{E:window-status-style}" + alertStyles + "]" +
	"#[push-default]#{T:window-status-format}#[pop-default]#[norange default]" + windowSeparator +
	",#[range=window|#{window_index} list=focus " +
	"#{?#{!=:#{E:window-status-current-style},default},#{E:window-status-current-style},#{E:window-status-style}}" + alertStyles + "]" +
	"#[push-default]#{T:window-status-current-format}#[pop-default]#[norange list=on default]" + windowSeparator + "}" +
	"#[nolist align=right range=right #{E:status-right-style}]" +
	"#[push-default]#{T;=/#{status-right-length}:status-right}#[pop-default]#[norange default]" +
	"\n#[align=left] P: #[list=on align=#{status-justify}]#[list=left-marker]<#[list=right-marker]>#[list=on]" +
	"#{P:#[range=pane|#{pane_id} #{E:pane-status-style}]#{T:window-pane-status-format}#[norange default] " +
	",#[range=pane|#{pane_id} list=focus #{E:pane-status-current-style}]#{T:window-pane-current-status-format}#[norange list=on default] }" +
	"\n#[align=left] S: #[list=on align=#{status-justify}]#[list=left-marker]<#[list=right-marker]>#[list=on]" +
	"#{S:#[range=session|#{session_id} #{E:session-status-style}]#S#{session_alert}#[norange default] " +
	",#[range=session|#{session_id} list=focus #{E:session-status-current-style}]#S*#{session_alert}#[norange list=on default] }"

// Parts of statusFormat that the current window and the others share.
const (
	windowSeparator = "#{?window_end_flag,,#{window-status-separator}}"
	alertStyles     = "#{?#{&&:#{window_last_flag},#{!=:#{E:window-status-last-style},default}}, #{E:window-status-last-style},}" +
		"#{?#{&&:#{window_bell_flag},#{!=:#{E:window-status-bell-style},default}}, #{E:window-status-bell-style}," +
		"#{?#{&&:#{||:#{window_activity_flag},#{window_silence_flag}},#{!=:#{E:window-status-activity-style},default}}," +
		" #{E:window-status-activity-style},}}"
)
