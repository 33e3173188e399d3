//go:build darwin || freebsd

package limit

// memoryInUse is an estimate of what Go's runtime takes at the start.
func memoryInUse() (mapped, written int) { return 1300 << 20, 80 << 20 }

// threadsAreScarce is false, since RLIMIT_NPROC counts no threads here.
func threadsAreScarce() bool { return false }

// CheckProcesses has nothing to guard here: a fork that fails is an ordinary error.
func CheckProcesses(int) error { return nil }

// WithFewerProcesses only calls start, for the same reason.
func WithFewerProcesses(_ int, start func()) { start() }
