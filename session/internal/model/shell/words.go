package shell

import (
	"slices"
	"strings"
)

// These read a typed line only roughly: they ignore quotes, and cannot see into functions.

// commands returns the words of each simple command of a line.
func commands(line string) (all [][]string) {
	keywords := []string{"if", "then", "else", "elif", "while", "until", "do", "!", "time", "builtin", "command", "and", "or"}
	for command := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune(";&|(){}`\n", r) }) {
		words := strings.Fields(command)
		for len(words) > 0 && (slices.Contains(keywords, words[0]) || strings.Contains(words[0], "=")) {
			words = words[1:]
		}
		if len(words) > 0 {
			all = append(all, words)
		}
	}
	return all
}

func runsAny(line string, names ...string) bool {
	return slices.ContainsFunc(commands(line), func(words []string) bool { return slices.Contains(names, words[0]) })
}

// MainProgram returns the first program of a line that does more than prepare for it, or "".
func MainProgram(line string) string {
	for _, words := range commands(line) {
		if strings.ContainsAny(words[0], `'"$?`) {
			return "" // it takes a shell to read that
		}
		if !slices.Contains([]string{"cd", "export", "set", "source", ".", "for", "fi", "done"}, words[0]) {
			return words[0]
		}
	}
	return ""
}

// Asks reports whether a line has the shell itself read from the terminal.
func Asks(line string) bool { return runsAny(line, "read", "select", "vared") }

// Exits reports whether a line may end its shell.
func Exits(line string) bool { return runsAny(line, "exit", "logout") }

// OnlyExits reports whether a line does nothing else.
func OnlyExits(line string) bool { return len(commands(line)) == 1 && Exits(line) }

// Replaces reports whether a line ends by starting a shell in its own shell's place.
func Replaces(line string) bool {
	words := strings.Fields(line[strings.LastIndexAny(line, ";&")+1:])
	return len(words) > 1 && words[0] == "exec" && !slices.Contains(words, "-c") && (KindOf(words[1]) != "" || strings.Contains(words[1], "SHELL"))
}

// Moves reports whether the next prompt after a line may be another user's or machine's.
func Moves(line string) bool {
	enters := func(words []string) bool { return isGateway(words, true) }
	return Exits(line) || runsAny(line, "exec") || slices.ContainsFunc(commands(line), enters)
}

// Enters reports whether a line does nothing but open such a prompt.
func Enters(line string) bool {
	all := commands(strings.TrimPrefix(strings.TrimSpace(line), "exec "))
	return len(all) == 1 && isGateway(all[0], true)
}

// Names reports whether one of a line's commands is one of some programs, by name or path.
func Names(line string, programs []string) bool {
	return slices.ContainsFunc(commands(line), func(words []string) bool {
		return slices.ContainsFunc(words, func(word string) bool {
			same := func(program string) bool {
				program, _, _ = strings.Cut(program, " ") // it may have set its title
				return program != "" && programName(program) == programName(word)
			}
			return slices.ContainsFunc(programs, same)
		})
	})
}

// mayDropHooks reports whether a shell may be without its hooks after a line.
func mayDropHooks(line string) bool {
	mentions := func(name string) bool { return strings.Contains(line, name) }
	return runsAny(line, "exec", "source", ".", "eval") || slices.ContainsFunc([]string{"PROMPT_COMMAND", "precmd", "__belay"}, mentions)
}
