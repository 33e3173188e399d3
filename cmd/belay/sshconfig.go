package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/belay/belay/socket"
)

// configuredHosts returns the names after Host in ssh's config files, without the patterns.
func configuredHosts() []string {
	home, _ := os.UserHomeDir() // without one there is only the system's
	hosts := slices.Concat(hostsIn(filepath.Join(home, ".ssh"), "config", 0), hostsIn("/etc/ssh", "ssh_config", 0))
	slices.Sort(hosts)
	return slices.Compact(hosts)
}

// hostsIn reads the files that a pattern names. A relative one is in dir, as for Include.
func hostsIn(dir, pattern string, depth int) (hosts []string) {
	const maxDepth = 4
	if rest, inHome := strings.CutPrefix(pattern, "~/"); inHome {
		pattern = filepath.Join(os.Getenv("HOME"), rest)
	} else if !filepath.IsAbs(pattern) {
		pattern = filepath.Join(dir, pattern)
	}
	paths, _ := filepath.Glob(pattern) // a bad pattern names none
	for _, path := range paths {
		text, _ := os.ReadFile(path) // nor has a file that cannot be read any hosts
		for line := range strings.Lines(string(text)) {
			line, _, _ = strings.Cut(line, "#")
			words := strings.Fields(strings.NewReplacer("=", " ", `"`, "").Replace(line))
			for _, word := range words[min(len(words), 1):] {
				switch keyword := strings.ToLower(words[0]); {
				case keyword == "host" && socket.CheckHost(word) == nil:
					hosts = append(hosts, word)
				case keyword == "include" && depth < maxDepth:
					hosts = append(hosts, hostsIn(dir, word, depth+1)...)
				}
			}
		}
	}
	return hosts
}
