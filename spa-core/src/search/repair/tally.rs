//! The tally measures how much a plan differs from the old one.
//!
//! A step that is added or removed weighs one [`STEP`]. An added step that costs more than the mean
//! old step weighs more, so that a repair respects the author's preferences.

use super::estimate::STEP;
use crate::analysis::{Catalog, OpId};
use crate::fit::Fitted;
use crate::model::Instance;

/// The most that one step weighs, which keeps sums within an estimate's range.
const HEAVIEST: u8 = 24 * STEP;

#[derive(Debug, Default)]
pub(super) struct Tally {
    /// How often the old plan holds each step. Its steps were entered first, and have the lowest ids.
    old: Vec<u32>,
    /// How many of those the plan that was last measured lacks.
    missing: Vec<u32>,
    total: u32,
    /// The mean cost of the old steps that are not free. `None` if no step can cost more.
    mean_cost: Option<f64>,
    /// For each step, what adding it weighs.
    weights: Vec<u8>,
}

/// In proportion up to four times the mean cost. From there one step more for each factor of √2, so
/// that dear steps still differ from each other.
fn weight_of(ratio: f64) -> u8 {
    if ratio < 4.0 {
        return ((ratio * f64::from(STEP) + 0.5) as u8).max(STEP);
    }
    (((ratio * ratio) as u64).ilog2() as u8 * STEP).min(HEAVIEST)
}

impl Tally {
    pub fn reset(&mut self, problem: &Instance, plan: &Fitted) {
        self.old.clear();
        self.old.resize(plan.catalog.op_count(), 0);
        plan.old.iter().for_each(|op| self.old[op.index()] += 1);
        self.total = plan.old.len() as u32 * u32::from(STEP);
        self.weights.clear();
        let actions = &problem.schema().actions;
        let costs = plan.old.iter().map(|&op| plan.catalog.cost(problem, op));
        let costs = costs.filter(|&cost| cost > 0.0);
        let (sum, count) = costs.fold((0.0, 0.0), |(sum, count), cost| (sum + cost, count + 1.0));
        let fixed = actions.iter().map(|action| action.fixed_cost).filter(|&cost| cost > 0.0);
        let typical = if sum > 0.0 { Some(sum / count) } else { fixed.min_by(f64::total_cmp) };
        self.mean_cost = typical.filter(|&most| {
            actions.iter().any(|action| action.fixed_cost > most || !action.cost_entries.is_empty())
        });
    }

    /// Weighs the steps that the catalog has gained.
    pub fn weigh(&mut self, problem: &Instance, catalog: &Catalog) {
        if let Some(mean) = self.mean_cost {
            let costs = (self.weights.len()..catalog.op_count())
                .map(|op| catalog.cost(problem, OpId::new(op)));
            self.weights.extend(costs.map(|cost| weight_of(cost / mean)));
        }
    }

    pub fn weight(&self, op: OpId) -> u8 {
        self.weights.get(op.index()).map_or(STEP, |&weight| weight)
    }

    pub fn is_old(&self, op: OpId) -> bool {
        self.old.get(op.index()).is_some_and(|&count| count > 0)
    }

    /// Whether the old plan holds this step more often than the plan that was last measured.
    pub fn is_missing(&self, op: OpId) -> bool {
        self.missing.get(op.index()).is_some_and(|&missing| missing > 0)
    }

    /// The weight of the changes between the old plan and these steps: those removed, and those added.
    pub fn distance(&mut self, steps: impl Iterator<Item = OpId>) -> u32 {
        self.missing.clone_from(&self.old);
        steps.fold(self.total, |distance, op| match self.missing.get_mut(op.index()) {
            Some(missing @ 1..) => {
                *missing -= 1;
                distance - u32::from(STEP)
            }
            _ => distance + u32::from(self.weight(op)),
        })
    }
}
