//! Search beyond STRIPS. An old plan is [mended](mend), and so is the empty one, since that finds most
//! plans at once. If that gives up, greedy searches take turns.

mod cancellation;
mod course;
mod mend;
mod pursuit;
mod rescheduling;
mod timetable;

use std::pin::pin;

use self::cancellation::cancel_opposites;
pub(super) use self::rescheduling::Rescheduler;
use super::astar::{Bound, cheaper_than};
use super::portfolio::{self, Outcome};
use super::prices::Prices;
use super::routing::Freedom;
use super::substitution::shorten;
use super::windows;
use crate::meter::{Meter, race};
use crate::search::turns::Turns;
use crate::task::{Reduction, Task, TaskOp, Translation};
use crate::{Error, Ring};

/// The work that mending has to itself, in estimates. From then on it has this much in percent
/// of the searches'.
const HEAD_START: u64 = 1000;
const PERCENT: u64 = 50;
/// The work in one turn of a greedy search.
const TURN: u64 = 100_000;
/// Improving a plan may take this many times the work of finding it, and this much more.
const IMPROVEMENT_FACTOR: u64 = 4;
const LEAST_IMPROVEMENT: u64 = 20_000;
const LEAST_SHORTENING: u64 = 2_000_000;
/// The most work for the rounds that shorten a schedule, and a third of it in a repair. They end sooner
/// after so many in a row that gain nothing. With routing, all of it may take twice this.
const RESCHEDULING: u64 = 5_000_000;
const PATIENCE: usize = 8;
const PATIENCE_PER_GOAL: usize = 6;

pub(super) struct Solution {
    pub steps: Vec<TaskOp>,
    pub ring: Ring,
    /// Whether it is proved best.
    pub is_best: bool,
}

/// A good plan. `agenda` is the old steps that still serve a goal.
pub(super) async fn solve<'a>(
    translation: &'a Translation<'a>,
    prices: &Prices<'a>,
    agenda: &[TaskOp],
    meter: &'a Meter,
) -> Result<Solution, Error> {
    let (task, mut work) = (&translation.task, 0);
    let (mut steps, mut ring) =
        meter.count(first_plan(task, prices, agenda, meter), &mut work).await?;
    tidy(task, prices, &mut steps, work, meter).await;
    if ring == Ring::PlanSpace && !task.is_goal(&task.initial) {
        // Old steps can lead a long way round, which no small change to the plan would show.
        let afresh = async {
            let mut steps = mend::mend(task, prices, &[], meter).await?;
            tidy(task, prices, &mut steps, work, meter).await;
            Some(steps)
        };
        let allowance = IMPROVEMENT_FACTOR * work + LEAST_SHORTENING;
        let fresh = meter.optionally(allowance, pin!(afresh)).await.flatten();
        if let Some(fresh) = fresh.filter(|it| prices.price(it) < prices.price(&steps)) {
            (steps, ring) = (fresh, Ring::Forward);
        }
    }
    let work = LEAST_IMPROVEMENT + IMPROVEMENT_FACTOR * work.min(LEAST_SHORTENING);
    let is_best = windows::improve(translation, prices, &mut steps, work, meter).await;
    Ok(Solution { steps, ring, is_best })
}

/// The same where the aim depends on the makespan.
pub(super) async fn solve_timed<'a>(
    translation: &'a Translation<'a>,
    prices: &'a Prices<'a>,
    agenda: &[TaskOp],
    meter: &'a Meter,
) -> Result<Solution, Error> {
    let task = &translation.task;
    let (mut steps, ring) = first_plan(task, prices, agenda, meter).await?;
    let job = async {
        cancel_opposites(task, prices, &mut steps, meter).await;
        let mut search = Rescheduler::new(translation, prices, &mut steps, meter).await.ok()?;
        search.route(&mut steps, Freedom::OrderAndWays).await;
        let rounds = async {
            while search.stale_rounds < PATIENCE + PATIENCE_PER_GOAL * task.goals.len() {
                search.round(&mut steps).await;
            }
        };
        let work = if agenda.is_empty() { RESCHEDULING } else { RESCHEDULING / 3 };
        meter.within(work, pin!(rounds)).await;
        search.route(&mut steps, Freedom::Order).await;
        Some(())
    };
    meter.optionally(2 * RESCHEDULING, pin!(job)).await;
    Ok(Solution { steps, ring, is_best: false })
}

async fn tidy(
    task: &Task<'_>,
    prices: &Prices<'_>,
    steps: &mut Vec<TaskOp>,
    work: u64,
    meter: &Meter,
) {
    let job = async {
        loop {
            cancel_opposites(task, prices, steps, meter).await;
            let len = steps.len();
            shorten(task, prices, steps, meter).await;
            if steps.len() == len {
                return;
            }
        }
    };
    meter.optionally(IMPROVEMENT_FACTOR * work + LEAST_SHORTENING, pin!(job)).await;
}

async fn first_plan(
    task: &Task<'_>,
    prices: &Prices<'_>,
    agenda: &[TaskOp],
    meter: &Meter,
) -> Result<(Vec<TaskOp>, Ring), Error> {
    let mending = async {
        if !agenda.is_empty()
            && let Some(steps) = mend::mend(task, prices, agenda, meter).await
        {
            return Some(Ok((steps, Ring::PlanSpace)));
        }
        mend::mend(task, prices, &[], meter).await.map(|steps| Ok((steps, Ring::Forward)))
    };
    let searching =
        async { Box::pin(search(task, prices, meter)).await.map(|steps| (steps, Ring::Forward)) };
    let head_start = HEAD_START * task.estimate_work();
    let allowance = |turns: Turns| head_start.max(turns.percent_of_sure(PERCENT));
    Turns::default().take(mending, pin!(searching), allowance, meter).await
}

/// Each search is complete if the states are finite. If they are not, the task without its numbers may
/// still show that there is no plan.
async fn search(task: &Task<'_>, prices: &Prices<'_>, meter: &Meter) -> Outcome {
    let greedy = portfolio::search(task, prices, meter);
    if task.numeric.is_none() {
        return greedy.await;
    }
    let refutation = async {
        task.logic.is_none().then_some(())?;
        let relaxed = Reduction::of(task, &vec![true; task.op_count()], meter).await.ok()?;
        let outcome =
            portfolio::search(&relaxed.task, &Prices::of_cost(&relaxed.task, meter), meter).await;
        (outcome == Err(Error::Unsolvable)).then_some(outcome)
    };
    // A greedy search can follow an endless counter for ever. This one finds any plan in the end.
    let exhaustive = async {
        cheaper_than(task, &Bound::new(f64::INFINITY), meter).await?.ok_or(Error::Unsolvable)
    };
    let both = race((greedy, 8 * TURN), (exhaustive, TURN), meter);
    let allowance = |turns: Turns| turns.percent_of_sure(PERCENT);
    Turns::default().take(Box::pin(refutation), pin!(both), allowance, meter).await
}
