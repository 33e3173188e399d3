package session

import "time"

// pictureBudget is how many bytes of pictures a frame may carry. A key's echo waits behind one such
// piece, so it is kept to what the link and the terminal take in a moment.
type pictureBudget struct {
	bytes    int
	sent     time.Time     // when the frame that is awaited went out
	full     bool          // it had as much as it could
	quickest time.Duration // the shortest wait for any frame, as a measure of the round trip
}

const (
	leastBudget = 4 << 10
	firstBudget = 8 << 10
	mostBudget  = 1 << 20
	// pieceTime is how long a piece should take, besides the round trip.
	pieceTime = 40 * time.Millisecond
)

func newPictureBudget() pictureBudget { return pictureBudget{bytes: firstBudget, quickest: time.Hour} }

// await notes a frame that the client will answer.
func (b *pictureBudget) await(full bool, now time.Time) {
	b.sent = now
	b.full = full
}

// taken notes that answer.
func (b *pictureBudget) taken(now time.Time) {
	const mostGrowth = 4
	wait := now.Sub(b.sent)
	if !b.full {
		b.quickest = min(b.quickest, wait)
		return
	}
	cost := wait
	if b.quickest < wait {
		cost -= b.quickest
	}
	factor := min(float64(pieceTime)/float64(max(cost, 1)), mostGrowth)
	b.bytes = min(max(int(float64(b.bytes)*max(factor, 0.5)), leastBudget), mostBudget)
}
