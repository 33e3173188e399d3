//go:build darwin || freebsd

package spool

import "os"

const countInput = 0x4004667f // FIONREAD

func splicePipe(*os.File) (in, out *os.File, ok bool) { return nil, nil, false }

func slackOf(int) int { return 0 }

func move(from, to, most int, _ bool) (int, error) { return copyAndDrop(from, to, most) }
