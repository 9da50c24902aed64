//! What makes one plan better than another: its cost, and its distance from the old plan (Fox,
//! Gerevini, Long and Serina 2006), which is the steps added plus the steps dropped.

use super::Stability;
use crate::meter::{Meter, each};
use crate::model::{Call, Instance, check};

/// The stability that stands for any greater one in sums, so that costs still show in them.
const HEAVIEST: f64 = 1e6;
/// The part of its cost that an old step keeps at least, so that no search takes it idly.
const FLOOR: f64 = 1e-4;
/// The work of sorting and pricing, for each step of two plans.
const PRICING_WORK: usize = 10;
const SCHEDULING_WORK: usize = 200;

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
            let entries = problem.schema().action(*action).cost_terms();
            if entries.clone().all(|entry| !problem.value(&entry.bind(args)).is_nan()) {
                (sum, count) = (sum + problem.cost(*action, args), count + 1.0);
            }
            2 + 25 * entries.count()
        })
        .await;
        if let Some(metric) = timed_metric(problem, old, sum, meter) {
            (sum, count) = (metric, old.len() as f64);
        }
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
        let len = costs.len() as f64;
        self.rank(sum(costs), distance, len)
    }

    /// The price of a plan with this cost, or with durations this metric. `effort` breaks ties.
    pub fn rank(self, cost: f64, distance: usize, effort: f64) -> Price {
        let distance = distance as f64;
        if self.stability > HEAVIEST * HEAVIEST {
            return Price([distance, cost, effort]);
        }
        Price([cost + self.stability * self.mean_cost * distance, distance, effort])
    }

    /// The price of `plan` as a repair of `old`.
    pub fn price_of(self, problem: &Instance, plan: &[Call], old: &[Call], meter: &Meter) -> Price {
        meter.charge(PRICING_WORK * (old.len() + plan.len()));
        let (total, distance) = (cost(problem, plan), distance(&sorted(old), &sorted(plan)));
        match timed_metric(problem, plan, total, meter) {
            Some(metric) => self.rank(metric, distance, total),
            None => self.rank(total, distance, plan.len() as f64),
        }
    }

    /// The price of adding or dropping one step, beyond its cost.
    #[inline]
    pub fn change(self) -> f64 {
        self.stability.min(HEAVIEST) * self.mean_cost
    }

    /// The objective as a change of step costs, so that a search for the cheapest plan can serve
    /// it: an old step is cheaper, once and never below 0, and any other dearer by as much.
    #[inline]
    pub fn step_cost(self, cost: f64, is_old: bool) -> f64 {
        let change = self.change();
        if is_old { (cost - change).max(FLOOR * cost.max(FLOOR * change)) } else { cost + change }
    }
}

/// What stands for the cost of durative steps, if the aim depends on their makespan.
fn timed_metric(problem: &Instance, plan: &[Call], cost: f64, meter: &Meter) -> Option<f64> {
    let (weight, costs_count) = problem.time_weight()?;
    meter.charge(SCHEDULING_WORK * plan.len());
    let (spans, makespan) = problem.schedule(plan, 0.0);
    let tolls = cost - weight * sum(spans.iter().map(|it| it.duration));
    Some(weight * makespan + if costs_count { tolls.max(0.0) } else { 0.0 })
}

/// What a plan costs. If it does not hold, each step counts as it would in the initial state.
pub(super) fn cost(problem: &Instance, plan: &[Call]) -> f64 {
    if problem.is_numeric()
        && let Ok(cost) = check(problem, plan)
    {
        return cost;
    }
    sum(plan.iter().map(|step| problem.cost(step.action, &step.args)))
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

pub(crate) fn sorted<T: Ord>(steps: impl IntoIterator<Item = T>) -> Vec<T> {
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
pub(crate) fn distance<T: Ord>(old: &[T], new: &[T]) -> usize {
    2 * difference(new, old).count() + old.len() - new.len()
}
