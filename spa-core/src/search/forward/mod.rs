//! Search forward from the initial state: the outer ring of `auto`, and `cheapest`.
//!
//! A tiny problem goes to an exact search over integers. Any other is grounded and given to the
//! portfolio, whose plan is then polished, and at last put to A* to be beaten or proved cheapest.
//! An old plan is followed beside the portfolio.

mod astar;
mod bfws;
mod follow;
mod lazy_greedy;
mod lookahead;
mod memo;
mod polish;
mod portfolio;
mod taste;
#[cfg(test)]
mod tests;
mod tiny;
mod tree;

use std::pin::pin;

use self::memo::Memo;
use self::polish::polish;
use self::taste::{Taste, cost};
use super::turns::Flag;
use crate::fit::prune;
use crate::meter::{Account, Meter, each};
use crate::model::{Call, Instance};
use crate::operators::{Reach, World};
use crate::task::{Task, TaskOp};
use crate::{Error, Limit};

/// The work that `solve` gives to proving a plan cheapest, about a millisecond.
const PROOF: u64 = 300_000;
/// The same for a task whose costs differ, and so state the author's preferences, if it is of the
/// size that games have: at most so many steps in the task, and in the plan.
const GAME_PROOF: u64 = 1_500_000;
const GAME_STEPS: usize = 256;
const GAME_PLAN: usize = 32;
/// The least work that polishing may take: more finishes longer plans, and delays the answer.
const LEAST_POLISH: u64 = 1_000_000;
/// An LM-cut estimate takes at least this many times the task's size.
const CUT_WORK: u64 = 8;

#[derive(Debug, Default)]
pub(crate) struct Scratch {
    memo: Memo,
    tiny: tiny::Scratch,
}

#[derive(Clone, Copy)]
enum Aim<'a> {
    Good(&'a Flag),
    Cheapest,
}

/// A good plan, quickly, that follows `old` where it can. With no old plan it is a cheapest one
/// where a little work can prove that. `is_awaited` says at any time whether a repair that runs
/// beside this search is worth waiting for.
pub(crate) fn solve(
    problem: &Instance,
    old: &[Call],
    scratch: &mut Scratch,
    is_awaited: &Flag,
    meter: &Meter,
) -> impl Future<Output = Result<Vec<Call>, Error>> {
    run(problem, old, Aim::Good(is_awaited), scratch, meter)
}

/// A plan of least cost, which is `old` if that is one.
pub(crate) fn cheapest(
    problem: &Instance,
    old: &[Call],
    scratch: &mut Scratch,
    meter: &Meter,
) -> impl Future<Output = Result<Vec<Call>, Error>> {
    run(problem, old, Aim::Cheapest, scratch, meter)
}

async fn run(
    problem: &Instance,
    old: &[Call],
    aim: Aim<'_>,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Vec<Call>, Error> {
    let small = scratch.memo.small(problem, meter);
    let _small = Account::of(meter, small.map_or(0, memo::Small::bytes))?;
    meter.tick(0).await;
    if let Some(small) = small
        && let Some(tiny) = small.tiny.as_ref().filter(|_| old.is_empty())
    {
        let outcome = tiny.solve(problem, &small.world, &mut scratch.tiny, meter);
        meter.tick(0).await;
        match outcome {
            Some(Ok(calls)) if tiny.has_free_steps => {
                return Ok(Box::pin(prune(problem, &calls, meter)).await);
            }
            Some(outcome) => return outcome,
            None => {}
        }
    }
    Box::pin(ground_and_search(problem, small.map(|small| &small.world), old, aim, meter)).await
}

async fn ground_and_search(
    problem: &Instance,
    known: Option<&World>,
    old: &[Call],
    aim: Aim<'_>,
    meter: &Meter,
) -> Result<Vec<Call>, Error> {
    let (grounded, _account);
    let world = match known {
        Some(world) => world,
        None => {
            grounded = World::new(problem, Reach::InitialState, meter).await?;
            _account = Account::of(meter, grounded.bytes())?;
            &grounded
        }
    };
    let task = Task::new(problem, world, meter).await?;
    let kept = task.find_ops(old, meter).await;
    let steps = match aim {
        Aim::Cheapest => cheapest_steps(&task, kept, meter).await?,
        Aim::Good(_) if old.is_empty() => {
            try_to_beat(&task, good_steps(&task, meter).await?, meter).await
        }
        Aim::Good(_) if kept.is_empty() => good_steps(&task, meter).await?,
        Aim::Good(is_awaited) => follow::search(&task, kept, is_awaited, meter).await?,
    };
    let mut calls = Vec::with_capacity(steps.len());
    each(meter, steps.len(), |at| {
        calls.push(task.call(steps[at]));
        10
    })
    .await;
    Ok(prune(problem, &calls, meter).await)
}

/// A plan from scratch.
async fn good_steps(task: &Task<'_>, meter: &Meter) -> Result<Vec<TaskOp>, Error> {
    let (mut taste, mut work) = (Taste::new(task, Vec::new(), meter).await?, 0);
    let outcome =
        meter.turn(u64::MAX, pin!(portfolio::search(task, &taste, meter)), &mut work).await;
    let mut steps = outcome.unwrap_or(Err(Error::LimitReached(Limit::Work)))?;
    polish(task, &mut taste, &mut steps, work.max(LEAST_POLISH), meter).await;
    Ok(steps)
}

/// A cheapest plan if a fixed amount of work is enough to find one, and otherwise `steps`.
async fn try_to_beat(task: &Task<'_>, steps: Vec<TaskOp>, meter: &Meter) -> Vec<TaskOp> {
    let is_game = task.op_count() <= GAME_STEPS && steps.len() <= GAME_PLAN;
    let costs = || (0..task.op_count()).map(|step| task.cost(TaskOp::new(step)));
    let work = if is_game && costs().zip(costs().skip(1)).any(|(a, b)| a != b) {
        GAME_PROOF
    } else {
        PROOF
    };
    // Even a search that never strays takes an estimate for each step.
    if steps.len() as u64 * task.size() as u64 * CUT_WORK > work {
        return steps;
    }
    match meter.within(work, pin!(astar::cheaper_than(task, cost(task, &steps), meter))).await {
        Some(Ok(Some(cheaper))) => cheaper,
        _ => steps,
    }
}

async fn cheapest_steps(
    task: &Task<'_>,
    old: Vec<TaskOp>,
    meter: &Meter,
) -> Result<Vec<TaskOp>, Error> {
    let (mut state, mut can_run) = (task.initial.clone(), true);
    each(meter, old.len(), |at| {
        can_run &= task.can_run(old[at], &state);
        task.run(old[at], &mut state);
        6
    })
    .await;
    let steps = if can_run && task.is_goal(&state) {
        old
    } else if old.is_empty() {
        good_steps(task, meter).await?
    } else {
        follow::search(task, old, &Flag::default(), meter).await?
    };
    let bound = cost(task, &steps);
    let cheaper = astar::cheaper_than(task, bound, meter).await?;
    Ok(cheaper.filter(|cheaper| cost(task, cheaper) < bound).unwrap_or(steps))
}
