//! A schedule is a plan that holds, with a count for each step of those that must start before it.
//!
//! A step need not wait for the earlier ones to finish: while one runs, either its effect is not
//! yet there or its claims clash, and both keep the later step from starting.

use super::StepId;
use super::claims::{Claims, Footprint};
use super::goals::Target;
use super::running::Running;
use super::step::Planned;
use crate::model::Instance;
use crate::trace::{Producers, Start, Trace};

#[derive(Debug)]
pub(super) struct Schedule {
    pub target: Target,
    /// `None` once the step has started.
    slots: Vec<Option<Slot>>,
    waiting: usize,
}

#[derive(Debug)]
struct Slot {
    step: Planned,
    footprint: Footprint,
    unstarted_predecessors: usize,
    successors: Vec<usize>,
}

impl Schedule {
    /// `steps` must solve `problem`, whose goals are the target's.
    pub fn new(problem: &Instance, target: Target, steps: Vec<Planned>) -> Self {
        let calls: Vec<_> = steps.iter().map(|step| step.call.clone()).collect();
        let mut slots: Vec<Slot> = Vec::with_capacity(steps.len());
        let trace = Trace::of(problem, &calls);
        let producers = Producers::new(&trace, Start::Known);
        for (position, step) in steps.into_iter().enumerate() {
            let before = producers.predecessors(position);
            before.iter().for_each(|&earlier| slots[earlier].successors.push(position));
            let footprint = Footprint::new(&trace.operators, trace.op(position));
            let unstarted_predecessors = before.len();
            slots.push(Slot { step, footprint, unstarted_predecessors, successors: Vec::new() });
        }
        Self { target, waiting: slots.len(), slots: slots.into_iter().map(Some).collect() }
    }

    /// Stands for a plan whose steps are shelved, until they have been checked again.
    pub fn empty(target: Target) -> Self {
        Self { target, slots: Vec::new(), waiting: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting == 0
    }

    pub fn steps(&self) -> impl Iterator<Item = &Planned> {
        self.slots.iter().flatten().map(|slot| &slot.step)
    }

    pub fn footprints(&self) -> impl Iterator<Item = &Footprint> {
        self.slots.iter().flatten().map(|slot| &slot.footprint)
    }

    /// Steps that may all start now. Of two that clash, it has the earlier.
    pub fn ready(&self, world: &Instance, running: &[Running]) -> Vec<&Planned> {
        let mut claims = None;
        let free = self.slots.iter().flatten().filter(|slot| slot.is_free(world, running));
        free.filter(|slot| {
            let claims = claims.get_or_insert_with(|| claims_of(running));
            let fits = !claims.clash_with(&slot.footprint);
            if fits {
                claims.add(&slot.footprint);
            }
            fits
        })
        .map(|slot| &slot.step)
        .collect()
    }

    /// Takes a step out, if it may start now.
    pub fn start(
        &mut self,
        id: StepId,
        world: &Instance,
        running: &[Running],
    ) -> Option<(Planned, Footprint)> {
        let slot =
            self.slots.iter_mut().find(|it| it.as_ref().is_some_and(|it| it.step.id == id))?;
        let slot = slot.take_if(|slot| {
            slot.is_free(world, running) && !claims_of(running).clash_with(&slot.footprint)
        })?;
        for &later in &slot.successors {
            if let Some(later) = &mut self.slots[later] {
                later.unstarted_predecessors -= 1;
            }
        }
        self.waiting -= 1;
        Some((slot.step, slot.footprint))
    }
}

impl Slot {
    /// Whether only a clash could keep the step from starting. A step with no deletes does not
    /// clash with itself, and still should not be tried again before its last try has stopped.
    fn is_free(&self, world: &Instance, running: &[Running]) -> bool {
        self.unstarted_predecessors == 0
            && self.footprint.needs_hold(world)
            && running.iter().all(|other| other.call.as_ref() != Some(&self.step.call))
    }
}

fn claims_of(running: &[Running]) -> Claims {
    let mut claims = Claims::default();
    running.iter().for_each(|step| claims.add(&step.footprint));
    claims
}
