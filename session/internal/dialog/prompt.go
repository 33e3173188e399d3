package dialog

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/socket"
)

var (
	// Each type of prompt has its own history and completion.
	promptTypes    = []string{"command", "search", "target", "window-target"}
	promptTypeFlag = engine.Flag{Name: "T", Arg: "type", Help: "The type of prompt: command, search, target or window-target."}
)

func promptCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "command-prompt", Summary: "Ask for text, and run it, or a template with it in place of %%.", Example: `-p name: 'new-window -n "%%"'`,
			Flags: []engine.Flag{
				{Name: "1", Help: "Take one key."},
				engine.BackgroundFlag,
				{Name: "C", Help: "Keep the panes live meanwhile; the default."},
				{Name: "e", Help: "Close on Backspace in an empty prompt."},
				{Name: "F", Help: "Expand formats in the template."},
				{Name: "k", Help: "Take one key, and give its name."},
				{Name: "i", Help: "Run the template after each edit."},
				{Name: "l", Help: "Do not divide -I and -p at commas."},
				{Name: "N", Help: "Take only digits."},
				{Name: "P", Help: "Show it in the pane's last row."},
				{Name: "I", Arg: "inputs", Help: "What each prompt starts with, divided by commas."},
				{Name: "p", Arg: "prompts", Help: "The prompts, divided by commas. Their answers are %1, %2 and so on."},
				engine.ClientFlag, promptTypeFlag,
			},
			Args: engine.Arity{Min: 0, Max: 1, Usage: "[template]"}, Client: engine.ClientByT,
			Run: func(c *engine.Call) error {
				if kind := c.ValueOr("T", "command"); !slices.Contains(promptTypes, kind) {
					return fmt.Errorf("unknown type: %s", kind)
				}
				return c.MaybeInBackground(commandPrompt)
			},
		},
		{
			Name: "confirm-before", Alias: "confirm", Summary: "Ask before running a command.", Example: "-p 'End everything? (y/n)' kill-server",
			Flags: []engine.Flag{
				engine.BackgroundFlag,
				{Name: "y", Help: "Take Enter as yes."},
				{Name: "c", Arg: "confirm-key", Help: "The key for yes, instead of y."},
				{Name: "p", Arg: "prompt", Help: "The question; a format."},
				engine.ClientFlag,
			},
			Args: engine.Arity{Min: 1, Max: 1, Usage: "command"}, Client: engine.ClientByT,
			Run: func(c *engine.Call) error {
				if len(c.ValueOr("c", "y")) != 1 {
					return errors.New("invalid confirm key")
				}
				return c.MaybeInBackground(confirmBefore)
			},
		},
	}
}

// maxYank is the most bytes of the top buffer that a prompt is given to paste.
const maxYank = 4096

// newPrompt returns a prompt in the client's place and style. The label is a format.
func newPrompt(c *engine.Call, label string, mode socket.PromptMode) *socket.Prompt {
	client := c.Peer
	p := &socket.Prompt{Mode: mode}
	if !client.Draws() {
		return p
	}
	style := c.Model.Style(option.MessageStyle, client.Target(), cell.Style{})
	scope := c.ScopeOf(c.To)
	p.Label = format.ANSI(scope.Message(c.ExpandIn(scope, label, format.ToDraw|format.WithTime), false), style)
	p.Row = client.MessageRow()
	from, to := format.ParseBox(c.Expand(client.Session.Options.Text(option.MessageStyle))).Columns(client.Terminal.Cols)
	if c.Has("P") {
		view, top := client.Viewport()
		area := client.Pane().Area
		from, to = max(area.X-view.X, 0), min(area.X+area.Width-view.X, view.Width)
		p.Row = top + max(min(area.Y+area.Height-view.Y, view.Height)-1, 0)
	}
	if to > from && to-from < client.Terminal.Cols {
		p.X, p.Width = from, to-from
	}
	p.Vi = client.Session.Options.Text(option.StatusKeys) == "vi"
	p.Separators = client.Session.Options.Text(option.WordSeparators)
	p.Rows = client.Terminal.Rows
	p.Style = styleSequence(c.Model, option.MessageStyle, client)
	p.CommandStyle = styleSequence(c.Model, option.MessageCommandStyle, client)
	if b := c.Model.TopBuffer(); b != nil {
		line, _, _ := strings.Cut(b.Data[:min(len(b.Data), maxYank)], "\n")
		p.Yank = cell.Printable(line)
	}
	return p
}

func confirmBefore(c *engine.Call) error {
	list, err := c.CommandsIn(c.Words[0])
	if err != nil || len(list) == 0 || len(list[0]) == 0 {
		return err
	}
	yes := c.ValueOr("c", "y")
	question := c.ValueOr("p", fmt.Sprintf("Confirm '%s'? (%s/n)", list[0][0].Name, yes))
	answer, err := converse(c.Task, c.Peer, socket.Dialog{Prompt: newPrompt(c, question+" ", socket.PromptKey)}, nil, nil)
	defer c.ReleaseKeys()
	if err != nil {
		return err
	}
	confirmed := strings.EqualFold(answer.Text, yes) || c.Has("y") && slices.Contains(answer.Items, "Enter")
	if !confirmed {
		return engine.ErrReported
	}
	return c.RunNested(list)
}

// promptLabels returns a label for each question, and the text that each answer starts as.
// There may be fewer inputs than labels. Without -p, the label is the template's first word.
func promptLabels(c *engine.Call) (labels, inputs []string) {
	split := func(text string) (parts []string) {
		if c.Has("l") {
			return []string{text}
		}
		for more := true; more; {
			var part string
			part, text, more = format.Cut(text)
			parts = append(parts, part)
		}
		return parts
	}
	inputs = split(c.Value("I"))
	switch name, _, _ := strings.Cut(strings.TrimSpace(c.Arg(0)), " "); {
	case c.Has("p") && c.Has("l"):
		return []string{c.Value("p")}, inputs
	case c.Has("p"):
		for _, label := range split(c.Value("p")) {
			labels = append(labels, label+" ")
		}
		return labels, inputs
	case name != "":
		return []string{"(" + format.Literal(name) + ") "}, inputs
	}
	return []string{":"}, inputs
}

func commandPrompt(c *engine.Call) error {
	defer c.ReleaseKeys()
	if c.Has("F") && len(c.Words) > 0 {
		own := *c.Invocation // a copy, as the list that holds it may run again
		own.Words = []engine.Arg{c.ExpandCommands(c.Words[0])}
		c.Invocation = &own
	}
	mode := socket.PromptLine
	kind := c.ValueOr("T", "command")
	switch {
	case c.Has("1", "k"):
		mode = socket.PromptKey
	case c.Has("N"):
		mode = socket.PromptNumber
	case c.Has("i"):
		mode = socket.PromptIncremental
	}
	if c.Has("P") && c.Peer.Draws() {
		about := []mux.Detail{{Key: "prompt_type", Value: kind}}
		c.Model.Notify(mux.Event{Kind: mux.PanePromptOpened, Pane: c.Peer.Pane(), Details: about})
		defer c.Model.Notify(mux.Event{Kind: mux.PanePromptClosed, Pane: c.Peer.Pane(), Details: about})
	}
	labels, inputs := promptLabels(c)
	var answers []string
	for i, label := range labels {
		p := newPrompt(c, label, mode)
		p.CloseOnEmpty = c.Has("e")
		p.EveryKey = c.Has("k")
		p.History = c.Model.PromptHistory[kind]
		if i < len(inputs) {
			p.Initial = cell.Printable(c.ExpandIn(c.ScopeOf(c.To), inputs[i], format.WithTime))
		}
		answer, err := converse(c.Task, c.Peer, socket.Dialog{Prompt: p}, nil, func(d *mux.Dialog, v socket.DialogView) error {
			if v.Action != "complete" { // an edit, in an incremental prompt
				return c.RunTemplate("%1", v.Text)
			}
			p.Completions = completePrompt(c, kind, v.Text)
			d.Update(socket.Dialog{Prompt: p})
			return nil
		})
		if err != nil || answer.Action != "accept" {
			return err
		}
		if c.Has("k") && len(answer.Items) > 0 {
			answer.Text = answer.Items[0]
		} else if mode == socket.PromptLine || mode == socket.PromptIncremental {
			addToHistory(c.Model, kind, answer.Text)
		}
		answers = append(answers, answer.Text)
	}
	if mode == socket.PromptIncremental {
		return nil // the template has run after each edit
	}
	return c.RunTemplate("%1", answers...)
}

// completePrompt returns what the last word of a prompt's text could be.
func completePrompt(c *engine.Call, kind, text string) []socket.Item {
	words := strings.Split(text[strings.LastIndex(text, ";")+1:], " ")
	last := words[len(words)-1] // which stays even if it is empty
	words = slices.DeleteFunc(words[:len(words)-1], func(w string) bool { return w == "" })
	words = append(words, last)
	var found []Completion
	switch {
	case kind == "search":
	case kind != "command":
		found = withPrefix(windowCompletions(c, kind == "window-target"), last)
	case len(c.Words) == 0: // with no template, the text is itself a command
		found = Complete(c.Engine.Commands, words, func(arg string) []Completion { return liveCompletions(c, arg) })
	}
	items := []socket.Item{}
	for _, f := range found {
		items = append(items, socket.Item{Text: script.Visible(f.Text), Detail: script.Visible(f.Help)})
	}
	return items
}
