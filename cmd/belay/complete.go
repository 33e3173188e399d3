package main

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session"
	"github.com/belay/belay/socket"
)

// completeCommand is what the shells' scripts call, with the words so far.
const completeCommand = "__complete"

//go:embed completions
var completions embed.FS

func completionScript(shell string) (string, error) {
	script, err := completions.ReadFile("completions/belay." + shell)
	if err != nil {
		return "", errors.New("usage: belay completion bash|zsh|fish")
	}
	return string(script), nil
}

// complete prints what the last word could be, a line each, with a tab before its description.
func complete(client *socket.Client, words []string) {
	if len(words) == 0 {
		return
	}
	last := words[len(words)-1]
	if len(words) > 1 && words[len(words)-2] == "-H" {
		completeHost(last)
		return
	}
	o, err := parseOptions(append([]string{"belay"}, words[:len(words)-1]...))
	if err != nil {
		return
	}
	if slices.Equal(o.args, []string{"ssh"}) || slices.Equal(o.args, []string{"ssh", "--install"}) {
		completeHost(last)
		return
	}
	if o.path != "" || o.name != "" {
		client.Path, _ = o.socketPath() // with none, there are just no live names
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	ask := func(args ...string) string {
		if o.hosts != "" { // a Tab must not log in
			return ""
		}
		out, _ := client.Run(ctx, args...) // likewise
		return out
	}
	for _, line := range session.Complete(append(o.args, last), ask) {
		fmt.Println(line)
	}
}

// completeHost completes the last of a list of hosts, after any user's name.
func completeHost(word string) {
	start := strings.LastIndexAny(word, ",@") + 1
	for _, host := range configuredHosts() {
		if strings.HasPrefix(host, word[start:]) {
			fmt.Println(word[:start] + host + "\thost")
		}
	}
}
