//! A schedule is a plan that holds, with a count for each step of those that must start before it.
//!
//! A step need not wait for the earlier ones to finish: while one runs, either its effect is not
//! yet there or its claims clash, and both keep the later step from starting.

use std::collections::BTreeSet;

use super::claims::{Claims, Footprint};
use super::goals::Target;
use super::running::Running;
use super::step::{Planned, StepId};
use crate::model::Instance;
use crate::trace::{Producers, Start, Trace};

#[derive(Debug)]
pub(super) struct Schedule {
    pub target: Target,
    /// `None` once the step has started.
    slots: Vec<Option<Slot>>,
    /// The steps that wait for no other to start, so that a question need not read the whole plan.
    front: BTreeSet<usize>,
}

#[derive(Debug)]
struct Slot {
    step: Planned,
    footprint: Footprint,
    unstarted_predecessors: usize,
    successors: Vec<usize>,
}

impl Schedule {
    /// `trace` is that of `steps`, in `problem`, which they solve.
    pub fn new(problem: &Instance, trace: &Trace, target: Target, steps: Vec<Planned>) -> Self {
        let mut slots: Vec<Slot> = Vec::with_capacity(steps.len());
        let producers = Producers::new(trace, Start::Known);
        for (position, step) in steps.into_iter().enumerate() {
            let before = producers.predecessors(position);
            before.iter().for_each(|&earlier| slots[earlier].successors.push(position));
            let footprint = Footprint::new(problem, trace, position);
            let unstarted_predecessors = before.len();
            slots.push(Slot { step, footprint, unstarted_predecessors, successors: Vec::new() });
        }
        let front = (0..slots.len()).filter(|&at| slots[at].unstarted_predecessors == 0).collect();
        Self { target, front, slots: slots.into_iter().map(Some).collect() }
    }

    /// Stands for a plan whose steps are shelved, until they have been checked again.
    pub fn empty(target: Target) -> Self {
        Self { target, slots: Vec::new(), front: BTreeSet::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.front.is_empty()
    }

    pub fn steps(&self) -> impl Iterator<Item = &Planned> {
        self.slots.iter().flatten().map(|slot| &slot.step)
    }

    fn front(&self) -> impl Iterator<Item = (usize, &Slot)> {
        self.front.iter().filter_map(|&at| Some((at, self.slots[at].as_ref()?)))
    }

    /// Whether a step that is next in the plan clashes with a running one.
    pub fn waits_for(&self, running: &Footprint, world: &Instance) -> bool {
        let mut claims = Claims::default();
        claims.add(running);
        self.front().any(|(_, slot)| claims.clash_with(&slot.footprint, world))
    }

    /// Steps that may all start now. Of two that clash, it has the earlier.
    pub fn ready(
        &self,
        world: &Instance,
        running: &[Running],
        is_held: impl Fn(&Planned) -> bool,
    ) -> Vec<&Planned> {
        let mut claims = None;
        let free = self.front().map(|(_, slot)| slot).filter(|slot| slot.is_free(world, running));
        free.filter(|slot| !is_held(&slot.step))
            .filter(|slot| {
                let claims = claims.get_or_insert_with(|| claims_of(running));
                let fits = !claims.clash_with(&slot.footprint, world);
                if fits {
                    claims.add(&slot.footprint);
                }
                fits
            })
            .map(|slot| &slot.step)
            .collect()
    }

    /// A step that waits for no other to start.
    pub fn next_step(&self, id: StepId) -> Option<&Planned> {
        self.front().map(|(_, slot)| &slot.step).find(|step| step.id == id)
    }

    /// Takes a step out, if it may start now.
    pub fn start(
        &mut self,
        id: StepId,
        world: &Instance,
        running: &[Running],
    ) -> Option<(Planned, Footprint)> {
        let (at, _) = self.front().find(|(_, slot)| slot.step.id == id)?;
        let slot = self.slots[at].take_if(|slot| {
            slot.is_free(world, running) && !claims_of(running).clash_with(&slot.footprint, world)
        })?;
        for &later in &slot.successors {
            if let Some(slot) = &mut self.slots[later] {
                slot.unstarted_predecessors -= 1;
                self.front.extend((slot.unstarted_predecessors == 0).then_some(later));
            }
        }
        self.front.remove(&at);
        Some((slot.step, slot.footprint))
    }
}

impl Slot {
    /// Whether only a clash could keep the step from starting. A step with no deletes does not
    /// clash with itself, and still should not be tried again before its last try has stopped.
    fn is_free(&self, world: &Instance, running: &[Running]) -> bool {
        self.footprint.needs_hold(world)
            && running.iter().all(|other| other.call.as_ref() != Some(&self.step.call))
    }
}

fn claims_of(running: &[Running]) -> Claims<'_> {
    let mut claims = Claims::default();
    running.iter().for_each(|step| claims.add(&step.footprint));
    claims
}
