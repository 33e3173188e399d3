package copymode

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/term/vt"
)

const promptMark, outputMark = vt.PromptMark, vt.OutputMark

// Result is what a command leaves for the server to do.
type Result struct {
	Cancel  bool // leave the mode
	Refresh bool // give it a new snapshot

	Text          string // was copied, if it is not empty
	Store, Append bool   // as a new buffer, or onto the newest
	Clipboard     bool
	Prefix        string // of the buffer's name
	Pipe          bool
	Command       string // to pipe to; if empty, copy-command
}

// Names lists every command of send-keys -X.
const Names = `append-selection append-selection-and-cancel back-to-indentation begin-selection bottom-line cancel clear-selection
copy-end-of-line copy-end-of-line-and-cancel copy-line copy-line-and-cancel copy-output copy-output-and-cancel copy-pipe
copy-pipe-and-cancel copy-pipe-end-of-line copy-pipe-end-of-line-and-cancel copy-pipe-line copy-pipe-line-and-cancel
copy-pipe-no-clear copy-selection copy-selection-and-cancel copy-selection-no-clear cursor-centre-horizontal
cursor-centre-vertical cursor-down cursor-down-and-cancel cursor-left cursor-right cursor-up end-of-line goto-line
halfpage-down halfpage-down-and-cancel halfpage-up history-bottom history-top jump-again jump-backward jump-forward
jump-reverse jump-to-backward jump-to-forward jump-to-mark line-numbers-off line-numbers-on line-numbers-toggle
middle-line next-matching-bracket next-paragraph next-prompt next-space next-space-end next-word next-word-end other-end
page-down page-down-and-cancel page-up pipe pipe-and-cancel pipe-no-clear previous-matching-bracket previous-paragraph
previous-prompt previous-space previous-word recentre-top-bottom rectangle-off rectangle-on rectangle-toggle
refresh-from-pane refresh-now refresh-off refresh-on refresh-toggle scroll-bottom scroll-down scroll-down-and-cancel
scroll-exit-off scroll-exit-on scroll-exit-toggle scroll-middle scroll-to-mouse scroll-top scroll-up search-again
search-backward search-backward-incremental search-backward-text search-forward search-forward-incremental
search-forward-text search-reverse select-line select-output select-word selection-mode set-mark start-of-line
stop-selection toggle-position top-line`

// Do runs a command, as many times as Count says where that makes sense. It calls pause
// often, unless that is nil; pause may let the mode be used, and reports whether to go on.
func (m *Mode) Do(name string, args []string, pause func() bool) (Result, error) {
	m.generation++
	m.running = runningCommand{pause: pause}
	defer func() { m.running = runningCommand{} }()
	result, err := m.do(name, args)
	if m.running.halted {
		return Result{}, nil
	}
	return result, err
}

func (m *Mode) do(name string, args []string) (Result, error) {
	// No motion needs more steps than there are cells.
	count := min(max(m.Count, 1), m.text.Len()*m.text.Cols)
	m.Count = 0
	m.search.missed = false
	if !slices.Contains(strings.Fields(Names), name) {
		return Result{}, fmt.Errorf("unknown copy-mode command: %s", name)
	}
	base, cancel := strings.CutSuffix(name, "-and-cancel")
	arg := ""
	if len(args) > 0 {
		arg = args[0]
	}
	m.search.tried = m.search.tried || strings.HasPrefix(name, "search-")
	if !strings.HasPrefix(name, "search-") {
		m.search.origin = nil
		// The matches go only afterwards, since the command may copy one.
		defer func() { m.search.shown = m.search.shown && m.Vi && name != "clear-selection" }()
	}
	if strings.HasPrefix(base, "copy-") || strings.HasPrefix(base, "pipe") || base == "append-selection" {
		r := m.runCopy(base, args, count)
		r.Cancel = cancel
		return r, nil
	}
	defer m.extendSelection()
	before := m.cursor
	defer func(start Point) {
		if m.cursor != start && !strings.HasPrefix(name, "cursor-centre") {
			m.stayOnText()
		}
	}(before)
	vertical := m.runVertical(base, count)
	if vertical {
		downAtBottom := strings.HasSuffix(base, "-down") && m.Scroll() == 0
		if base == "cursor-down" {
			return Result{Cancel: cancel && downAtBottom && m.cursor.Y == before.Y}, nil
		}
		return Result{Cancel: downAtBottom && (cancel || m.ExitAtBottom && !m.sel.present)}, nil
	}
	for ; count > 0; count-- {
		repeatable := m.runRepeatable(base, arg)
		if !repeatable {
			m.runOnce(base, arg, count)
			break
		}
		if m.cursor == before {
			return Result{}, nil
		}
		if halted := m.yield(); halted {
			return Result{}, nil
		}
		before = m.cursor
	}
	return Result{Cancel: name == "cancel", Refresh: name == "refresh-from-pane" || name == "refresh-now" || m.Follows && strings.HasPrefix(name, "refresh-")}, nil
}

// runVertical runs a command that moves up or down, or reports that it is none.
func (m *Mode) runVertical(name string, count int) bool {
	what, direction, _ := strings.Cut(name, "-")
	if direction == "up" {
		count = -count
	} else if direction != "down" {
		return false
	}
	rows := m.text.Rows
	switch what {
	case "cursor":
		m.moveRows(count, 0)
	case "scroll":
		if m.cursorStaysOnText() {
			m.scrollUnderCursor(count)
		} else {
			m.ScrollBy(count)
		}
	case "halfpage":
		m.page(count * max(rows/2, 1))
	default:
		const overlap = 2 // the rows that a page shares with the one before
		m.page(count * max(rows-overlap, 1))
	}
	return true
}

// page scrolls. Where the view runs out, the cursor goes on to the end.
func (m *Mode) page(n int) {
	if top := m.top + n; top >= 0 && top <= m.text.HistoryRows {
		m.moveRows(n, n)
		return
	}
	_, y := m.Cursor()
	m.setTop(m.top + n)
	y = min(max(y+n, 0), m.text.Rows-1)
	m.moveRows(m.top+y-m.cursor.Y, 0)
}

// runRepeatable runs a command that a count repeats, or reports that it is none.
func (m *Mode) runRepeatable(name, arg string) bool {
	p := m.cursor
	separators := m.Separators
	if strings.Contains(name, "-space") {
		separators = ""
	}
	switch name {
	case "cursor-left":
		m.moveLeft()
	case "cursor-right":
		m.moveRight()
	case "next-word", "next-space":
		m.moveTo(m.nextWord(p, separators))
	case "next-word-end", "next-space-end":
		m.moveTo(m.nextWordEnd(p, separators))
	case "previous-word", "previous-space":
		m.moveTo(m.previousWord(p, separators))
	case "next-paragraph":
		m.leapTo(m.pastParagraph(1))
	case "previous-paragraph":
		m.leapTo(m.pastParagraph(-1))
	case "next-prompt", "previous-prompt":
		step := 1
		mark := promptMark
		if name == "previous-prompt" {
			step = -1
		}
		if arg == "-o" {
			mark = outputMark
		}
		if y, ok := m.nextMarkedRow(p.Y, step, mark); ok {
			m.setTop(y)
			m.moveTo(Point{0, y})
		}
	case "next-matching-bracket", "previous-matching-bracket":
		m.matchBracket(name[0] == 'n')
	case "jump-forward", "jump-backward", "jump-to-forward", "jump-to-backward":
		m.jump = jump{text: arg, forward: strings.HasSuffix(name, "forward"), till: strings.Contains(name, "-to-")}
		fallthrough
	case "jump-again":
		m.jumpTo(m.jump)
	case "jump-reverse":
		m.jumpTo(jump{text: m.jump.text, forward: !m.jump.forward, till: m.jump.till})
	case "search-forward", "search-backward", "search-forward-text", "search-backward-text":
		if arg == "" {
			arg = m.search.text
		}
		m.SetSearch(arg, !strings.HasSuffix(name, "-text"), strings.Contains(name, "forward"))
		fallthrough
	case "search-again":
		m.findNext(m.search.forward)
	case "search-reverse":
		m.findNext(!m.search.forward)
	default:
		return false
	}
	return true
}

// runOnce runs a command that a count does not repeat.
func (m *Mode) runOnce(name, arg string, count int) {
	p := m.cursor
	rows := m.text.Rows
	switch name {
	case "start-of-line":
		m.moveTo(Point{0, m.lineStart(p.Y)})
	case "end-of-line":
		m.moveTo(m.endOfLine(p.Y))
	case "back-to-indentation":
		m.moveTo(m.firstNonBlank())
	case "top-line":
		m.moveTo(Point{0, m.top})
	case "middle-line":
		m.moveTo(Point{0, m.top + (rows-1)/2})
	case "bottom-line":
		m.moveTo(Point{0, m.top + rows - 1})
	case "history-top":
		m.moveTo(Point{})
	case "history-bottom":
		m.moveTo(Point{m.textWidth(m.lastRow()), m.lastRow()})
	case "scroll-top":
		m.setTopIfInReach(p.Y)
	case "scroll-middle":
		m.setTopIfInReach(p.Y - (rows-1)/2)
	case "scroll-bottom":
		m.setTopIfInReach(p.Y - rows + 1)
	case "goto-line":
		if n, err := strconv.ParseUint(arg, 10, 31); err == nil {
			scroll := int(n)
			if m.numbering() >= Absolute {
				scroll = m.text.HistoryRows + 1 - scroll
			}
			x, y := m.Cursor()
			m.SetView(scroll, x, y)
		}
	case "recentre-top-bottom":
		if m.recentred.row != p.Y {
			m.recentred.row, m.recentred.times = p.Y, 0
		}
		m.setTop(p.Y - [...]int{(rows - 1) / 2, 0, rows - 1}[m.recentred.times%3])
		m.recentred.times++
	case "cursor-centre-vertical":
		m.moveTo(Point{p.X, m.top + rows/2})
	case "cursor-centre-horizontal":
		m.moveTo(Point{m.text.Cols / 2, p.Y})
	case "scroll-exit-on", "scroll-exit-off", "scroll-exit-toggle":
		m.ExitAtBottom = switched(name, m.ExitAtBottom)
	case "refresh-on", "refresh-off", "refresh-toggle":
		m.Follows = switched(name, m.Follows)
	case "line-numbers-on", "line-numbers-off", "line-numbers-toggle":
		m.Numbers = map[bool]Choice{true: On, false: Off}[switched(name, m.numbering() != Unnumbered)]
	case "selection-mode":
		m.setUnit(arg)
	case "set-mark":
		m.mark = &p
	case "jump-to-mark":
		if m.mark != nil {
			m.leapTo(*m.mark)
			m.mark = &p
		}
	case "search-forward-incremental", "search-backward-incremental":
		m.searchIncrementally(arg, name == "search-forward-incremental")
	case "toggle-position":
		m.HidePosition = !m.HidePosition
	default:
		m.runSelecting(name, count)
	}
}

// switched returns what a command that ends in -on, -off or -toggle makes of a setting.
func switched(name string, was bool) bool {
	return strings.HasSuffix(name, "-on") || strings.HasSuffix(name, "-toggle") && !was
}

// OnlyLooks reports whether a command just moves the cursor or the view, so that a read-only client may run it.
func OnlyLooks(name string) bool {
	changes := func(part string) bool { return strings.Contains(name, part) }
	return !slices.ContainsFunc([]string{"copy", "pipe", "select", "rectangle", "other-end"}, changes)
}

func (m *Mode) runSelecting(name string, count int) {
	switch name {
	case "begin-selection":
		m.beginSelection(byCharacter)
	case "stop-selection":
		m.sel.active = false
	case "clear-selection":
		m.sel = selection{}
	case "select-line":
		m.Rectangle = false
		m.beginSelection(byLine)
		for n := 0; n < min(count, m.text.Len()); n++ {
			if halted := m.yield(); halted {
				break
			}
			y := m.cursor.Y + min(n, 1) // the cursor's own line first, then the next each time
			m.moveTo(m.endOfLine(min(y, m.lastRow())))
		}
	case "select-word":
		first, last := m.wordAt(m.cursor)
		m.Rectangle = false
		m.moveTo(first)
		m.beginSelection(byWord)
		if !m.Vi {
			last.X += max(m.char(last).Width(), 1)
		}
		m.moveTo(last)
	case "select-output":
		m.selectOutput()
	case "other-end":
		if m.sel.present && count%2 == 1 {
			m.sel.anchor, m.sel.head = m.sel.head, m.sel.anchor
			m.sel.active = true
			m.moveTo(m.sel.head)
		}
	case "rectangle-on", "rectangle-off", "rectangle-toggle":
		m.Rectangle = switched(name, m.Rectangle)
		m.sel.unit = byCharacter
		m.moveRows(0, 0) // the columns that the cursor may take have changed
	}
}

// runCopy runs a command that copies or pipes. Its arguments are -C (not to the clipboard), -P (not
// to a buffer), the command if it pipes, and the prefix of the buffer's name.
func (m *Mode) runCopy(name string, args []string, count int) Result {
	r := Result{Append: name == "append-selection", Pipe: strings.Contains(name, "pipe")}
	r.Store = strings.HasPrefix(name, "copy-")
	r.Clipboard = r.Store || r.Append
	for ; len(args) > 0 && slices.Contains([]string{"-C", "-P", "-CP", "-PC"}, args[0]); args = args[1:] {
		r.Clipboard = r.Clipboard && !strings.Contains(args[0], "C")
		r.Store = r.Store && !strings.Contains(args[0], "P")
	}
	args = append(slices.Clone(args), "", "") // the missing ones are empty
	r.Prefix = args[0]
	if r.Pipe {
		r.Command = args[0]
		r.Prefix = args[1]
	}
	from, to := m.cursor, m.endOfLine(min(m.cursor.Y+count-1, m.lastRow()))
	switch {
	case strings.HasSuffix(name, "-line"):
		if !strings.HasSuffix(name, "end-of-line") {
			from = Point{0, m.lineStart(from.Y)}
		}
		r.Text = m.textBetween(from, to)
		if m.Vi {
			r.Text += "\n"
		}
	case name == "copy-output":
		found := m.selectOutput()
		if found {
			r.Text = strings.TrimSuffix(m.selectedText(), "\n") + "\n"
		}
	default:
		r.Text = m.selectedText()
	}
	if !strings.HasSuffix(name, "-no-clear") && !m.running.halted {
		m.sel = selection{}
	}
	return r
}
