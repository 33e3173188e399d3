package copymode

// turn is the command that is running.
type turn struct {
	pause  func() bool // nil between commands, and during a pause
	halted bool
}

// goOn is called at each step of a command that may take long. It gives the rest of the server
// its chance, and reports whether the command still stands: another command ends it, and so
// does a change of the text.
func (m *Mode) goOn() bool {
	mine := m.turn
	if mine.pause == nil || mine.halted {
		return !mine.halted
	}
	changes := m.changes
	m.turn = turn{}
	mine.halted = !mine.pause() || m.changes != changes
	m.turn = mine
	return !mine.halted
}
