//! `auto` and `plan-space` spend effort in widening rings: fit, repair, and a complete search.

use std::pin::{Pin, pin};

use super::{Found, Options, Ring, Scratch, forward, lifted, repair};
use crate::fit::Survey;
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::{Error, Limit};

/// The work that `auto` gives the repair before it searches forward too, for each old step that
/// still serves a goal and for a few more. More changes plans less, and makes a poor old plan dearer.
const HEAD_START_PER_STEP: u64 = 2_000;
const HEAD_START_STEPS: u64 = 4;
/// The turns that the two then take.
const REPAIR_TURN: u64 = 20_000;
const FORWARD_TURN: u64 = 20_000;
/// A plan is given up if it has at least this many open conditions, and more than it has useful steps.
const MANY_FLAWS: usize = 8;

/// `plan-space` needs its lifted search for completeness, and seldom gets a plan from it.
const PLAN_SPACE_TURNS: Turns = Turns { head_start: 2_000_000, repair: 400_000, other: 100_000 };

/// How the repair and a complete search share the work.
#[derive(Clone, Copy)]
struct Turns {
    /// What the repair may do before the other starts.
    head_start: u64,
    repair: u64,
    other: u64,
}

pub(super) async fn auto(
    problem: &Instance,
    old: &[Call],
    options: &Options,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    let result = if old.is_empty() {
        search_forward(problem, old, &mut scratch.forward, meter).await
    } else if let Some(calls) = scratch.fitted.fit(problem, old, meter).await {
        Ok(Found { calls, ring: Ring::Fit })
    } else if let Some(at_stake) = worth_saving(&scratch.fitted.survey) {
        let head_start = HEAD_START_PER_STEP * (at_stake as u64 + HEAD_START_STEPS);
        let turns = Turns { head_start, repair: REPAIR_TURN, other: FORWARD_TURN };
        let inner = repair::solve(problem, &mut scratch.fitted, &mut scratch.repair, meter);
        let outer = pin!(search_forward(problem, old, &mut scratch.forward, meter));
        take_turns(inner, outer, turns, meter).await
    } else {
        search_forward(problem, &[], &mut scratch.forward, meter).await
    };
    match result {
        // The forward ring has stopped short of the limit: the problem is too large to ground.
        Err(Error::LimitReached(Limit::Memory)) => {
            Box::pin(plan_space(problem, old, options, scratch, meter)).await
        }
        result => result,
    }
}

/// How many steps of a fitted plan serve a goal, unless it is too broken to be worth repairing.
fn worth_saving(survey: &Survey) -> Option<usize> {
    let (serving, open) = (survey.serving(), survey.open.len());
    (serving > 0 && (open < MANY_FLAWS || serving >= open)).then_some(serving)
}

async fn search_forward(
    problem: &Instance,
    old: &[Call],
    scratch: &mut forward::Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    let calls = forward::solve(problem, old, scratch, meter).await?;
    Ok(Found { calls, ring: Ring::Forward })
}

pub(super) async fn plan_space(
    problem: &Instance,
    old: &[Call],
    options: &Options,
    Scratch { fitted, repair, .. }: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    let complete = pin!(lifted::solve(problem, old, options, meter));
    if options.control.is_customised() {
        return complete.await;
    }
    if let Some(calls) = fitted.fit(problem, old, meter).await {
        return Ok(Found { calls, ring: Ring::Fit });
    }
    take_turns(repair::solve(problem, fitted, repair, meter), complete, PLAN_SPACE_TURNS, meter)
        .await
}

async fn take_turns(
    repair: impl Future<Output = Option<Vec<Call>>>,
    mut other: Pin<&mut impl Future<Output = Result<Found, Error>>>,
    turns: Turns,
    meter: &Meter,
) -> Result<Found, Error> {
    let (mut repair, mut work) = (pin!(repair), turns.head_start);
    loop {
        match meter.within(work, repair.as_mut()).await {
            Some(Some(calls)) => return Ok(Found { calls, ring: Ring::PlanSpace }),
            Some(None) => return other.await,
            None => work = turns.repair,
        }
        if let Some(result) = meter.within(turns.other, other.as_mut()).await {
            return result;
        }
    }
}
