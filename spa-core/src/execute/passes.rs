//! A pass over a plan takes no search, and time linear in the plan. Questions make passes at once,
//! so their work is counted here until an update can charge it to a budget.

use crate::meter::{Meter, finish};
use crate::model::{Call, Instance, check, check_within};
use crate::operators::Detail;
use crate::search::Objective;
use crate::trace::Trace;
use crate::{Stability, fit};

#[derive(Debug)]
pub(super) struct Passes(Meter);

impl Default for Passes {
    fn default() -> Self {
        Self(Meter::new(usize::MAX))
    }
}

impl Passes {
    /// Those of `steps` that still have work to do, if the checker finds that they solve the problem.
    pub fn refit<'a>(
        &self,
        problem: &Instance,
        steps: impl IntoIterator<Item = &'a Call>,
    ) -> Option<Vec<Call>> {
        let steps: Vec<Call> = steps.into_iter().cloned().collect();
        if steps.is_empty() {
            return check(problem, &[]).is_ok().then_some(steps);
        }
        let kept = finish(fit::refit(problem, &steps, &self.0))?;
        finish(check_within(problem, &kept, &self.0)).is_ok().then_some(kept)
    }

    /// The trace of `steps` in full detail, so that it has each of them.
    pub fn trace<'a>(
        &self,
        problem: &Instance,
        steps: impl IntoIterator<Item = &'a Call>,
    ) -> Trace {
        let (steps, mut trace) = (Vec::from_iter(steps.into_iter().cloned()), Trace::default());
        finish(trace.load(problem, &steps, Detail::Full, &self.0));
        trace
    }

    /// The problem as `steps` would leave it, were their open conditions mended. Those that can run
    /// in no state are left out.
    pub fn end_state(&self, problem: &Instance, steps: &[Call]) -> Instance {
        let (mut trace, mut state) = (Trace::default(), problem.clone());
        finish(trace.load(problem, steps, Detail::Search, &self.0));
        let facts = &trace.operators.facts;
        for write in (0..trace.len()).flat_map(|position| trace.writes(position)) {
            if !facts.holds_initially(write.lit) && !trace.after(write).any(|it| it.is_write) {
                state.set(&facts.condition(write.lit).atom, write.lit.is_positive());
            }
        }
        for (number, value) in trace.numbers_before(trace.len()).filter(|it| it.1.is_finite()) {
            state.put_number(&number, Some(value));
        }
        state
    }

    /// Whether `new` is better than `old`, under the objective of a repair of `old`.
    pub fn is_better(
        &self,
        problem: &Instance,
        stability: Stability,
        old: &[Call],
        new: &[Call],
    ) -> bool {
        let objective = finish(Objective::new(problem, old, stability, &self.0));
        objective.price_of(problem, new, old, &self.0)
            < objective.price_of(problem, old, old, &self.0)
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(self).0.spent()
    }
}
