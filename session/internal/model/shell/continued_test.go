package shell

import (
	"strings"
	"testing"
)

func TestLastCommand(t *testing.T) {
	for typed, want := range map[string]string{
		"ls\nmake":                                   "make",
		"it's an answer\nmake":                       "make",
		"echo a\\\\\nmake":                           "make",
		"ls # then |\nmake":                          "make",
		"echo '|'\necho done 'fi)' # it's":           "echo done 'fi)' # it's",
		"ls\nmake \\\n-j4 \\\nall":                   "make -j4 all",
		"ls\ncd 'a b' &&\nmake |\nless":              "cd 'a b' && make | less",
		"ls\nmake | # slow\nless":                    "make | # slow\nless",
		"ls\nsh -c 'a \\\nb'":                        "sh -c 'a \\\nb'",
		"ls\nwhile :; do\nif a; then b; fi\nc; done": "while :; do\nif a; then b; fi\nc; done",
		"ls\n(cd a\nmake) | less":                    "(cd a\nmake) | less",
		"ls\ncase a in a) make;; esac":               "case a in a) make;; esac",
		"ls\nfor i in 1 2\nmake\nend":                "for i in 1 2\nmake\nend",
		"make \\":                                    "",
		"make |":                                     "",
		"cat <<END":                                  "",
		"if make; then":                              "",
		"make\ndone":                                 "",
	} {
		got, _ := LastCommand(strings.Split(typed, "\n"))
		whole := IsWhole(got)
		if whole != (want != "") || whole && got != want {
			t.Errorf("%q gives %q, %v", typed, got, whole)
		}
	}
}

func TestRecallsHistory(t *testing.T) {
	for line, want := range map[string]bool{
		"rm !$": true, "sudo !!": true, `echo "it's !ls'"`: true, "^a^b": true,
		"! make": false, `echo '!$' \!a "hi!"`: false, "[ a != b ] && wait $!": false, "ls [!a]*": false,
	} {
		if RecallsHistory(line) != want {
			t.Errorf("%s: not %v", line, want)
		}
	}
}
