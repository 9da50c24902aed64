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
    pub loss: Option<Loss>,
    pub footprint: Footprint,
    /// The priority of the goals that it was started for.
    pub priority: i32,
    /// Its effects are no longer counted on, but it keeps its claims until the host has stopped it.
    pub is_doomed: bool,
}

/// What is known of a running step that has lost an object.
#[derive(Debug)]
pub(super) struct Loss {
    /// The positions of the arguments that are gone.
    pub args: Vec<usize>,
    /// The last id given out before. Only a later step can be its replacement.
    pub after: StepId,
}

impl Running {
    pub fn is_to_cancel(&self) -> bool {
        self.is_doomed || self.loss.is_some()
    }

    /// Whether the step can still succeed. With `senses_effects`, a need that the step itself
    /// undoes may be false; otherwise that is so only once all of its effects have been seen. It may
    /// then also be the step itself that has destroyed one of its objects.
    pub fn is_viable(&self, world: &Instance, senses_effects: bool) -> bool {
        let Self { call, footprint, .. } = self;
        let is_undone = |atom: &Atom, value| {
            let how = if value { Use::Deletes } else { Use::Adds };
            footprint.0.iter().any(|claim| claim.0 == *atom && claim.1 == how)
        };
        let mut broken = footprint.needs().filter(|&(atom, value)| world.holds(atom) != value);
        let is_complete = || footprint.effects().all(|(atom, value)| world.holds(atom) == value);
        let is_allowed = match call {
            Some(call) => world.admits(call.action, &call.args),
            None => senses_effects && world.is_enabled(self.action.action),
        };
        is_allowed
            && broken
                .all(|(atom, value)| is_undone(atom, value) && (senses_effects || is_complete()))
    }
}

/// The world as it will be when the steps that are not doomed have finished.
pub(super) fn projected<'a>(
    world: &Instance,
    running: impl IntoIterator<Item = &'a Running>,
) -> Instance {
    let mut world = world.clone();
    for step in running.into_iter().filter(|step| !step.is_doomed) {
        step.footprint.apply(&mut world);
    }
    world
}
