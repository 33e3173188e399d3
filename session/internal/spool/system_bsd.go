//go:build darwin || freebsd

package spool

const countInput = 0x4004667f // FIONREAD

func move(from, to, most int) (int, error) { return copyAndDrop(from, to, most) }
