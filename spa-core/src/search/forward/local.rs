//! Forward search in the part of a large world that lies around the task. That part is grounded
//! outward, and grows until it holds a plan.

use super::entry::{Aim, ground_and_search};
use crate::Error;
use crate::meter::{Account, Meter};
use crate::model::{Call, Instance};
use crate::operators::{Extent, World};
use crate::search::objective::cost;
use crate::search::{Found, Objective};

/// The [size](Instance::size) from which a world is large. A function counts as a table of all pairs.
const LARGE: usize = 5000;
/// With fewer objects than this for each goal, a task needs most of the world.
const OBJECTS_PER_GOAL: usize = 32;
/// The search of a part may take this many times the work of grounding it. It may have no plan.
const PATIENCE: u64 = 30;
const LEAST_WORK: u64 = 300_000;
/// How much wider each further part is.
const WIDENING: u64 = 4;

/// Whether the task is likely to need only a small part of the world.
pub(crate) fn is_small_part(problem: &Instance) -> bool {
    let objects = problem.object_count();
    let computed = if problem.has_functions() { objects.saturating_pow(2) } else { 0 };
    problem.size().saturating_add(computed) >= LARGE
        && problem.goals().nth(objects / OBJECTS_PER_GOAL).is_none()
}

/// `None` if only grounding the whole world can give an answer.
pub(super) async fn solve(
    problem: &Instance,
    old: &[Call],
    aim: Aim<'_>,
    meter: &Meter,
) -> Option<Result<Found, Error>> {
    if !matches!(aim, Aim::Cheapest) {
        return widen(problem, old, aim, meter).await;
    } else if !problem.is_strips() {
        // The distance at which grounding meets a step is then no bound on what a plan with it costs.
        return None;
    }
    let first = match widen(problem, &[], Aim::Good(Objective::default()), meter).await? {
        Ok(first) => first.calls,
        error => return Some(error),
    };
    let (world, _) =
        World::around(problem, &[], Extent::Cost(cost(problem, &first)), meter).await.ok()?;
    let _world = Account::of(meter, world.bytes()).ok().filter(|_| world.is_complete)?;
    Some(ground_and_search(problem, Some(&world), old, aim, meter).await)
}

async fn widen(
    problem: &Instance,
    old: &[Call],
    aim: Aim<'_>,
    meter: &Meter,
) -> Option<Result<Found, Error>> {
    let mut margin: u64 = 1;
    loop {
        let (grounding, mut work) =
            (World::around(problem, old, Extent::Goals { margin }, meter), 0);
        let (world, is_widest) = meter.count(grounding, &mut work).await.ok()?;
        let _world = Account::of(meter, world.bytes()).ok()?;
        let mut search = Box::pin(ground_and_search(problem, Some(&world), old, aim, meter));
        if world.is_complete {
            return Some(search.await);
        }
        match meter.within(PATIENCE.saturating_mul(work.max(LEAST_WORK)), search.as_mut()).await {
            Some(Ok(found)) => return Some(Ok(found)),
            _ if is_widest => return None,
            _ => margin = margin.saturating_mul(WIDENING),
        }
    }
}
