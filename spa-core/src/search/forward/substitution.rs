//! Action elimination (Nakhost and Müller 2010), with substitution: leave a step out, let each step
//! that then cannot run give way to one that serves the same purpose, and keep the result if it is
//! a better plan. That turns a detour into the direct way.

use super::prices::Prices;
use crate::collections::Lists;
use crate::meter::{Meter, each};
use crate::task::{FactId, Task, TaskOp, bits};

struct Elimination<'a> {
    task: &'a Task<'a>,
    goals: &'a [FactId],
    /// For each step from the last to the first, its adds that later steps or goals rely on.
    purposes: Lists<FactId>,
    /// For each step from the last to the first, a goal that no later step adds.
    last_chances: Vec<Option<FactId>>,
    state: Vec<u64>,
    trial: Vec<TaskOp>,
}

/// Improves a plan until nothing helps. `steps` is a plan at every pause.
pub(super) async fn shorten(
    task: &Task<'_>,
    prices: &Prices<'_>,
    steps: &mut Vec<TaskOp>,
    meter: &Meter,
) {
    shorten_for(task, &task.goals, |steps| prices.price(steps), steps, meter).await;
}

/// The same for steps that reach `goals`, at any price.
pub(super) async fn shorten_for<P: PartialOrd>(
    task: &Task<'_>,
    goals: &[FactId],
    mut price_of: impl FnMut(&[TaskOp]) -> P,
    steps: &mut Vec<TaskOp>,
    meter: &Meter,
) {
    let (purposes, last_chances, trial) = Default::default();
    let mut search =
        Elimination { task, goals, purposes, last_chances, state: task.row([]), trial };
    search.study(steps, meter).await;
    let (mut price, mut is_better) = (price_of(steps), true);
    while std::mem::take(&mut is_better) {
        let (mut before, mut at) = (task.initial.clone(), 0);
        while at < steps.len() {
            // Of equal steps in a row, one stands for all.
            let is_repeat = at > 0 && steps[at - 1] == steps[at];
            if !is_repeat && search.leave_out(&steps[at..], &before, meter).await {
                search.trial.splice(..0, steps[..at].iter().copied());
                meter.tick(3 * steps.len()).await;
                let offer = price_of(&search.trial);
                if offer < price {
                    std::mem::swap(steps, &mut search.trial);
                    (price, is_better) = (offer, true);
                    search.study(steps, meter).await;
                    continue;
                }
            }
            task.run(steps[at], &mut before);
            at += 1;
        }
    }
}

impl Elimination<'_> {
    async fn study(&mut self, steps: &[TaskOp], meter: &Meter) {
        let task = self.task;
        let mut needed = task.row(self.goals.iter().copied());
        let mut goals = needed.clone();
        self.purposes = Lists::default();
        self.last_chances.clear();
        each(meter, steps.len(), |back| {
            let (step, mut last_chance) = (steps[steps.len() - 1 - back], None);
            for &add in task.adds(step) {
                if bits::has(&needed, add) {
                    self.purposes.push(add);
                }
                last_chance = last_chance.or(bits::has(&goals, add).then_some(add));
                bits::remove(&mut needed, add);
                bits::remove(&mut goals, add);
            }
            task.needs(step).iter().for_each(|&need| bits::insert(&mut needed, need));
            self.purposes.close();
            self.last_chances.push(last_chance);
            12
        })
        .await;
    }

    /// Runs `rest` from `before` without its first step, into `trial`. Says whether the goals hold.
    async fn leave_out(&mut self, rest: &[TaskOp], before: &[u64], meter: &Meter) -> bool {
        let task = self.task;
        self.state.copy_from_slice(before);
        self.trial.clear();
        meter.charge(10 + before.len() / 4);
        for (back, &step) in rest.iter().rev().enumerate().rev() {
            let is_first = back + 1 == rest.len();
            let taken = if is_first {
                None
            } else if task.can_run(step, &self.state) {
                Some(step)
            } else {
                self.substitute(&self.purposes[back], meter).await
            };
            meter.tick(5 + task.numeric_work(step)).await;
            if let Some(step) = taken {
                task.run(step, &mut self.state);
                self.trial.push(step);
            } else if self.last_chances[back].is_some_and(|goal| !bits::has(&self.state, goal)) {
                return false;
            }
        }
        bits::has_all(&self.state, self.goals)
    }

    /// The cheapest step that can run and achieves what is missing of `purpose`.
    async fn substitute(&self, purpose: &[FactId], meter: &Meter) -> Option<TaskOp> {
        let (task, state) = (self.task, &self.state);
        let is_fact = |fact| !task.is_inferred(fact);
        let missing = || purpose.iter().filter(|&&fact| !bits::has(state, fact) && is_fact(fact));
        let &rarest = missing().min_by_key(|&&fact| task.achievers(fact).len())?;
        let rank = |step| {
            missing()
                .all(|fact| task.adds(step).contains(fact))
                .then(|| task.cost(task.step_of(step).unwrap_or(step)))
        };
        task.best_achiever(rarest, state, rank, meter).await
    }
}
