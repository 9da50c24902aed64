//! Running steps that could finish, and are better stopped.

use super::claims::all_hold;
use super::goals::{Level, Levels};
use super::passes::Passes;
use super::running::{Running, projected, projected_without};
use super::schedule::Schedule;
use crate::model::Instance;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Interruption {
    /// No goal needs the step.
    Pointless,
    /// A goal needs it, but the plan for a more urgent one has to wait for it or undo it.
    Delaying,
}

/// Why the running step at `at` should stop. `schedule` is the plan that holds, and is there unless
/// no level wants one.
pub(super) fn judge(
    world: &Instance,
    running: &[Running],
    at: usize,
    levels: &Levels,
    schedule: Option<&Schedule>,
    passes: &Passes,
) -> Option<Interruption> {
    let step = &running[at];
    let (with, without) =
        (projected(world, running), projected_without(world, running, |it| it.id == step.id));
    let mut is_in_the_way = false;
    if let Some(schedule) = schedule {
        let calls = schedule.steps().map(|step| &step.call);
        let needed = passes.refit(&schedule.target.problem(&without), calls)?;
        is_in_the_way =
            needed.len() < schedule.steps().count() || schedule.waits_for(&step.footprint, world);
    }
    let scheduled = schedule.map(|schedule| schedule.target.priority);
    let needs_it = |level: &&Level| {
        let may_resume = level.verdict.as_ref().is_none_or(|verdict| verdict.is_doubted());
        Some(level.priority) != scheduled
            && !all_hold(&without, &level.goals)
            && (all_hold(&with, &level.goals) || level.priority == step.priority && may_resume)
    };
    match levels.with_goals().find(needs_it) {
        None => Some(Interruption::Pointless),
        Some(level) => {
            (is_in_the_way && Some(level.priority) < scheduled).then_some(Interruption::Delaying)
        }
    }
}
