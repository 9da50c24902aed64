//! The tally measures how much a plan differs from the old one.

use crate::analysis::{Catalog, OpId};
use crate::fit::Fitted;
use crate::model::Instance;

/// An added step is one change, unless it costs more than this percentage of the mean old step: then
/// it is as many changes as it is times dearer. Less follows costs more closely, and changes more.
const ORDINARY_COST: u32 = 150;
/// The most changes that one step counts for, which keeps sums within an estimate's range.
const MOST_CHANGES: f64 = 16.0;

#[derive(Debug, Default)]
pub(super) struct Tally {
    /// How often the old plan holds each step. Its steps were entered first, and have the lowest ids.
    old: Vec<u32>,
    /// How many of those the plan that was last measured lacks.
    missing: Vec<u32>,
    total: u32,
    /// The dearest cost that counts as one change. `None` if no step can cost more.
    ordinary_cost: Option<f64>,
    /// For each step, the changes that adding it counts for.
    weights: Vec<u8>,
}

fn cost(problem: &Instance, catalog: &Catalog, op: OpId) -> f64 {
    let (action, args) = catalog.step(op);
    problem.cost(action, args)
}

impl Tally {
    pub fn reset(&mut self, problem: &Instance, plan: &Fitted) {
        self.old.clear();
        self.old.resize(plan.catalog.op_count(), 0);
        plan.old.iter().for_each(|op| self.old[op.index()] += 1);
        self.total = plan.old.len() as u32;
        self.weights.clear();
        let actions = &problem.schema().actions;
        let costs = plan.old.iter().map(|&op| cost(problem, &plan.catalog, op));
        let costs = costs.filter(|&cost| cost > 0.0);
        let (sum, count) = costs.fold((0.0, 0.0), |(sum, count), cost| (sum + cost, count + 1.0));
        let fixed = actions.iter().map(|action| action.fixed_cost).filter(|&cost| cost > 0.0);
        let typical = if sum > 0.0 { Some(sum / count) } else { fixed.min_by(f64::total_cmp) };
        self.ordinary_cost =
            typical.map(|cost| cost * f64::from(ORDINARY_COST) / 100.0).filter(|&most| {
                actions
                    .iter()
                    .any(|action| action.fixed_cost > most || !action.cost_entries.is_empty())
            });
    }

    /// Weighs the steps that the catalog has gained.
    pub fn weigh(&mut self, problem: &Instance, catalog: &Catalog) {
        if let Some(ordinary) = self.ordinary_cost {
            let costs = (self.weights.len()..catalog.op_count())
                .map(|op| cost(problem, catalog, OpId::new(op)));
            self.weights
                .extend(costs.map(|cost| (cost / ordinary + 0.5).clamp(1.0, MOST_CHANGES) as u8));
        }
    }

    pub fn weight(&self, op: OpId) -> u8 {
        self.weights.get(op.index()).map_or(1, |&weight| weight)
    }

    pub fn is_old(&self, op: OpId) -> bool {
        self.old.get(op.index()).is_some_and(|&count| count > 0)
    }

    /// Whether the old plan holds this step more often than the plan that was last measured.
    pub fn is_missing(&self, op: OpId) -> bool {
        self.missing.get(op.index()).is_some_and(|&missing| missing > 0)
    }

    /// The changes between the old plan and these steps: those removed, and those added.
    pub fn distance(&mut self, steps: impl Iterator<Item = OpId>) -> u32 {
        self.missing.clone_from(&self.old);
        steps.fold(self.total, |distance, op| match self.missing.get_mut(op.index()) {
            Some(missing @ 1..) => {
                *missing -= 1;
                distance - 1
            }
            _ => distance + u32::from(self.weight(op)),
        })
    }
}
