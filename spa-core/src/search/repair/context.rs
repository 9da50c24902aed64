//! The context is the plan that a repair is looking at, with the tables around it.

use super::history::History;
use crate::analysis::{Achievers, Lit, OpId};
use crate::fit::Fitted;
use crate::meter::{Held, Meter};
use crate::model::Instance;

/// How often the old plan and the present one hold each step.
#[derive(Debug, Default)]
pub(super) struct Tally {
    /// The old plan's steps were entered first, so they have the lowest ids.
    old: Vec<u32>,
    missing: Vec<u32>,
    total: u32,
}

impl Tally {
    pub fn reset(&mut self, old: &Fitted) {
        self.old.clear();
        self.old.resize(old.catalog.op_count(), 0);
        old.old.iter().for_each(|op| self.old[op.index()] += 1);
        self.total = old.old.len() as u32;
    }

    /// Steps added plus steps removed, between the old plan and these.
    fn distance(&mut self, steps: impl Iterator<Item = OpId>) -> u32 {
        self.missing.clone_from(&self.old);
        steps.fold(self.total, |distance, op| match self.missing.get_mut(op.index()) {
            Some(missing @ 1..) => {
                *missing -= 1;
                distance - 1
            }
            _ => distance + 1,
        })
    }
}

/// The repair may take one part in this many of the memory; the rest is for the search beside it.
const MEMORY_SHARE: usize = 4;

pub(super) struct Memory<'a> {
    held: Held<'a>,
    share: usize,
    /// The most bytes that the estimate has taken, which stay allocated.
    pub estimate: usize,
    pub frontier: usize,
}

impl<'a> Memory<'a> {
    pub fn new(meter: &'a Meter) -> Self {
        Self { held: meter.hold(), share: meter.room() / MEMORY_SHARE, estimate: 0, frontier: 0 }
    }
}

pub(super) struct Context<'a> {
    pub problem: &'a Instance,
    pub meter: &'a Meter,
    pub plan: &'a mut Fitted,
    pub achievers: &'a mut Achievers,
    pub tally: &'a mut Tally,
    pub memory: Memory<'a>,
    pub history: &'a mut History,
}

impl Context<'_> {
    pub fn achievers(&mut self, lit: Lit) -> &[OpId] {
        self.achievers.of(self.problem, &mut self.plan.catalog, lit, self.meter)
    }

    pub fn cost(&self, op: OpId) -> f64 {
        let (action, args) = self.plan.catalog.step(op);
        self.problem.cost(action, args)
    }

    pub fn is_old(&self, op: OpId) -> bool {
        self.tally.old.get(op.index()).is_some_and(|&count| count > 0)
    }

    /// Whether the old plan holds this step more often than the present one uses it.
    pub fn is_missing(&self, op: OpId) -> bool {
        self.tally.missing.get(op.index()).is_some_and(|&missing| missing > 0)
    }

    /// Surveys the plan, and gives the distance of its serving steps from the old plan.
    pub async fn settle(&mut self) -> u32 {
        let old = &self.tally.old;
        self.plan
            .settle(|op| old.get(op.index()).is_some_and(|&count| count > 0), self.meter)
            .await;
        let steps = self.plan.steps.iter().zip(&self.plan.survey.serves);
        self.tally.distance(steps.filter(|(_, serves)| **serves).map(|(&op, _)| op))
    }

    /// Reports the repair's memory, and says whether it is within its share.
    pub fn has_room(&mut self) -> bool {
        let Memory { held, estimate, frontier, share } = &mut self.memory;
        let tables = self.plan.bytes() + self.achievers.bytes() + self.history.bytes();
        held.set(tables + *estimate + *frontier);
        tables + *estimate + *frontier < *share
    }

    pub fn focus_on(&mut self, op: OpId) {
        self.achievers.focus_on(self.plan.catalog.step(op).1);
    }
}
