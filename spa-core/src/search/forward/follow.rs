//! The search with an old plan follows the old steps in order, and bridges each gap. If that does not
//! end soon, it takes turns with the very search that starts from scratch, so an old plan that leads
//! nowhere costs little.

use std::pin::pin;

use super::lazy_greedy::{self, Aid};
use super::portfolio::{self, Outcome, relax};
use super::prices::Prices;
use crate::meter::Meter;
use crate::search::turns::Turns;
use crate::task::{Task, TaskOp, bits};
use crate::{Error, Limit};

/// The work that one bridge may take, in estimates: more keeps more steps at a greater price.
const BRIDGE: u64 = 30;
/// The head start of following, in estimates; grounding takes about 25. More keeps more old steps,
/// and makes a poor old plan dearer.
const HEAD_START: u64 = 12;
/// Its work from then on, in percent of the other search's.
const PERCENT: u64 = 20;

/// A plan that is close to the old one, if there is an old one.
pub(super) async fn search(task: &Task<'_>, prices: &Prices<'_>, meter: &Meter) -> Outcome {
    let afresh = async || portfolio::search(task, &Prices::of_cost(task, meter), meter).await;
    if prices.old.is_empty() {
        return afresh().await;
    }
    // The old steps may lead to a dead end, which proves nothing.
    let following = async { follow(task, prices, meter).await.ok().map(Ok) };
    let (head_start, mut turns) = (HEAD_START * task.estimate_work(), Turns::default());
    let allowance = |turns: Turns| head_start.max(turns.percent_of_sure(PERCENT));
    let outcome = turns.take(following, pin!(afresh()), allowance, meter).await;
    match outcome {
        // The memory that following held may be all that was lacking.
        Err(Error::LimitReached(Limit::Memory)) if !turns.has_given_up => afresh().await,
        outcome => outcome,
    }
}

async fn follow(task: &Task<'_>, prices: &Prices<'_>, meter: &Meter) -> Outcome {
    let relaxation = &mut relax(task, Some(prices), meter).await?;
    let (mut state, mut steps) = (task.initial.clone(), Vec::<TaskOp>::new());
    for &step in &prices.old {
        meter.tick(10).await;
        if !task.can_run(step, &state) {
            if bits::has_all(&state, task.adds(step)) {
                continue;
            }
            let search =
                lazy_greedy::search(relaxation, &state, task.needs(step), Aid::Lookahead, meter);
            let bridge = meter.within(BRIDGE * task.estimate_work(), pin!(search)).await;
            let Some(Ok(bridge)) = bridge else { continue };
            bridge.iter().for_each(|&step| task.run(step, &mut state));
            steps.extend(bridge);
        }
        task.run(step, &mut state);
        steps.push(step);
    }
    steps
        .extend(lazy_greedy::search(relaxation, &state, &task.goals, Aid::Lookahead, meter).await?);
    Ok(steps)
}
