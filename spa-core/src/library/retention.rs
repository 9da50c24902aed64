//! Retention decides whether a plan is worth a case of its own. Section 4.1.1 leaves that open, and
//! asks for a small library of "qualitatively different" solutions.

use super::retrieve::Retrieved;
use crate::collections::sort;
use crate::model::{Call, Instance};

/// A plan is kept if more than this share of its steps, in percent, is new. A lower share fills the
/// library sooner, and leaves less to repair.
const NOVEL_PERCENT: usize = 10;

/// Whether a plan has enough steps that the nearest case lacks. Another way to solve what the case
/// solves as it stands is new only if it is cheaper.
pub(super) fn is_novel(problem: &Instance, steps: &[Call], nearest: &Retrieved) -> bool {
    let old: Vec<Call> = nearest.matched.steps(&nearest.case).collect();
    let (mut sorted_old, mut sorted_new): (Vec<_>, Vec<_>) =
        (old.iter().collect(), steps.iter().collect());
    sort(&mut sorted_old);
    sort(&mut sorted_new);
    let mut unused = sorted_old.into_iter().peekable();
    let added = sorted_new.into_iter().filter(|step| {
        while unused.next_if(|old| old < step).is_some() {}
        unused.next_if_eq(step).is_none()
    });
    if added.count() * 100 <= steps.len() * NOVEL_PERCENT {
        return false;
    }
    let cost = || steps.iter().map(|step| problem.cost(step.action, &step.args)).sum::<f64>();
    nearest.matched.loss.open > 0
        || crate::model::check(problem, &old).map_or(true, |old_cost| cost() < old_cost)
}
