package command

// Queue runs tasks one after another.
type Queue struct {
	waiting []func(done func(*Task))
	running bool
}

// Add queues a task. start is given the function to call when the task is done.
func (q *Queue) Add(start func(done func(*Task))) {
	if q.waiting = append(q.waiting, start); !q.running {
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

func (q *Queue) next() {
	for q.running = true; len(q.waiting) > 0; {
		start, finished, returned := q.waiting[0], false, false
		q.waiting[0], q.waiting = nil, q.waiting[1:]
		start(func(*Task) {
			if finished = true; returned {
				q.next()
			}
		})
		if returned = true; !finished {
			return
		}
	}
	q.running = false
}
