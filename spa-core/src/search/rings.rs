//! `auto` and `plan-space` spend effort in widening rings: fit, repair, and a complete search.
//! A plan from an inner ring is then improved; the outer ring improves its own.

use std::pin::pin;

use super::improvement::{improve_fit, improve_repair};
use super::repair::Outlook;
use super::turns::Turns;
use super::{Found, Objective, Options, Origin, Scratch, forward, lifted, repair};
use crate::fit::{Fitted, replayed};
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::trace::Trace;
use crate::{Error, Limit, Ring};

/// The work that `auto` gives the repair before it searches forward too: for each old step that still
/// serves a goal and for a few more, or for each object if that is more. It is mostly well under what
/// grounding would take. More makes short repairs quicker, and a poor old plan dearer.
const HEAD_START_PER_STEP: u64 = 900;
const HEAD_START_STEPS: u64 = 10;
const HEAD_START_PER_OBJECT: u64 = 600;
/// More objects than this add nothing, since forward search then starts without grounding.
const HEAD_START_OBJECTS: usize = 500;
/// How many times longer it is for a case from a library, which retrieval has found to be close.
const CASE_FACTOR: u64 = 2;
/// The repair's work in all, in percent of the forward ring's: while its end is in sight, and
/// otherwise. More changes plans less. With these, adapting seldom takes twice as long as planning
/// from scratch.
const HOPEFUL_PERCENT: u64 = 50;
const DOUBTFUL_PERCENT: u64 = 20;
/// A plan is given up if it has at least this many open conditions, and more than it has useful steps.
const MANY_FLAWS: usize = 8;
/// The forward ring's work before a repair of the null plan joins it. The forward ring finds the
/// cheaper plans, so less makes plans dearer, and more delays those that only the repair finds.
const FORWARD_HEAD_START: u64 = 20_000_000;
/// That repair's work from then on, in percent of the forward ring's. More slows every hard problem.
const NULL_PLAN_PERCENT: u64 = 10;
/// The same two for a small task in a large world. The repair works back from the goals, and so is
/// not slowed by all else that could move.
const LARGE_WORLD_SHARES: (u64, u64) = (2_000_000, 20);

/// `plan-space` needs its lifted search for completeness, and seldom gets a plan from it. So the
/// repair has a long head start, and then this much work in percent of that search's.
const PLAN_SPACE_HEAD_START: u64 = 2_000_000;
const PLAN_SPACE_PERCENT: u64 = 400;

pub(super) async fn auto(
    problem: &Instance,
    (old, origin): (&[Call], Origin),
    options: &Options,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    if !problem.is_strips() {
        return Box::pin(beyond_strips(problem, (old, origin), options, scratch, meter)).await;
    }
    let Scratch { fitted, repair, forward } = scratch;
    if !old.is_empty()
        && let Some(calls) = fitted.fit(problem, old, meter).await
    {
        return Ok(improve_fit(problem, (old, origin), calls, fitted, options, meter).await);
    }
    let aim = (old, Objective::new(problem, old, options.stability, meter).await);
    let executed = fitted.executed;
    let result = if old.is_empty() {
        outer_ring(problem, aim, options, forward, meter).await
    } else if let Some(at_stake) = worth_saving(&fitted.trace) {
        let head_start = (HEAD_START_PER_STEP * (at_stake as u64 + HEAD_START_STEPS))
            .max(HEAD_START_PER_OBJECT * problem.object_count().min(HEAD_START_OBJECTS) as u64);
        let factor = if origin == Origin::Case { CASE_FACTOR } else { 1 };
        let outlook = Outlook::default();
        let allowance = |turns: Turns| {
            // The forward ring is expected to go on for as long again as it has run.
            let hopeful = turns.percent_of_sure(HOPEFUL_PERCENT);
            let is_hopeful = outlook.work_left(turns.quick) <= hopeful + head_start / 2;
            let share = if is_hopeful { hopeful } else { turns.percent_of_sure(DOUBTFUL_PERCENT) };
            share.max(factor * head_start)
        };
        let inner = mend(problem, fitted, origin, repair, &outlook, meter);
        let outer = pin!(outer_ring(problem, aim, options, forward, meter));
        Turns::default().take(inner, outer, allowance, meter).await
    } else {
        outer_ring(problem, (&[], Objective::default()), options, forward, meter).await
    };
    match result {
        // The forward ring has stopped short of the limit: the problem is too large to ground.
        Err(Error::LimitReached(Limit::Memory)) => {
            Box::pin(plan_space(problem, (old, origin), options, scratch, meter)).await
        }
        Ok(found) if found.ring != Ring::Forward && !old.is_empty() => {
            Ok(Box::pin(improve_repair(problem, aim, (origin, executed), found, options, meter))
                .await)
        }
        result => result,
    }
}

pub(super) async fn plan_space(
    problem: &Instance,
    (old, origin): (&[Call], Origin),
    options: &Options,
    Scratch { fitted, repair, .. }: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    let complete = pin!(lifted::solve_best_first(problem, old, options, meter));
    if options.control.is_customised() {
        return complete.await;
    }
    if let Some(calls) = fitted.fit(problem, old, meter).await {
        return Ok(improve_fit(problem, (old, origin), calls, fitted, options, meter).await);
    }
    let (outlook, executed) = (Outlook::default(), fitted.executed);
    let allowance =
        |turns: Turns| PLAN_SPACE_HEAD_START + turns.percent_of_sure(PLAN_SPACE_PERCENT);
    let quick = mend(problem, fitted, origin, repair, &outlook, meter);
    let found = Turns::default().take(quick, complete, allowance, meter).await?;
    if old.is_empty() {
        return Ok(found);
    }
    let aim = (old, Objective::new(problem, old, options.stability, meter).await);
    Ok(improve_repair(problem, aim, (origin, executed), found, options, meter).await)
}

/// With numbers or formulas, the repair works on the same grounded task as forward search.
async fn beyond_strips(
    problem: &Instance,
    (old, origin): (&[Call], Origin),
    options: &Options,
    Scratch { fitted, forward, .. }: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    let (fit, executed) = match problem.is_adl() {
        true => replayed::fit(problem, old, meter).await,
        false => (fitted.fit(problem, old, meter).await, fitted.executed),
    };
    let (old, trace) = (&old[executed..], &mut fitted.trace);
    if let Some(calls) = &fit {
        let is_intact = calls == old;
        if calls.is_empty()
            || origin == Origin::Outrun
            || is_intact && matches!(origin, Origin::Unknown | Origin::SameGoals)
        {
            return Ok(Found::new(calls.clone(), Ring::Fit));
        }
    }
    let mut agenda = fit.clone().unwrap_or_else(|| old.to_vec());
    if !problem.is_adl() {
        trace.drop_idle(meter).await;
        agenda = trace.calls(meter).await;
    }
    let objective = Objective::new(problem, old, options.stability, meter).await;
    let mut search = pin!(forward::mend(problem, (old, objective), &agenda, forward, meter));
    let Some(calls) = fit else { return search.await };
    let better = meter.optionally(u64::MAX, search.as_mut()).await.and_then(Result::ok);
    let price = |plan: &[Call]| objective.price_of(problem, plan, old, meter);
    Ok(better
        .filter(|it| price(&it.calls) < price(&calls))
        .unwrap_or_else(|| Found::new(calls, Ring::Fit)))
}

/// How many steps of a fitted plan serve a goal, unless it is too broken to be worth repairing.
fn worth_saving(trace: &Trace) -> Option<usize> {
    let serving = (0..trace.len()).filter(|&position| trace.serves(position)).count();
    let open = trace.open().len();
    (serving > 0 && (open < MANY_FLAWS || serving >= open)).then_some(serving)
}

async fn mend(
    problem: &Instance,
    fitted: &mut Fitted,
    origin: Origin,
    scratch: &mut repair::Scratch,
    outlook: &Outlook,
    meter: &Meter,
) -> Option<Result<Found, Error>> {
    let calls = repair::solve(problem, fitted, origin, scratch, outlook, meter).await?;
    Some(Ok(Found::new(calls, Ring::PlanSpace)))
}

/// Searches forward. If that is slow, a repair of the null plan takes turns with it, since the two are
/// misled by different problems. It does so beside an old plan too, or `adapt` could lose far to `plan`.
async fn outer_ring(
    problem: &Instance,
    aim: (&[Call], Objective),
    options: &Options,
    scratch: &mut forward::Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    if let Some(result) = forward::explore(problem, aim, &options.cache, meter).await {
        return result;
    }
    let mut sure = pin!(forward::solve(problem, aim, scratch, meter));
    let is_large = forward::is_small_part(problem);
    let (head_start, percent) =
        if is_large { LARGE_WORLD_SHARES } else { (FORWARD_HEAD_START, NULL_PLAN_PERCENT) };
    if let Some(result) = meter.within(head_start, sure.as_mut()).await {
        return result;
    }
    let quick = Box::pin(async {
        let (mut null, mut scratch, outlook) = <(Fitted, _, _)>::default();
        if let Some(calls) = null.fit(problem, &[], meter).await {
            return Some(Ok(Found::new(calls, Ring::Fit)));
        }
        mend(problem, &mut null, Origin::Unknown, &mut scratch, &outlook, meter).await
    });
    let allowance = |turns: Turns| turns.percent_of_sure(percent);
    let found = Turns::default().take(quick, sure, allowance, meter).await?;
    // With an old plan, the caller improves it.
    if !is_large || found.ring != Ring::PlanSpace || !aim.0.is_empty() {
        return Ok(found);
    }
    Ok(Box::pin(improve_repair(problem, aim, (Origin::Suspect, 0), found, options, meter)).await)
}
