//! Steps that have started and not yet ended.

use super::claims::{Footprint, Use};
use super::step::StepId;
use crate::DynamicAction;
use crate::model::{Atom, Call, Instance};

#[derive(Debug)]
pub(super) struct Running {
    pub id: StepId,
    /// The step by name, which outlives the removal of its objects.
    pub action: DynamicAction,
    /// `None` once one of its objects is gone.
    pub call: Option<Call>,
    pub footprint: Footprint,
    /// The priority of the goals that it was started for.
    pub priority: i32,
    /// Its effects are no longer counted on, but it keeps its claims until the host has stopped it.
    pub is_doomed: bool,
}

impl Running {
    /// Whether the step can still succeed. With `senses_effects`, a need that the step itself
    /// undoes may be false; otherwise that is so only once all of its effects have been seen.
    pub fn is_viable(&self, world: &Instance, senses_effects: bool) -> bool {
        let Self { call, footprint, .. } = self;
        let is_undone = |atom: &Atom, value| {
            let how = if value { Use::Deletes } else { Use::Adds };
            footprint.0.iter().any(|claim| claim.0 == *atom && claim.1 == how)
        };
        let mut broken = footprint.needs().filter(|&(atom, value)| world.holds(atom) != value);
        let is_complete = || footprint.effects().all(|(atom, value)| world.holds(atom) == value);
        call.as_ref().is_some_and(|call| world.admits(call.action, &call.args))
            && broken
                .all(|(atom, value)| is_undone(atom, value) && (senses_effects || is_complete()))
    }
}

/// The world as it will be when the steps that are not doomed have finished.
pub(super) fn projected(world: &Instance, running: &[Running]) -> Instance {
    let mut world = world.clone();
    for step in running.iter().filter(|step| !step.is_doomed) {
        step.footprint.apply(&mut world);
    }
    world
}
