//! The search for a better plan than one that holds, and the test of whether it is worth a switch.

use std::collections::HashMap;

use super::adaptation::Adaptation;
use crate::model::{Call, Instance};
use crate::{Dynamic, Planner, Search, Strategy};

/// What adding or dropping a step counts as, in mean costs of a step: more keeps a plan longer.
const STABILITY: f64 = 0.2;

/// Why a level's plan may no longer be the best.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Grounds {
    /// A reason that counts under any planner.
    pub may_improve: bool,
    /// This counts only under a planner that promises the least cost.
    pub costs_changed: bool,
    /// The plan has changed under running steps, which it may be better to stop.
    pub may_interrupt: bool,
}

/// A search for a better plan, on a snapshot.
#[derive(Debug)]
pub(super) struct Improvement {
    pub search: Adaptation,
    /// The plan to beat, in the ids of the snapshot.
    pub old: Vec<Call>,
    /// Whether the snapshot assumes that the running steps are stopped.
    pub interrupts: bool,
}

pub(super) fn seeks_cheapest(planner: &Planner) -> bool {
    planner.options.strategy == Strategy::Cheapest
}

/// Starts the search for a plan that is better than `old`.
pub(super) fn start_improvement(
    planner: &Planner,
    problem: &Instance,
    old: &[Call],
) -> Search<Dynamic> {
    // Any other strategy would hand back an old plan that holds.
    let start = if seeks_cheapest(planner) { old.to_vec() } else { Vec::new() };
    planner.start(problem, |_| Ok(start))
}

/// Whether `new` saves more cost than its distance from `old` counts for.
pub(super) fn is_better(planner: &Planner, problem: &Instance, old: &[Call], new: &[Call]) -> bool {
    let cost =
        |calls: &[Call]| calls.iter().map(|it| problem.cost(it.action, &it.args)).sum::<f64>();
    let stability = if seeks_cheapest(planner) { 0.0 } else { STABILITY };
    let distance = without(old, new).len() + without(new, old).len();
    cost(new) + stability * cost(old) / old.len().max(1) as f64 * (distance as f64) < cost(old)
}

/// `calls` less one step for each equal one in `others`. Of equal steps, the earlier stay.
pub(super) fn without<'a>(calls: &[Call], others: impl IntoIterator<Item = &'a Call>) -> Vec<Call> {
    let mut counts: HashMap<&Call, isize> = HashMap::new();
    calls.iter().for_each(|call| *counts.entry(call).or_default() += 1);
    others.into_iter().for_each(|call| *counts.entry(call).or_default() -= 1);
    let is_left = |call: &&Call| {
        counts.get_mut(*call).is_some_and(|count| std::mem::replace(count, *count - 1) > 0)
    };
    calls.iter().filter(is_left).cloned().collect()
}
