//! Improving a repair. Mending flaws one at a time keeps old steps that have lost their point, such
//! as the walk to a bush that is now empty, so the result is searched for a better plan nearby.
//!
//! The work follows what is at stake, and neither the plan nor the world: only an excerpt around
//! the changes is improved, and only its surroundings are grounded.

use std::ops::Range;
use std::pin::pin;

use super::objective::{difference, sorted};
use super::{Found, Objective, Options, Origin, forward};
use crate::Ring;
use crate::fit::{Fitted, prune};
use crate::meter::{Meter, each};
use crate::model::{Call, Instance};
use crate::operators::Detail;
use crate::trace::Trace;

/// The work, for each step, of looking for steps that a plan can do without.
const ELIMINATION_PER_STEP: u64 = 400;
/// The work of grounding when at least [`LARGE_SHARE`] of a plan's cost is at stake. It is enough
/// for the whole of a game-sized task. A smaller share gets less, by its square.
const GAME_WORK: f64 = 500_000.0;
const LARGE_SHARE: f64 = 0.3;
/// A better way for n steps lies in a part of the map whose area is about n². This is the work for
/// each unit of that.
const WORK_PER_AREA: f64 = 1000.0;
/// An excerpt takes this many steps on each side of the changes, and two more for each at stake.
const MARGIN: usize = 32;
/// A case with so few errands is improved as a whole. Doing that to a longer one takes as long as
/// planning afresh, so only what its repair changed is at stake, and gets this share of the work.
const FEW_ERRANDS: usize = 10;
const LONG_CASE_SHARE: f64 = 0.15;

/// Returns a plan that holds whole as it is, and improves any other. `calls` is what `fitted` gave.
pub(super) async fn improve_fit(
    problem: &Instance,
    (old, mut origin): (&[Call], Origin),
    calls: Vec<Call>,
    fitted: &mut Fitted,
    options: &Options,
    meter: &Meter,
) -> Found {
    let is_intact = calls.len() == fitted.old.len() && old.ends_with(&calls);
    if is_intact && origin == Origin::Unknown {
        let work = ELIMINATION_PER_STEP * calls.len() as u64;
        let accept = |_: &Trace, _: &[_]| {
            origin = Origin::Suspect;
            true
        };
        meter.optionally(work, pin!(fitted.trace.eliminate(|_, _| true, accept, meter))).await;
    }
    let found = Found::new(calls, Ring::Fit);
    if found.calls.is_empty() || is_intact && matches!(origin, Origin::Unknown | Origin::SameGoals)
    {
        return found;
    }
    let aim = (old, Objective::new(problem, old, options.stability, meter).await);
    Box::pin(improve_repair(problem, aim, (origin, fitted.executed), found, options, meter)).await
}

/// A plan that is at least as good as `found`. The first `executed` steps of `old` have run.
pub(super) async fn improve_repair(
    problem: &Instance,
    (old, objective): (&[Call], Objective),
    (origin, executed): (Origin, usize),
    mut found: Found,
    options: &Options,
    meter: &Meter,
) -> Found {
    if origin == Origin::Outrun {
        return found;
    }
    meter.tick(2 * found.calls.len()).await;
    let errands = found.calls.iter().filter(|call| !problem.schema().normal(call.action).is_move);
    let is_long_case = origin == Origin::Case && errands.count() > FEW_ERRANDS;
    let stake = if matches!(origin, Origin::Suspect | Origin::Case) && !is_long_case {
        Stake::whole(problem, &found.calls)
    } else {
        Stake::of_changes(problem, &old[executed..], &found.calls, meter).await
    };
    if stake.steps == 0 && stake.cost == 0.0 {
        return found;
    }
    let margin = MARGIN + 2 * stake.steps;
    let [before, after] = stake.unchanged.map(|steps| steps.saturating_sub(margin));
    let range = before..found.calls.len() - after;
    let steps = &found.calls[range.clone()];
    let old = &old[if before == 0 { 0 } else { executed + before }..old.len() - after];
    let share = (stake.cost / cost(problem, steps, meter).await / LARGE_SHARE).min(1.0);
    let work = (GAME_WORK * share * share).max(WORK_PER_AREA * (stake.steps as f64).powi(2));
    let work = if is_long_case { LONG_CASE_SHARE * work } else { work };
    let part = excerpt(problem, &found.calls, range.clone(), meter).await;
    let better =
        forward::improve_near(&part, (old, objective), steps, (work as u64, &options.cache), meter)
            .await;
    let Some(better) = better else { return found };
    found.is_cheapest = better.is_cheapest && steps.len() == found.calls.len();
    if better.calls != steps {
        found.calls.splice(range, better.calls);
        if before + after > 0 {
            found.calls = prune(problem, &found.calls, meter).await;
        }
        found.ring = if found.ring == Ring::Fit { Ring::Forward } else { found.ring };
    }
    found
}

async fn excerpt(problem: &Instance, plan: &[Call], part: Range<usize>, meter: &Meter) -> Instance {
    if part.len() == plan.len() {
        return problem.clone();
    }
    let mut trace = Trace::default();
    trace.load(problem, plan, Detail::Search, meter).await;
    trace.excerpt(problem, part, meter).await
}

async fn cost(problem: &Instance, steps: &[Call], meter: &Meter) -> f64 {
    let mut sum = 0.0;
    each(meter, steps.len(), |at| {
        sum += problem.cost(steps[at].action, &steps[at].args);
        10
    })
    .await;
    sum
}

/// The steps that a better plan may do without: those that the repair added or dropped, and the
/// moves to and from each errand that it dropped.
struct Stake {
    steps: usize,
    cost: f64,
    /// The steps at the start and at the end that both plans share.
    unchanged: [usize; 2],
}

impl Stake {
    /// Any move of the plan may be a detour.
    fn whole(problem: &Instance, plan: &[Call]) -> Self {
        let moves = plan.iter().filter(|call| problem.schema().normal(call.action).is_move);
        Self { steps: moves.count(), cost: f64::INFINITY, unchanged: [0; 2] }
    }

    async fn of_changes(problem: &Instance, old: &[Call], new: &[Call], meter: &Meter) -> Self {
        let is_move = |call: &&Call| problem.schema().normal(call.action).is_move;
        let before = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let ends = old[before..].iter().rev().zip(new[before..].iter().rev());
        let after = ends.take_while(|(a, b)| a == b).count();
        let [was, is] = [old, new].map(|plan| sorted(&plan[before..plan.len() - after]));
        let dropped: Vec<&Call> = difference(&was, &is).copied().collect();
        meter.tick(20 * (was.len() + is.len())).await;
        let mut at_stake: Vec<Call> = difference(&is, &was).map(|&call| call.clone()).collect();
        let mut taken = 0;
        for at in (before..old.len() - after).filter(|&at| dropped.binary_search(&&old[at]).is_ok())
        {
            let mut run = at..at + 1;
            if !is_move(&&old[at]) {
                run.start -= old[..at].iter().rev().take_while(is_move).count();
                run.end += old[at + 1..].iter().take_while(is_move).count();
            }
            at_stake.extend_from_slice(&old[run.start.max(taken)..run.end.max(taken)]);
            taken = run.end.max(taken);
            meter.tick(10 + run.len()).await;
        }
        let cost = cost(problem, &at_stake, meter).await;
        Self { steps: at_stake.len(), cost, unchanged: [before, after] }
    }
}
