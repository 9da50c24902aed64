//! Refitting mends a plan by leaving steps out. It takes no search, and time linear in the plan.

use crate::fit;
use crate::meter::{Meter, finish};
use crate::model::{Call, Instance, check};

/// Those of `steps` that still have work to do, if they solve the problem.
pub(super) fn refit<'a>(
    problem: &Instance,
    steps: impl Iterator<Item = &'a Call>,
) -> Option<Vec<Call>> {
    let steps: Vec<Call> = steps.cloned().collect();
    let kept = finish(fit::refit(problem, &steps, &Meter::new(usize::MAX)))?;
    check(problem, &kept).is_ok().then_some(kept)
}
