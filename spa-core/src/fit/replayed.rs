//! Fitting where what a step does depends on the state. No edit of a trace is local then, so the steps
//! are made a task of their own, and are run again for each question.

use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::operators::World;
use crate::task::{Task, TaskOp, Translation};

/// The steps that may be run, for each that the plan has and for a few more, in looking for those
/// that have run already and for those that it can do without.
const TRIALS: usize = 100;

/// What becomes of a step that cannot run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Blocked {
    Fails,
    IsDropped,
}

/// The steps of `old` that are still needed, if they solve the problem, and how many have run.
pub(crate) async fn fit(
    problem: &Instance,
    old: &[Call],
    meter: &Meter,
) -> (Option<Vec<Call>>, usize) {
    solution(problem, old, Blocked::Fails, meter)
        .await
        .map_or((None, 0), |(calls, executed)| (Some(calls), executed))
}

pub(super) async fn solution(
    problem: &Instance,
    old: &[Call],
    blocked: Blocked,
    meter: &Meter,
) -> Option<(Vec<Call>, usize)> {
    let world = World::of(problem, old, meter).await.ok()?;
    let translation = Translation::new(problem, &world, old, meter).await.ok()?;
    let mut steps = translation.find_ops(old, meter).await;
    let mut runner =
        Runner { task: &translation.task, left: TRIALS * (steps.len() + TRIALS), meter };
    let initial = &translation.task.initial;
    // A start that only makes the rest cheaper has not run.
    let (mut start, whole) =
        (None, runner.run(initial, &steps, Blocked::Fails).await.map_or(f64::INFINITY, |it| it.1));
    for position in (1..=steps.len()).rev() {
        if runner.left < TRIALS * TRIALS / 2 {
            break;
        } else if runner
            .run(initial, &steps[position..], Blocked::Fails)
            .await
            .is_some_and(|it| it.1 <= whole)
        {
            start = Some(position);
            break;
        }
    }
    let executed = start.unwrap_or(0);
    let (kept, mut cost) = runner.run(initial, &steps[executed..], blocked).await?;
    let (executed, mut state, mut at) =
        (if steps.len() == old.len() { executed } else { 0 }, initial.clone(), 0);
    steps = kept;
    while at < steps.len() && runner.left > 0 {
        match runner
            .run(&state, &steps[at + 1..], Blocked::IsDropped)
            .await
            .filter(|it| it.1 <= cost + 1e-9 * (1.0 + cost))
        {
            Some((rest, less)) => (_, cost) = (steps.splice(at.., rest), less),
            None => {
                cost -= runner.cost(steps[at], &state);
                runner.task.run(steps[at], &mut state);
                at += 1;
            }
        }
    }
    Some((translation.calls(&steps, meter).await, executed))
}

struct Runner<'a> {
    task: &'a Task<'a>,
    /// The steps that may still be run.
    left: usize,
    meter: &'a Meter,
}

impl Runner<'_> {
    fn cost(&self, step: TaskOp, state: &[u64]) -> f64 {
        self.task.cost(step) + self.task.extra_cost(step, state)
    }

    /// The steps that run and their cost, if they reach the goals.
    async fn run(
        &mut self,
        start: &[u64],
        steps: &[TaskOp],
        blocked: Blocked,
    ) -> Option<(Vec<TaskOp>, f64)> {
        let (task, mut state, mut taken, mut cost) = (self.task, start.to_vec(), Vec::new(), 0.0);
        for &step in steps {
            self.left = self.left.saturating_sub(1);
            self.meter.tick(8 + task.numeric_work(step)).await;
            if task.can_run(step, &state) {
                cost += self.cost(step, &state);
                task.run(step, &mut state);
                taken.push(step);
            } else if blocked == Blocked::Fails {
                return None;
            }
        }
        task.is_goal(&state).then_some((taken, cost))
    }
}
