package copymode

// runningCommand is the state of the command that Do is running.
type runningCommand struct {
	pause  func() bool // nil between commands, and during a pause
	halted bool        // it is to end, and its result is dropped
}

// yield is called at each step of a command that may take long. It gives the rest of the server
// its chance, and reports whether the command is halted: another command halts it, and so does a
// change of the text. A halted command stays so, and must not step on, since its places may be gone.
func (m *Mode) yield() (halted bool) {
	mine := m.running
	if mine.pause == nil || mine.halted {
		return mine.halted
	}
	generation := m.generation
	m.running = runningCommand{} // whoever uses the mode meanwhile must not pause as this command
	wanted := mine.pause()
	mine.halted = !wanted || m.generation != generation
	m.running = mine
	return mine.halted
}
