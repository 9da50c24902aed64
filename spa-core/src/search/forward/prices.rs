//! The objective, for the operators of one task.

use crate::Error;
use crate::meter::{Account, Meter, each, filled};
use crate::search::objective::{Objective, Price, difference, distance, sorted};
use crate::task::{Task, TaskOp};

/// The weight that a step of mean cost has on top of the 1 that every step has. More follows costs
/// more closely, and leaves longer plateaus of cheap steps.
const MEAN_WEIGHT: f64 = 8.0;
/// Keeps a freak cost from hiding all the others.
const MOST_WEIGHT: f64 = 4096.0;
/// How many times heavier a step is in a relaxed plan when the old plan does not have it.
const NEW_STEP_FACTOR: u32 = 3;

pub(super) struct Prices<'a> {
    task: &'a Task<'a>,
    _account: Account<'a>,
    pub objective: Objective,
    pub old: Vec<TaskOp>,
    sorted_old: Vec<TaskOp>,
}

impl<'a> Prices<'a> {
    pub fn new(
        task: &'a Task<'a>,
        old: Vec<TaskOp>,
        objective: Objective,
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let _account = Account::of(meter, 8 * old.len())?;
        meter.charge(4 * old.len());
        Ok(Self { task, _account, objective, sorted_old: sorted(old.iter().copied()), old })
    }

    /// For a plan from scratch.
    pub fn of_cost(task: &'a Task<'a>, meter: &'a Meter) -> Self {
        let (objective, old, sorted_old) = Default::default();
        Self { task, _account: Account::new(meter), objective, old, sorted_old }
    }

    /// For each operator, a whole number that stands for it in relaxed plans.
    pub async fn weights(&self, meter: &Meter) -> Vec<u32> {
        let task = self.task;
        let cost =
            |op| task.cost(TaskOp::new(op)) + task.extra_cost(TaskOp::new(op), &task.initial);
        self.weights_by(cost, meter).await
    }

    /// The same, for other costs.
    pub async fn weights_by(&self, cost: impl Fn(usize) -> f64, meter: &Meter) -> Vec<u32> {
        let (task, mut total, mut is_uniform) = (self.task, 0.0, true);
        each(meter, task.step_count(), |op| {
            total += cost(op);
            is_uniform &= cost(op) == cost(0);
            1
        })
        .await;
        let factor = if self.old.is_empty() { 1 } else { NEW_STEP_FACTOR };
        let mut weights = filled(meter, task.op_count(), factor).await;
        self.old.iter().for_each(|op| weights[op.index()] = 1);
        each(meter, if is_uniform { 0 } else { task.step_count() }, |op| {
            let share = cost(op) / total * task.step_count() as f64;
            weights[op] *= (1.5 + (MEAN_WEIGHT * share).min(MOST_WEIGHT)) as u32;
            2
        })
        .await;
        weights
    }

    pub fn price(&self, steps: &[TaskOp]) -> Price {
        let mut extra = self.task.extra_costs(&self.task.initial, steps);
        let costs = steps.iter().map(|&step| self.task.cost(step) + std::mem::take(&mut extra));
        self.objective.price(costs, self.distance(steps))
    }

    /// A step's [cost under the objective](Objective::step_cost), however often it is taken.
    #[inline]
    pub fn step_cost(&self, step: TaskOp) -> f64 {
        let is_old = self.sorted_old.binary_search(&step).is_ok();
        self.objective.step_cost(self.task.cost(step), is_old)
    }

    pub fn distance(&self, steps: &[TaskOp]) -> usize {
        match &*self.sorted_old {
            [] => 0,
            old => distance(old, &sorted(steps.iter().copied())),
        }
    }

    /// The old steps that `taken` leaves over, sorted.
    pub fn spare<'s>(&self, taken: impl IntoIterator<Item = &'s TaskOp>) -> Vec<TaskOp> {
        if self.objective.is_cost() {
            return Vec::new();
        }
        difference(&self.sorted_old, &sorted(taken.into_iter().copied())).copied().collect()
    }
}
