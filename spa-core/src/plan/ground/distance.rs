//! The distance of a plan's serving steps from the old plan (Fox, Gerevini, Long and Serina 2006).
//!
//! A step that is added or removed weighs one [`STEP`]. An added step that costs more than the mean
//! old step weighs more, so that a repair respects the author's preferences.

use crate::model::Instance;
use crate::operators::{OpId, Operators};

/// The weight of an ordinary step. All prices in a repair are relative to it.
pub(crate) const STEP: u8 = 2;
/// The most that one step weighs, which keeps sums within an estimate's range.
const HEAVIEST: u8 = 24 * STEP;

#[derive(Debug, Default)]
pub(crate) struct Distance {
    /// For each operator, how often the old plan holds it, and how often it serves in the new one.
    counts: Vec<[u32; 2]>,
    total: u32,
    /// The mean cost of the old steps that are not free. `None` if no step can cost more.
    mean_cost: Option<f64>,
}

/// In proportion up to four times the mean cost. From there one step more for each factor of √2, so
/// that dear steps still differ from each other.
fn weight_of(ratio: f64) -> u8 {
    if ratio < 4.0 {
        return ((ratio * f64::from(STEP) + 0.5) as u8).max(STEP);
    }
    (((ratio * ratio) as u64).ilog2() as u8 * STEP).min(HEAVIEST)
}

impl Distance {
    /// Starts from a plan in which no step serves.
    pub(super) fn reset(&mut self, problem: &Instance, operators: &Operators, old: &[OpId]) {
        self.counts.clear();
        self.counts.resize(operators.len(), [0; 2]);
        old.iter().for_each(|op| self.counts[op.index()][0] += 1);
        self.total = old.len() as u32 * u32::from(STEP);
        let actions = &problem.schema().actions;
        let costs = old.iter().map(|&op| operators.cost(op));
        let costs = costs.filter(|&cost| cost > 0.0);
        let (sum, count) = costs.fold((0.0, 0.0), |(sum, count), cost| (sum + cost, count + 1.0));
        let fixed = actions.iter().map(|action| action.fixed_cost).filter(|&cost| cost > 0.0);
        let typical = if sum > 0.0 { Some(sum / count) } else { fixed.min_by(f64::total_cmp) };
        self.mean_cost = typical.filter(|&most| {
            actions.iter().any(|action| {
                action.fixed_cost > most
                    || action.variable_cost.is_some()
                    || !action.cost_entries.is_empty()
            })
        });
    }

    /// Counts a step that begins to serve, or ceases to.
    #[inline]
    pub(super) fn count(&mut self, op: OpId, weight: u8, serves: bool) {
        if self.counts.len() <= op.index() {
            self.counts.resize(op.index() + 64, [0; 2]);
        }
        let [old, serving] = &mut self.counts[op.index()];
        *serving -= u32::from(!serves);
        let change = if *serving < *old { -i32::from(STEP) } else { i32::from(weight) };
        *serving += u32::from(serves);
        self.total = self.total.wrapping_add_signed(if serves { change } else { -change });
    }

    pub fn total(&self) -> u32 {
        self.total
    }

    /// What adding a step of this cost weighs.
    #[inline]
    pub fn weight(&self, cost: f64) -> u8 {
        self.mean_cost.map_or(STEP, |mean| weight_of(cost / mean))
    }

    #[inline]
    pub fn is_old(&self, op: OpId) -> bool {
        self.counts.get(op.index()).is_some_and(|&[old, _]| old > 0)
    }

    /// Whether the old plan holds this step more often than the new one.
    #[inline]
    pub fn is_missing(&self, op: OpId) -> bool {
        self.counts.get(op.index()).is_some_and(|[old, serving]| serving < old)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.counts)
    }
}
