//! What makes one plan better than another: its cost, and its distance from the old plan.

use crate::Error;
use crate::meter::{Account, Meter, each, filled};
use crate::task::{Task, TaskOp};

/// The weight that a step of mean cost has on top of the 1 that every step has. More follows costs
/// more closely, and leaves longer plateaus of cheap steps.
const MEAN_WEIGHT: f64 = 8.0;
/// Keeps a freak cost from hiding all the others.
const MOST_WEIGHT: f64 = 4096.0;
/// How many times heavier a step is when the old plan does not have it.
const STRANGER: u32 = 3;
/// What one step added or removed counts for, in steps of mean cost.
const CHANGE: f64 = 2.0;

pub(super) struct Taste<'a> {
    task: &'a Task<'a>,
    _account: Account<'a>,
    pub old: Vec<TaskOp>,
    /// For each step, how often the old plan has it. Empty if there is no old plan.
    spare: Vec<i32>,
    mean_cost: f64,
    is_uniform: bool,
}

impl<'a> Taste<'a> {
    pub async fn new(
        task: &'a Task<'a>,
        old: Vec<TaskOp>,
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let (mut total, mut is_uniform) = (0.0, true);
        each(meter, task.op_count(), |step| {
            total += task.cost(TaskOp::new(step));
            is_uniform &= task.cost(TaskOp::new(step)) == task.cost(TaskOp(0));
            1
        })
        .await;
        let counted = if old.is_empty() { 0 } else { task.op_count() };
        let _account = Account::of(meter, 4 * (counted + old.len()))?;
        let mut spare = filled(meter, counted, 0).await;
        old.iter().for_each(|step| spare[step.index()] += 1);
        let mean_cost = if total > 0.0 { total / task.op_count() as f64 } else { 1.0 };
        Ok(Self { task, _account, old, spare, mean_cost, is_uniform })
    }

    /// For each step, a whole number that stands for it in relaxed plans.
    pub async fn weights(&self, meter: &Meter) -> Vec<u32> {
        if self.is_uniform && self.old.is_empty() {
            return filled(meter, self.task.op_count(), 1).await;
        }
        let mut weights = Vec::with_capacity(self.task.op_count());
        each(meter, self.task.op_count(), |step| {
            let share = self.task.cost(TaskOp::new(step)) / self.mean_cost;
            let extra = if self.is_uniform { 0.0 } else { (MEAN_WEIGHT * share).min(MOST_WEIGHT) };
            let is_stranger = self.spare.get(step) == Some(&0);
            weights.push((1.5 + extra) as u32 * if is_stranger { STRANGER } else { 1 });
            2
        })
        .await;
        weights
    }

    /// Whether a step costs more than the mean, so that two others may well be cheaper.
    pub fn is_dear(&self, step: TaskOp) -> bool {
        !self.is_uniform && self.task.cost(step) > self.mean_cost
    }

    /// Lower is better. Of two plans with one price, the shorter is better.
    pub fn price(&mut self, steps: &[TaskOp]) -> (f64, usize) {
        let mut change = 0;
        if !self.old.is_empty() {
            for step in steps {
                self.spare[step.index()] -= 1;
                change += if self.spare[step.index()] < 0 { 1 } else { -1 };
            }
            steps.iter().for_each(|step| self.spare[step.index()] += 1);
        }
        (cost(self.task, steps) + CHANGE * self.mean_cost * f64::from(change), steps.len())
    }
}

/// The sum of the steps' costs, with rounding errors carried along so that order does not matter.
pub(super) fn cost(task: &Task, steps: &[TaskOp]) -> f64 {
    let (mut sum, mut lost) = (0.0, 0.0);
    for cost in steps.iter().map(|&step| task.cost(step)) {
        lost += (cost.max(sum) - (sum + cost)) + cost.min(sum);
        sum += cost;
    }
    sum + lost
}
