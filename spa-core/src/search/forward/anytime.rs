//! Anytime search improves a plan for as long as it is let. Random windows find most of the better
//! plans, and A* on the whole task runs beside them for the proof.

use super::astar::Bound;
use super::entry::finish;
use super::mending::Rescheduler;
use super::optimal::Part;
use super::prices::Prices;
use super::sampler::Sampler;
use super::windows::Windows;
use crate::Error;
use crate::meter::{Account, Meter};
use crate::model::{Call, Instance};
use crate::operators::World;
use crate::search::found::Found;
use crate::search::objective::Objective;
use crate::task::Translation;

/// The proof gets one part in this many of the work that the windows take.
const PROOF_PART: u64 = 5;
/// Nothing proves a makespan least, so that search ends after this many rounds in a row that gain nothing.
const PATIENCE: usize = 20_000;

/// Improves `plan` until it is proved best. `report` gets each better plan, and the proof.
pub(crate) async fn anytime(
    problem: &Instance,
    (old, objective): (&[Call], Objective),
    plan: &[Call],
    report: &mut (dyn FnMut(Found) + Send),
    meter: &Meter,
) -> Result<(), Error> {
    let world = World::for_goals(problem, &[], meter).await?;
    let _world = Account::of(meter, world.bytes())?;
    let translation = Translation::new(problem, &world, &[], meter).await?;
    let (task, old) = (&translation.task, translation.find_ops(old, meter).await);
    let prices = Prices::new(task, old, objective, meter)?;
    let (mut steps, spare) = (translation.find_ops(plan, meter).await, prices.spare([]));
    if problem.time_weight().is_some() {
        let mut search = Rescheduler::new(&translation, &prices, &mut steps, meter).await?;
        while search.stale_rounds < PATIENCE {
            if search.stale_rounds == 0 {
                report(
                    finish(&translation, &steps, false, meter)
                        .await
                        .checked(problem, meter)
                        .await?,
                );
            }
            search.round(&mut steps).await;
        }
        return Ok(());
    }
    let whole = Part::whole(task, objective, &spare);
    let bound = Bound::new(whole.bound(&steps));
    let mut proof = Some(Box::pin(async {
        let mut best = None;
        whole.solve(u64::MAX, (&bound, &mut best), meter).await.map(|_| best)
    }));
    let mut windows = Windows::new(&translation, &prices, &mut steps, meter).await?;
    let mut walk = Sampler::new(&prices, meter).await;
    while !windows.is_best {
        let (before, mut work) = (prices.price(windows.steps), 0);
        meter.count(walk.step(&mut windows, meter), &mut work).await?;
        bound.lower(whole.bound(windows.steps));
        if let Some(search) = &mut proof
            && let Some(outcome) = meter.within(work / PROOF_PART, search.as_mut()).await
        {
            windows.is_best |= outcome.is_ok();
            outcome.into_iter().flatten().for_each(|best| _ = windows.offer(best));
            proof = None;
        }
        if windows.is_best || prices.price(windows.steps) < before {
            let is_cheapest = windows.is_best && objective.is_cost();
            let found = finish(&translation, windows.steps, is_cheapest, meter).await;
            report(found.checked(problem, meter).await?);
        }
    }
    Ok(())
}
