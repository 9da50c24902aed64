//! Steps that have started and not yet ended.

use super::claims::{Footprint, Use};
use super::durative::{Progress, rest};
use super::passes::Passes;
use super::step::StepId;
use crate::DynamicAction;
use crate::model::{Atom, Call, Instance, Underway};

#[derive(Debug)]
pub(super) struct Running {
    pub id: StepId,
    /// The step by name, which outlives the removal of its objects.
    pub action: DynamicAction,
    /// `None` once one of its objects is gone.
    pub call: Option<Call>,
    pub loss: Option<Loss>,
    /// For a durative step, that of its rest.
    pub footprint: Footprint,
    pub progress: Option<Progress>,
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
        let is_allowed = match call {
            Some(call) => world.admits(call.action, &call.args),
            None => senses_effects && world.is_enabled(self.action.action),
        };
        is_allowed
            && footprint.amounts.hold(world)
            && self.broken(world).all(|need| self.has_undone(need, world, senses_effects))
    }

    pub fn broken<'a>(&'a self, world: &'a Instance) -> impl Iterator<Item = (&'a Atom, bool)> {
        self.footprint.needs().filter(|&(atom, value)| world.holds(atom) != value)
    }

    /// Whether a broken need is taken to be the step's own doing.
    fn has_undone(
        &self,
        (atom, value): (&Atom, bool),
        world: &Instance,
        senses_effects: bool,
    ) -> bool {
        let how = if value { Use::Deletes } else { Use::Adds };
        self.footprint.claims.iter().any(|claim| claim.0 == *atom && claim.1 == how)
            && (senses_effects
                || self.footprint.effects().all(|(atom, value)| world.holds(atom) == value))
    }

    /// Works out anew which of its conditional effects fire, unless its own effects have begun to show.
    /// Gives whether its formulas hold, and whether its effects are as they were.
    pub fn review(
        &mut self,
        world: &Instance,
        senses_effects: bool,
        passes: &Passes,
    ) -> (bool, bool) {
        let call = self
            .call
            .as_ref()
            .filter(|it| world.schema().action(world.schema().rest(it).action).is_adl());
        let has_begun = || {
            self.footprint.amounts.updates.iter().any(|it| it.rest.is_some())
                || self.broken(world).any(|need| self.has_undone(need, world, senses_effects))
        };
        let Some(call) = call.filter(|_| !has_begun()) else { return (true, true) };
        let (footprint, can_run) = rest(world, call, self.progress.as_ref(), |problem, call| {
            passes.trace(problem, [call])
        });
        let old = std::mem::replace(&mut self.footprint, footprint);
        (can_run, self.footprint.does_as(&old, world))
    }

    /// What happens to the world if it fails.
    pub fn stop(&self, world: &mut Instance) {
        self.progress.iter().for_each(|it| it.give_back(&self.footprint, world));
    }
}

/// The world as it will be when the steps that are not doomed have finished.
pub(super) fn projected(world: &Instance, running: &[Running]) -> Instance {
    projected_without(world, running, |_| false)
}

/// The same if some more are stopped.
pub(super) fn projected_without(
    world: &Instance,
    running: &[Running],
    is_stopped: impl Fn(&Running) -> bool,
) -> Instance {
    let mut world = world.clone();
    for step in running {
        if step.is_doomed || is_stopped(step) {
            step.stop(&mut world);
            continue;
        }
        step.footprint.apply(&mut world);
        if let Some(Progress { time_left, .. }) = step.progress {
            let loans = step.call.iter().flat_map(|call| world.loans(call)).collect();
            world.add_underway(Underway {
                accesses: step.footprint.accesses.clone(),
                loans,
                time_left,
            });
        }
    }
    world
}
