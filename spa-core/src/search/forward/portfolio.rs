//! No one search suits every domain, so several take turns. Each is complete, so the first to end
//! gives the answer.
//!
//! Greedy search with lookahead starts alone, since it needs no analysis and solves most problems.
//! Two more join it, with landmarks and without the steps that are in no plan: width search, and a
//! plain greedy search for domains where lookahead runs into dead ends and costs mislead.

use std::pin::pin;

use super::bfws;
use super::lazy_greedy::{self, Aid};
use super::prices::Prices;
use crate::Error;
use crate::heuristics::{Ff, Landmarks, Mutexes};
use crate::meter::{Meter, filled, race};
use crate::task::{Reduction, Task, TaskOp};

/// The first search runs alone for about this many estimates: more spares easy problems the
/// analysis, and delays hard ones.
const HEAD_START: u64 = 50;
/// The work in one turn: less shares more evenly, and more keeps the caches warm.
const TURN: u64 = 100_000;

/// The turns that the two later searches get, together, for each turn of the first.
const ANALYSED_TURNS: u64 = 9;

pub(super) type Outcome = Result<Vec<TaskOp>, Error>;

/// Any plan. The first search is steered by `prices`.
pub(super) async fn search(task: &Task<'_>, prices: &Prices<'_>, meter: &Meter) -> Outcome {
    let relaxation = &mut relax(task, Some(prices), meter).await?;
    let mut quick =
        pin!(lazy_greedy::search(relaxation, &task.initial, &task.goals, Aid::Lookahead, meter));
    match meter.within(HEAD_START * task.estimate_work(), quick.as_mut()).await {
        Some(outcome) => outcome,
        None => {
            let analysed = Box::pin(after_analysis(task, meter));
            race((analysed, ANALYSED_TURNS * TURN), (quick, TURN), meter).await
        }
    }
}

pub(super) async fn after_analysis(whole: &Task<'_>, meter: &Meter) -> Outcome {
    let pairs = if whole.is_strips() { Mutexes::new(whole, meter).await? } else { None };
    let part = match &pairs {
        Some(pairs) if pairs.viable.contains(&false) => {
            Some(Reduction::of(whole, &pairs.viable, meter).await?)
        }
        _ => None,
    };
    let task = part.as_ref().map_or(whole, |part| &part.task);
    let landmarks = {
        let mut relaxation = relax(task, None, meter).await?;
        relaxation.estimate(&task.initial, &task.goals, meter).await.ok_or(Error::Unsolvable)?;
        Landmarks::new(task, relaxation.plan(), pairs.as_ref(), meter).await?
    };
    drop(pairs);
    let prices = Prices::of_cost(task, meter);
    let greedy = async {
        let (relaxation, aid) = (&mut relax(task, None, meter).await?, Aid::Landmarks(&landmarks));
        lazy_greedy::search(relaxation, &task.initial, &task.goals, aid, meter).await
    };
    let wide = async {
        bfws::search(&mut relax(task, Some(&prices), meter).await?, &landmarks, meter).await
    };
    let steps = race((wide, TURN), (greedy, TURN), meter).await?;
    Ok(if let Some(part) = &part { part.expand(&steps) } else { steps })
}

/// A relaxation that weighs steps by `prices`, or else all alike.
pub(super) async fn relax<'a>(
    task: &'a Task<'a>,
    prices: Option<&Prices<'_>>,
    meter: &'a Meter,
) -> Result<Ff<'a>, Error> {
    let weights = match prices {
        Some(prices) => prices.weights(meter).await,
        None => filled(meter, task.op_count(), 1).await,
    };
    Ff::new(task, weights, meter).await
}
