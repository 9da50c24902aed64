//! What makes one plan better than another: its cost, and its distance from the old plan (Fox,
//! Gerevini, Long and Serina 2006), which is the steps added plus the steps dropped.

use super::Stability;
use crate::meter::{Meter, each};
use crate::model::{Call, Instance};

/// The stability that stands for any greater one in sums, so that costs still show in them.
const HEAVIEST: f64 = 1e6;
/// The part of its cost that an old step keeps at least, so that no search takes it idly.
const FLOOR: f64 = 1e-4;

/// The default is that of a plan from scratch: cost alone.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Objective {
    stability: f64,
    /// The mean cost of an old step.
    mean_cost: f64,
}

/// Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Price([f64; 3]);

impl Objective {
    pub async fn new(
        problem: &Instance,
        old: &[Call],
        stability: Stability,
        meter: &Meter,
    ) -> Self {
        let (mut sum, mut count) = (0.0, 0.0);
        each(meter, old.len(), |at| {
            let Call { action, args } = &old[at];
            let entries = &problem.schema().action(*action).cost_entries;
            if entries.iter().all(|entry| problem.holds(&entry.bind(args))) {
                (sum, count) = (sum + problem.cost(*action, args), count + 1.0);
            }
            2 + 25 * entries.len()
        })
        .await;
        let stability = if old.is_empty() { 0.0 } else { stability.0 };
        Self { stability, mean_cost: if sum > 0.0 { sum / count } else { 1.0 } }
    }

    /// Whether the best plan is a cheapest one.
    pub fn is_cost(self) -> bool {
        self.stability == 0.0
    }

    /// The price of a plan whose steps have these costs. Of two that are as good, the closer is
    /// better, and then the shorter.
    pub fn price(self, costs: impl ExactSizeIterator<Item = f64>, distance: usize) -> Price {
        let (len, cost, distance) = (costs.len() as f64, sum(costs), distance as f64);
        let changes = self.stability * self.mean_cost * distance;
        if self.stability > HEAVIEST * HEAVIEST {
            return Price([distance, cost, len]);
        }
        Price([cost + changes, distance, len])
    }

    /// The objective as a change of step costs, so that a search for the cheapest plan can serve
    /// it: an old step is cheaper, once and never below 0, and any other dearer by as much.
    #[inline]
    pub fn step_cost(self, cost: f64, is_old: bool) -> f64 {
        let change = self.stability.min(HEAVIEST) * self.mean_cost;
        if is_old { (cost - change).max(FLOOR * cost.max(FLOOR * change)) } else { cost + change }
    }
}

/// A sum with its rounding errors carried along, so that the order does not matter (Neumaier 1974).
pub(super) fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (mut sum, mut lost) = (0.0, 0.0);
    for term in terms {
        lost += (term.max(sum) - (sum + term)) + term.min(sum);
        sum += term;
    }
    sum + lost
}

pub(super) fn sorted<T: Ord>(steps: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut steps: Vec<T> = steps.into_iter().collect();
    steps.sort_unstable();
    steps
}

/// The items of `a` that are left when each item of `b` has taken away one equal. Both are sorted.
pub(super) fn difference<'a, T: Ord>(a: &'a [T], b: &'a [T]) -> impl Iterator<Item = &'a T> {
    let mut others = b.iter().peekable();
    a.iter().filter(move |&item| {
        while others.next_if(|&other| other < item).is_some() {}
        others.next_if_eq(&item).is_none()
    })
}

/// The steps added plus the steps dropped. Both lists are sorted.
pub(super) fn distance<T: Ord>(old: &[T], new: &[T]) -> usize {
    2 * difference(new, old).count() + old.len() - new.len()
}
