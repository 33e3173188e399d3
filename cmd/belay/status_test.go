package main

import (
	"regexp"
	"testing"
)

// Nothing tells the server of these changes, so only its tick can show them.
func TestWhatAFormatReadsDecidesWhetherItIsRefreshed(t *testing.T) {
	w := newWorld(t)
	w.write("value", "1\n")
	w.run("new-session", "-d", "exec cat", ";", "set", "-g", "status-interval", "1", ";", "set", "-g", "@clock", "%s")
	w.run("set", "-g", "status-right", "", ";", "set", "-g", "pane-border-status", "top")
	term := w.attach(80, 10, "attach")
	number := regexp.MustCompile(`<\d+>`)
	for _, c := range []struct {
		option, format string
		change         func()
	}{
		{"status-left", "<%S>", func() {}},
		{"window-status-current-format", "<#{T:@clock}>", func() {}},
		{"pane-border-format", "<#(cat " + w.dir + "/value)>", func() { w.write("value", "2\n") }},
	} {
		w.run("set", "-g", c.option, c.format)
		var first string
		eventually(t, func() error {
			first = number.FindString(term.Screen())
			return unless(first != "", "no "+c.option+" on\n"+term.Screen())
		})
		c.change()
		eventually(t, func() error {
			now := number.FindString(term.Screen())
			return unless(now != "" && now != first, c.option+" stays at "+first)
		})
		w.run("set", "-g", c.option, "")
		eventually(t, func() error { return unless(!number.MatchString(term.Screen()), c.option+" is still shown") })
	}
}
