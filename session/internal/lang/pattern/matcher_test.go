package pattern

import (
	"testing"
	"time"
)

func TestCostlyMatchersShareTheirTime(t *testing.T) {
	var budget Budget
	var total time.Duration
	for range 10 {
		m := budget.Matcher(nil)
		allowed := budget.allowance(m)
		budget.charge(m, allowed)
		total += allowed
		if again := budget.allowance(m); again != allowed {
			t.Errorf("its own time took a matcher from %v to %v", allowed, again)
		}
	}
	if total < maxMatchTime || total > 2*maxMatchTime+10*minMatchTime {
		t.Errorf("ten were allowed %v", total)
	}
	budget.began = budget.began.Add(-2 * busyPeriod)
	if allowed := budget.allowance(budget.Matcher(nil)); allowed != maxMatchTime {
		t.Errorf("a later one is allowed %v", allowed)
	}
}
