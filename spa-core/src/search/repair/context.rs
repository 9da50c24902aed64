//! The context is the plan that a repair is looking at, with the tables around it.

use super::history::History;
use super::progress::Outlook;
use super::tally::Tally;
use crate::analysis::{Achievers, Lit, OpId, Scope};
use crate::fit::{Fitted, Role};
use crate::meter::{Held, Meter, with_outgrown};
use crate::model::Instance;
use crate::search::Priority;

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
    pub priority: Priority,
    pub outlook: &'a Outlook,
    pub meter: &'a Meter,
    pub plan: &'a mut Fitted,
    pub achievers: &'a mut Achievers,
    pub tally: &'a mut Tally,
    pub memory: Memory<'a>,
    pub history: &'a mut History,
}

impl Context<'_> {
    pub fn achievers(&mut self, lit: Lit, scope: Scope) -> &[OpId] {
        let achievers =
            self.achievers.of(self.problem, &mut self.plan.catalog, (lit, scope), self.meter);
        self.tally.weigh(self.problem, &self.plan.catalog);
        achievers
    }

    /// Surveys the plan, and gives the distance of its serving steps from the old plan.
    pub async fn settle(&mut self) -> u32 {
        self.plan.settle(|op| self.tally.is_old(op), self.meter).await;
        let steps = self.plan.steps.iter().zip(&self.plan.survey.roles);
        self.tally.distance(steps.filter(|(_, role)| **role == Role::Serving).map(|(&op, _)| op))
    }

    /// Reports the repair's memory, and says whether it is within its share and the limit.
    pub fn has_room(&mut self) -> bool {
        let Memory { held, estimate, frontier, share } = &mut self.memory;
        let tables = self.plan.bytes() + self.achievers.bytes() + self.history.bytes();
        let bytes = with_outgrown(tables + *estimate) + *frontier;
        // To pass the limit would end the search beside the repair too.
        bytes < *share && held.try_set(bytes)
    }

    pub fn meet(&mut self, op: OpId) {
        self.achievers.meet(&self.plan.catalog, op);
    }
}
