//! The ways into forward search. Each grounds a problem, searches its task, and gives back steps.

use std::pin::pin;

use super::astar::Bound;
use super::memo::{Memo, Small};
use super::optimal::{self, Part};
use super::prices::Prices;
use super::substitution::shorten;
use super::{follow, local, mending, sparse, tiny, windows};
use crate::fit::prune;
use crate::meter::{Account, Meter};
use crate::model::{Call, Instance, check_within};
use crate::operators::{Cache, Extent, World};
use crate::search::found::Found;
use crate::search::objective::{Objective, cost, distance, sorted};
use crate::task::{TaskOp, Translation, bits};
use crate::{Error, Ring};

/// The most work for improving a first plan, and as many estimates more; grounding takes about 25.
const WINDOW_WORK: u64 = 2_000_000;
const WINDOW_ESTIMATES: u64 = 150;
/// The work that `cheapest` gives to finding a first plan, whose cost bounds its search.
const FIRST_PLAN_WORK: u64 = 50_000_000;
/// In a large world the repair may take the first target that it finds, however far. One that costs so
/// many times the old plan is set against a search of the surroundings, which gets so much more work.
const FAR_DEARER: f64 = 1.5;
const AFRESH_FACTOR: u64 = 40;

#[derive(Debug, Default)]
pub(crate) struct Scratch {
    memo: Memo,
    tiny: tiny::Scratch,
}

#[derive(Clone, Copy)]
pub(super) enum Aim<'a> {
    Good(Objective),
    /// The same beyond STRIPS, by mending these steps.
    Mended(Objective, &'a [Call]),
    Cheapest,
}

/// A good plan under the objective, quickly. It is the best one where a little work can find that.
pub(crate) fn solve(
    problem: &Instance,
    (old, objective): (&[Call], Objective),
    scratch: &mut Scratch,
    meter: &Meter,
) -> impl Future<Output = Result<Found, Error>> {
    run(problem, old, Aim::Good(objective), scratch, meter)
}

/// A good plan for a problem beyond STRIPS. `agenda` is the steps of `old` that still serve a goal.
pub(crate) async fn mend(
    problem: &Instance,
    (old, objective): (&[Call], Objective),
    agenda: &[Call],
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    run(problem, old, Aim::Mended(objective, agenda), scratch, meter).await
}

/// The best plan under the objective, if the world is large and a search finds it without grounding.
pub(crate) async fn explore(
    problem: &Instance,
    (old, objective): (&[Call], Objective),
    cache: &Cache,
    meter: &Meter,
) -> Option<Result<Found, Error>> {
    let found = |calls| Found { calls, ring: Ring::Forward, is_cheapest: objective.is_cost() };
    Some(sparse::solve(problem, (old, objective), cache, meter).await?.map(found))
}

/// A plan of least cost, which is `old` if that is one.
pub(crate) async fn cheapest(
    problem: &Instance,
    old: &[Call],
    (scratch, cache): (&mut Scratch, &Cache),
    meter: &Meter,
) -> Result<Found, Error> {
    let Some(found) = explore(problem, (&[], Objective::default()), cache, meter).await else {
        return run(problem, old, Aim::Cheapest, scratch, meter).await;
    };
    let mut found = found?;
    if check_within(problem, old, meter).await.is_ok()
        && cost(problem, old) <= cost(problem, &found.calls)
    {
        found.calls = prune(problem, old, meter).await;
    }
    Ok(found)
}

/// A plan at the least distance from `old`, which is `first` if that is one.
pub(crate) async fn closest(
    problem: &Instance,
    old: &[Call],
    first: Found,
    meter: &Meter,
) -> Result<Found, Error> {
    let kept = [old, &first.calls].concat();
    let world = World::for_goals(problem, &kept, meter).await?;
    let _world = Account::of(meter, world.bytes())?;
    let translation = Translation::new(problem, &world, &kept, meter).await?;
    // The old steps that can never run are dropped by every plan, and so are not counted.
    let old = sorted(translation.find_ops(old, meter).await);
    let steps = sorted(translation.find_ops(&first.calls, meter).await);
    let bound = Bound::new(distance(&old, &steps) as f64);
    Ok(match optimal::closest(&translation.task, &old, &bound, meter).await? {
        Some(steps) => Found::new(translation.calls(&steps, meter).await, Ring::Forward),
        None => first,
    })
}

/// Whether a grounding, which takes nothing to be lost, reaches every goal.
pub(crate) async fn relaxed_plan_exists(problem: &Instance, meter: &Meter) -> Result<bool, Error> {
    let grounding = async {
        let world = World::for_goals(problem, &[], meter).await?;
        let _world = Account::of(meter, world.bytes())?;
        let Translation { task, .. } = &Translation::new(problem, &world, &[], meter).await?;
        let mut is_reached = task.initial.clone();
        task.assumed().iter().for_each(|&fact| bits::insert(&mut is_reached, fact));
        let mut waiting = Vec::from_iter(task.ops());
        loop {
            let count = waiting.len();
            waiting.retain(|&op| {
                let can_run = task.can_run(op, &is_reached);
                task.adds(op)
                    .iter()
                    .filter(|_| can_run)
                    .for_each(|&it| bits::insert(&mut is_reached, it));
                !can_run
            });
            meter.tick(4 * count).await;
            if waiting.len() == count {
                return Ok(task.is_goal(&is_reached));
            }
        }
    };
    grounding.await.or_else(|error| if error == Error::Unsolvable { Ok(false) } else { Err(error) })
}

/// A plan that is at least as good as `plan`, from the operators that `work` finds around it.
/// `None` if work or memory is too short to look.
pub(crate) async fn improve_near(
    problem: &Instance,
    (old, objective): (&[Call], Objective),
    plan: &[Call],
    (work, cache): (u64, &Cache),
    meter: &Meter,
) -> Option<Found> {
    let job = async {
        let better = |mut found: Found| {
            let price = |plan: &[Call]| objective.price_of(problem, plan, old, meter);
            if price(plan) <= price(&found.calls) {
                found.calls = plan.to_vec();
            }
            Some(found)
        };
        let exploration = explore(problem, (old, objective), cache, meter);
        if let Some(Some(Ok(best))) = meter.within(work, Box::pin(exploration).as_mut()).await {
            return better(best);
        }
        if local::is_small_part(problem) && cost(problem, plan) > FAR_DEARER * cost(problem, old) {
            let (afresh, work) =
                (local::solve(problem, old, Aim::Good(objective), meter), AFRESH_FACTOR * work);
            if let Some(Some(Ok(found))) = meter.within(work, Box::pin(afresh).as_mut()).await {
                return better(found);
            }
        }
        let (world, _) = World::around(problem, plan, Extent::Work(work), meter).await.ok()?;
        let _world = Account::of(meter, world.bytes()).ok()?;
        let translation = Translation::new(problem, &world, &[], meter).await.ok()?;
        let (task, old) = (&translation.task, translation.find_ops(old, meter).await);
        let prices = Prices::new(task, old, objective, meter).ok()?;
        let mut steps = translation.find_ops(plan, meter).await;
        meter.optionally(work / 2, pin!(shorten(task, &prices, &mut steps, meter))).await;
        let work = (2 * work).min(WINDOW_WORK + WINDOW_ESTIMATES * task.estimate_work());
        let is_best = windows::improve(&translation, &prices, &mut steps, work, meter).await;
        let is_cheapest = is_best && world.is_complete && objective.is_cost();
        Some(finish(&translation, &steps, is_cheapest, meter).await)
    };
    meter.optionally(u64::MAX, pin!(job)).await?
}

pub(super) async fn run(
    problem: &Instance,
    old: &[Call],
    aim: Aim<'_>,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    if local::is_small_part(problem)
        && let Some(result) = Box::pin(local::solve(problem, old, aim, meter)).await
    {
        return result;
    }
    let small = scratch.memo.small(problem, meter);
    let _small = Account::of(meter, small.map_or(0, Small::bytes))?;
    meter.tick(0).await;
    if let Some(small) = small
        && let Some(tiny) = small.tiny.as_ref().filter(|_| old.is_empty())
    {
        let outcome = tiny.solve(problem, &small.world, &mut scratch.tiny, meter);
        meter.tick(0).await;
        if let Some(mut calls) = outcome.transpose()? {
            if tiny.has_free_steps {
                calls = Box::pin(prune(problem, &calls, meter)).await;
            }
            return Ok(Found { calls, ring: Ring::Forward, is_cheapest: true });
        }
    }
    Box::pin(ground_and_search(problem, small.map(|small| &small.world), old, aim, meter)).await
}

pub(super) async fn ground_and_search(
    problem: &Instance,
    known: Option<&World>,
    old: &[Call],
    aim: Aim<'_>,
    meter: &Meter,
) -> Result<Found, Error> {
    let (grounded, _account);
    let world = match known {
        Some(world) => world,
        None => {
            grounded = World::for_goals(problem, &[], meter).await?;
            _account = Account::of(meter, grounded.bytes())?;
            &grounded
        }
    };
    let translation = Translation::new(problem, world, &[], meter).await?;
    let (task, kept) = (&translation.task, translation.find_ops(old, meter).await);
    match aim {
        Aim::Good(objective) => {
            let prices = Prices::new(task, kept, objective, meter)?;
            let (steps, is_best) = good_steps(&translation, &prices, meter).await?;
            Ok(finish(
                &translation,
                &steps,
                is_best && objective.is_cost() && world.is_complete,
                meter,
            )
            .await)
        }
        Aim::Mended(objective, agenda) => {
            let (prices, agenda) = (
                Prices::new(task, kept, objective, meter)?,
                translation.find_ops(agenda, meter).await,
            );
            let best = match problem.time_weight() {
                Some(_) => {
                    Box::pin(mending::solve_timed(&translation, &prices, &agenda, meter)).await?
                }
                None => Box::pin(mending::solve(&translation, &prices, &agenda, meter)).await?,
            };
            let is_cheapest = best.is_best && objective.is_cost() && world.is_complete;
            Ok(Found {
                ring: best.ring,
                ..finish(&translation, &best.steps, is_cheapest, meter).await
            })
        }
        Aim::Cheapest => {
            // A part of the world lacks the steps of a dear plan.
            let is_valid = (known.is_none() || kept.len() == old.len())
                && check_within(problem, old, meter).await.is_ok();
            let prices = Prices::new(task, kept, Objective::default(), meter)?;
            let steps = cheapest_steps(&translation, &prices, is_valid, meter).await?;
            Ok(finish(&translation, &steps, true, meter).await)
        }
    }
}

/// The plan, and whether it is proved best.
async fn good_steps<'a>(
    translation: &'a Translation<'a>,
    prices: &Prices<'a>,
    meter: &'a Meter,
) -> Result<(Vec<TaskOp>, bool), Error> {
    let (task, mut work) = (&translation.task, 0);
    if !task.is_strips() {
        let best = Box::pin(mending::solve(translation, prices, &[], meter)).await?;
        return Ok((best.steps, best.is_best));
    }
    let mut steps = meter.count(follow::search(task, prices, meter), &mut work).await?;
    let work = if prices.old.is_empty() { work } else { work / 4 + 6 * task.estimate_work() };
    meter.optionally(work, pin!(shorten(task, prices, &mut steps, meter))).await;
    let work = WINDOW_WORK + WINDOW_ESTIMATES * task.estimate_work();
    let is_best = windows::improve(translation, prices, &mut steps, work, meter).await;
    Ok((steps, is_best))
}

async fn cheapest_steps<'a>(
    translation: &'a Translation<'a>,
    prices: &Prices<'a>,
    is_old_valid: bool,
    meter: &'a Meter,
) -> Result<Vec<TaskOp>, Error> {
    let mut best = if is_old_valid {
        Some(prices.old.clone())
    } else {
        match meter.within(FIRST_PLAN_WORK, pin!(good_steps(translation, prices, meter))).await {
            Some(Ok((steps, true))) => return Ok(steps),
            Some(Ok((steps, false))) => Some(steps),
            Some(Err(Error::Unsolvable)) => return Err(Error::Unsolvable),
            _ => None,
        }
    };
    let whole = Part::whole(&translation.task, prices.objective, &[]);
    let bound = Bound::new(best.as_ref().map_or(f64::INFINITY, |steps| whole.bound(steps)));
    whole.solve(u64::MAX, (&bound, &mut best), meter).await?;
    best.ok_or(Error::Unsolvable)
}

/// The steps of a plan that serve a goal.
pub(super) async fn finish(
    translation: &Translation<'_>,
    steps: &[TaskOp],
    is_cheapest: bool,
    meter: &Meter,
) -> Found {
    let calls = prune(translation.problem, &translation.calls(steps, meter).await, meter).await;
    Found { calls, ring: Ring::Forward, is_cheapest }
}
