//! Search forward from the initial state.

mod astar;
mod greedy;
mod tree;

use std::pin::pin;

use crate::Error;
use crate::analysis::grounded::{Account, Reach, Task, World};
use crate::fit::prune;
use crate::meter::Meter;
use crate::model::{Call, Instance};

#[derive(Debug, Default)]
pub(crate) struct Scratch {}

/// A good plan, quickly, that prefers the steps of `old`.
pub(crate) async fn solve(
    problem: &Instance,
    old: &[Call],
    _scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Vec<Call>, Error> {
    Box::pin(search(problem, if old.is_empty() { 300_000 } else { 0 }, meter)).await
}

/// A plan of least cost.
pub(crate) async fn cheapest(
    problem: &Instance,
    _old: &[Call],
    _scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Vec<Call>, Error> {
    Box::pin(search(problem, u64::MAX, meter)).await
}

async fn search(problem: &Instance, proof: u64, meter: &Meter) -> Result<Vec<Call>, Error> {
    let world = World::new(problem, Reach::InitialState, meter).await?;
    let _world = Account::of(meter, world.bytes())?;
    let task = Task::new(problem, &world, meter).await?;
    let mut steps = greedy::search(&task, meter).await?;
    let bound = steps.iter().map(|&step| task.cost(step)).sum();
    if let Some(better) = meter.within(proof, pin!(astar::cheaper_than(&task, bound, meter))).await
    {
        steps = better?.unwrap_or(steps);
    }
    let calls: Vec<Call> = steps.iter().map(|&step| task.call(step)).collect();
    Ok(prune(problem, &calls, meter).await)
}
