//! The search for a better plan than one that holds.

use super::adaptation::Adaptation;
use crate::model::{Call, Instance};
use crate::search::{Options, Origin};
use crate::{Dynamic, Planner, Search, Stability, Strategy};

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

/// What a change of plan counts for. Two strategies promise one measure alone.
pub(super) fn stability(planner: &Planner) -> Stability {
    match planner.options.strategy {
        Strategy::Cheapest => Stability::NONE,
        Strategy::Closest => Stability::MAX,
        _ => planner.options.stability,
    }
}

/// Starts the search for a plan that is better than `old`.
pub(super) fn start_improvement(
    planner: &Planner,
    problem: &Instance,
    old: &[Call],
) -> Search<Dynamic> {
    let Options { strategy, control, .. } = &planner.options;
    let is_lifted = matches!(strategy, Strategy::Systematic | Strategy::DepthFirst)
        || *strategy == Strategy::PlanSpace && control.is_customised();
    // The lifted search would hand back an old plan that holds.
    let start = if is_lifted { Vec::new() } else { old.to_vec() };
    planner.start(problem, |_| Ok((start, Origin::Suspect)))
}
