//! The best plan under the objective, or the closest one, as a search for the cheapest plan of a
//! reduction.
//!
//! An old step is cheap only as often as the old plan has it, which takes a counter in the state.
//! Counters multiply the states, so the best plan is sought without them at first, and a step gets
//! one only when a plan has overused it.

use super::astar::{Bound, Cheaper, cheaper_than};
use crate::meter::{Account, Meter, each};
use crate::search::objective::{Objective, difference, sorted, sum};
use crate::task::{Draft, FactId, Task, TaskOp, contract};
use crate::{Error, Limit};

/// Sums of changed costs are rounded in any order. A plan must win by more than this part.
const ROUNDING: f64 = 1e-12;
/// The work that contracting a task may take, in estimates.
const CONTRACTION: u64 = 100;

/// A part of a task, to be solved under an objective.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub task: &'a Task<'a>,
    /// For each operator, whether it is in the part. `None` takes all.
    pub ops: Option<&'a [bool]>,
    pub start: &'a [u64],
    pub goals: &'a [FactId],
    pub objective: Objective,
    /// The old steps that are still cheap, sorted.
    pub spare: &'a [TaskOp],
}

impl<'a> Part<'a> {
    pub fn whole(task: &'a Task<'a>, objective: Objective, spare: &'a [TaskOp]) -> Self {
        Self { task, ops: None, start: &task.initial, goals: &task.goals, objective, spare }
    }

    /// What another plan must cost less than, to beat `steps`.
    pub fn bound(&self, steps: &[TaskOp]) -> f64 {
        let (extra, steps) =
            (self.task.extra_costs(self.start, steps), sorted(steps.iter().copied()));
        let new: Vec<TaskOp> = difference(&steps, self.spare).copied().collect();
        let cost = |op: TaskOp, is_old| self.objective.step_cost(self.task.cost(op), is_old);
        let old = difference(&steps, &new).map(|&op| cost(op, true));
        let total = sum(old.chain(new.iter().map(|&op| cost(op, false)))) + extra;
        if self.objective.is_cost() { total } else { total * (1.0 - ROUNDING) }
    }

    /// Looks for the best plan, with at most `work` for each run of A*. Each plan that beats `bound`
    /// lowers it, and is left in `best`. Says whether it is proved that nothing beats it now.
    pub async fn solve(
        &self,
        work: u64,
        (bound, best): (&Bound, &mut Option<Vec<TaskOp>>),
        meter: &Meter,
    ) -> Result<bool, Error> {
        let (task, mut counted) = (self.task, Vec::new());
        loop {
            let mut draft = Draft::new(task, self.start, self.goals);
            let room = Account::of(meter, 24 * task.op_count() + 4 * task.size())?;
            each(meter, task.step_count(), |op| {
                if self.ops.is_some_and(|ops| !ops[op]) {
                    return 1;
                }
                let op = TaskOp::new(op);
                let costs = [true, false].map(|old| self.objective.step_cost(task.cost(op), old));
                let uses = count(self.spare, op);
                if uses > 0 && counted.contains(&op) {
                    return 30 * add_counted(&mut draft, task, (op, uses), costs, &[]).len();
                }
                draft.add(task.parts(op), [&[]; 3], costs[usize::from(uses == 0)], &[op])
            })
            .await;
            drop(room);
            let steps = match solve_draft(draft, work, bound, meter).await {
                Ok(Some(steps)) => steps,
                Ok(None) => return Ok(true),
                Err(Error::LimitReached(Limit::Work)) => return Ok(false),
                Err(error) => return Err(error),
            };
            let (taken, before) = (sorted(steps.iter().copied()), counted.len());
            for &op in difference(&taken, self.spare) {
                if count(self.spare, op) > 0 && !counted.contains(&op) {
                    counted.push(op);
                }
            }
            let cost = self.bound(&steps);
            if cost < bound.get() {
                bound.lower(cost);
                *best = Some(steps);
            }
            if counted.len() == before {
                return Ok(true);
            }
        }
    }
}

/// A plan whose distance from `old`, which is sorted, is the least, if that is below `bound`.
///
/// Each new step costs 1, and each old step is counted. Once the goals hold, the plan pays 1 for
/// each old step that it has not used, in a fixed order (Saetti and Scala 2025).
pub(super) async fn closest(
    task: &Task<'_>,
    old: &[TaskOp],
    bound: &Bound,
    meter: &Meter,
) -> Cheaper {
    let mut draft = Draft::new(task, &task.initial, &[]);
    draft.is_priced = false;
    let room = Account::of(meter, 28 * task.op_count() + 4 * task.size() + 200 * old.len())?;
    let (acting, mut paid) = (draft.add_fact(true), draft.add_fact(false));
    draft.add([&task.goals, &[paid], &[acting]], [&[acting], &[], &[]], 0.0, &[]);
    each(meter, task.step_count(), |op| {
        let (op, uses) = (TaskOp::new(op), count(old, TaskOp::new(op)));
        if uses == 0 {
            return draft.add(task.parts(op), [&[acting], &[], &[]], 1.0, &[op]);
        }
        let counter = add_counted(&mut draft, task, (op, uses), [0.0, 1.0], &[acting]);
        let before = std::mem::replace(&mut paid, draft.add_fact(false));
        for (used, &level) in counter.iter().enumerate() {
            let given_up = (uses - used) as f64;
            draft.add([&[before, level], &[paid], &[before]], [&[]; 3], given_up, &[]);
        }
        40 * counter.len()
    })
    .await;
    draft.goals.push(paid);
    drop(room);
    solve_draft(draft, u64::MAX, bound, meter).await
}

fn count(sorted: &[TaskOp], op: TaskOp) -> usize {
    let rest = &sorted[sorted.partition_point(|&other| other < op)..];
    rest.iter().take_while(|&&other| other == op).count()
}

/// Adds an operator that has the first cost for so many `uses`, and the second after them. Gives
/// the facts that say it has been used 0 times, once, and so on.
fn add_counted(
    draft: &mut Draft,
    task: &Task<'_>,
    (op, uses): (TaskOp, usize),
    [cheap, dear]: [f64; 2],
    more_needs: &[FactId],
) -> Vec<FactId> {
    let counter: Vec<FactId> = (0..=uses).map(|used| draft.add_fact(used == 0)).collect();
    let needs = |level: FactId| [more_needs, &[level]].concat();
    for pair in counter.windows(2) {
        draft.add(task.parts(op), [&needs(pair[0]), &pair[1..], &pair[..1]], cheap, &[op]);
    }
    draft.add(task.parts(op), [&needs(counter[uses]), &[], &[]], dear, &[op]);
    counter
}

/// Fails with the work limit if A* takes more than `work`.
async fn solve_draft(draft: Draft<'_>, work: u64, bound: &Bound, meter: &Meter) -> Cheaper {
    let reduction = draft.finish(meter).await?;
    let task = &reduction.task;
    let contracted = match task.is_strips() {
        false => None,
        true => {
            let mut contraction = Box::pin(contract(task, bound.get(), meter));
            meter.within(CONTRACTION * task.estimate_work(), contraction.as_mut()).await
        }
    };
    let short = contracted.and_then(Result::ok).flatten();
    let search = cheaper_than(short.as_ref().map_or(task, |short| &short.task), bound, meter);
    let outcome = meter.within(work, Box::pin(search).as_mut()).await;
    let expand =
        |steps: Vec<TaskOp>| short.iter().chain([&reduction]).fold(steps, |s, r| r.expand(&s));
    Ok(outcome.unwrap_or(Err(Error::LimitReached(Limit::Work)))?.map(expand))
}
