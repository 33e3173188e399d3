//go:build !linux || portable

package main

// exactPipes says that pipe-pane repeats nothing after a kill.
const exactPipes = false
