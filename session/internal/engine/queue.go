package engine

// Queue runs tasks one after another. Its zero value is an empty queue.
type Queue struct {
	waiting []func(done func(*Task))
	running bool
}

// Add queues a task. start is given the function to call when the task is done.
func (q *Queue) Add(start func(done func(*Task))) {
	q.waiting = append(q.waiting, start)
	if !q.running {
		q.next()
	}
}

// Len returns how many tasks have yet to finish.
func (q *Queue) Len() int {
	if q.running {
		return len(q.waiting) + 1
	}
	return 0
}

// next starts tasks until one has to wait, whose end then calls next again. Those that finish at
// once are taken by the loop, so a long queue does not deepen the stack.
func (q *Queue) next() {
	q.running = true
	for len(q.waiting) > 0 {
		start := q.waiting[0]
		finished := false
		returned := false
		q.waiting[0] = nil
		q.waiting = q.waiting[1:]
		start(func(*Task) {
			finished = true
			if returned {
				q.next()
			}
		})
		returned = true
		if !finished {
			return
		}
	}
	q.running = false
}
