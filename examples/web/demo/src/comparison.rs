//! Each broken plan is both repaired and planned afresh. The villager follows one result, and both count.

use serde::Serialize;
use spa::explain::Difference;
use spa::{Plan, Planner};

use crate::map::soup::{Action, Domain};

/// Sums over all the plans that have broken.
#[derive(Default, Serialize)]
struct Tally {
    work: u64,
    changes: usize,
    cost: f64,
}

#[derive(Default, Serialize)]
pub struct Comparison {
    #[serde(skip)]
    pub is_from_scratch: bool,
    plans: u32,
    repair: Tally,
    scratch: Tally,
}

impl Comparison {
    pub fn clear(&mut self) {
        *self = Self { is_from_scratch: self.is_from_scratch, ..Self::default() };
    }

    /// Counts `plan`, which has taken `work` to find, beside what the other method gives.
    pub fn add(&mut self, old: Vec<Action>, plan: &Plan<Domain>, work: u64, planner: &Planner) {
        let (other, tallies) = match self.is_from_scratch {
            true => (
                planner.adapt_actions(old.clone(), plan.problem()),
                [&mut self.scratch, &mut self.repair],
            ),
            false => (planner.plan(plan.problem()), [&mut self.repair, &mut self.scratch]),
        };
        let (Ok(other), false) = (other, old.is_empty()) else { return };
        for (tally, (plan, work)) in
            tallies.into_iter().zip([(plan, work), (&other, other.statistics().work())])
        {
            tally.work += work;
            tally.changes += Difference::from_actions(old.clone(), plan).distance();
            tally.cost += plan.cost();
        }
        self.plans += 1;
    }
}
