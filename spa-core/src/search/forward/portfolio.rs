//! No one search suits every domain, so several take turns. Each is complete, so the first to end
//! gives the answer.
//!
//! Greedy search with lookahead starts alone, since it needs no analysis and solves most problems.
//! Three more join it, with landmarks and without the steps that are in no plan: width search,
//! greedy search with lookahead, and a plain greedy search for domains where lookahead runs into
//! dead ends and costs mislead.

use std::future::Future;
use std::pin::pin;

use super::bfws;
use super::lazy_greedy::{self, Aids};
use super::taste::Taste;
use crate::heuristics::{Ff, Landmarks, Mutexes};
use crate::meter::{Meter, filled};
use crate::task::{Task, TaskOp};
use crate::{Error, Limit};

/// The first search runs alone for about this many estimates: more spares easy problems the
/// analysis, and delays hard ones.
const HEAD_START: u64 = 50;
/// The work in one turn: less shares more evenly, and more keeps the caches warm.
const TURN: u64 = 100_000;

/// The turns that the three later searches get, together, for each turn of the first.
const ANALYSED_TURNS: u64 = 9;

pub(super) type Outcome = Result<Vec<TaskOp>, Error>;

/// Any plan. The first search is steered by `taste`.
pub(super) async fn search(task: &Task<'_>, taste: &Taste<'_>, meter: &Meter) -> Outcome {
    let relaxation = &mut relax(task, Some(taste), meter).await?;
    let aids = Aids { lookahead: true, landmarks: None };
    let mut quick = pin!(lazy_greedy::search(relaxation, &task.initial, &task.goals, aids, meter));
    match meter.within(HEAD_START * task.estimate_work(), quick.as_mut()).await {
        Some(outcome) => outcome,
        None => {
            race(Box::pin(after_analysis(task, meter)), ANALYSED_TURNS * TURN, quick, TURN, meter)
                .await
        }
    }
}

pub(super) async fn after_analysis(whole: &Task<'_>, meter: &Meter) -> Outcome {
    let pairs = Mutexes::new(whole, meter).await?;
    let part = match &pairs {
        Some(pairs) if pairs.viable.contains(&false) => {
            Some(whole.with_only(&pairs.viable, meter).await?)
        }
        _ => None,
    };
    let task = part.as_ref().unwrap_or(whole);
    let landmarks = {
        let mut relaxation = relax(task, None, meter).await?;
        relaxation.estimate(&task.initial, &task.goals, meter).await.ok_or(Error::Unsolvable)?;
        Landmarks::new(task, relaxation.plan(), pairs.as_ref(), meter).await?
    };
    drop(pairs);
    let taste = Taste::new(task, Vec::new(), meter).await?;
    let greedy = async |lookahead: bool| {
        let relaxation = &mut relax(task, lookahead.then_some(&taste), meter).await?;
        lazy_greedy::search(
            relaxation,
            &task.initial,
            &task.goals,
            Aids { lookahead, landmarks: Some(&landmarks) },
            meter,
        )
        .await
    };
    let wide = async {
        bfws::search(&mut relax(task, Some(&taste), meter).await?, &landmarks, meter).await
    };
    let both = race(greedy(true), TURN, greedy(false), TURN, meter);
    let steps = race(wide, TURN, both, 2 * TURN, meter).await?;
    Ok(steps.into_iter().map(|step| whole.same_op(task, step)).collect())
}

/// A relaxation that weighs steps by `taste`, or else all alike.
pub(super) async fn relax<'a>(
    task: &'a Task<'a>,
    taste: Option<&Taste<'_>>,
    meter: &'a Meter,
) -> Result<Ff<'a>, Error> {
    let weights = match taste {
        Some(taste) => taste.weights(meter).await,
        None => filled(meter, task.op_count(), 1).await,
    };
    Ff::new(task, weights, meter).await
}

/// Runs two searches in turns. One that runs out of memory leaves the field to the other.
async fn race(
    first: impl Future<Output = Outcome>,
    first_turn: u64,
    second: impl Future<Output = Outcome>,
    second_turn: u64,
    meter: &Meter,
) -> Outcome {
    let (mut first, mut second) = (pin!(first), pin!(second));
    loop {
        match meter.within(first_turn, first.as_mut()).await {
            Some(Err(Error::LimitReached(Limit::Memory))) => return second.await,
            Some(outcome) => return outcome,
            None => {}
        }
        match meter.within(second_turn, second.as_mut()).await {
            Some(Err(Error::LimitReached(Limit::Memory))) => return first.await,
            Some(outcome) => return outcome,
            None => {}
        }
    }
}
