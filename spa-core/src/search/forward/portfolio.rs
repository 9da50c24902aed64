//! No one search suits every domain, so three take turns. Each is complete, so the first to end
//! gives the answer.
//!
//! Greedy search with lookahead starts alone, since it needs no analysis and solves most problems.

use std::future::Future;
use std::pin::pin;

use super::greedy::{self, Aids};
use super::taste::Taste;
use super::width;
use crate::analysis::grounded::{Landmarks, Pairs, Relaxation, StepId, Task, filled};
use crate::meter::Meter;
use crate::{Error, Limit};

/// The first search runs alone for about this many estimates: more spares easy problems the
/// analysis, and delays hard ones.
const HEAD_START: u64 = 50;
/// The work in one turn: less shares more evenly, and more keeps the caches warm.
const TURN: u64 = 100_000;

type Outcome = Result<Vec<StepId>, Error>;

/// Any plan. The weights of `relaxation` steer the first search.
pub(super) async fn search(relaxation: &mut Relaxation<'_>, meter: &Meter) -> Outcome {
    let (task, aids) = (relaxation.task, Aids { lookahead: true, landmarks: None });
    let mut quick = pin!(greedy::search(relaxation, &task.initial, &task.goals, aids, meter));
    match meter.within(HEAD_START * task.size() as u64, quick.as_mut()).await {
        Some(outcome) => outcome,
        None => race(Box::pin(after_analysis(task, meter)), 4 * TURN, quick, TURN, meter).await,
    }
}

pub(super) async fn after_analysis(whole: &Task<'_>, meter: &Meter) -> Outcome {
    let pairs = Pairs::new(whole, meter).await?;
    let part = match &pairs {
        Some(pairs) if pairs.viable.contains(&false) => {
            Some(whole.with_only(&pairs.viable, meter).await?)
        }
        _ => None,
    };
    let task = part.as_ref().unwrap_or(whole);
    let mut relaxation =
        Relaxation::new(task, filled(meter, task.step_count(), 1).await, meter).await?;
    relaxation.estimate(&task.initial, &task.goals, meter).await.ok_or(Error::Unsolvable)?;
    let landmarks = Landmarks::new(task, relaxation.plan(), pairs.as_ref(), meter).await?;
    drop(pairs);
    let aids = Aids { lookahead: true, landmarks: Some(&landmarks) };
    let careful = greedy::search(&mut relaxation, &task.initial, &task.goals, aids, meter);
    let wide = async {
        let weights = Taste::new(task, Vec::new(), meter).await?.weights(meter).await;
        width::search(&mut Relaxation::new(task, weights, meter).await?, Some(&landmarks), meter)
            .await
    };
    let steps = race(wide, TURN, careful, TURN, meter).await?;
    Ok(steps.into_iter().map(|step| whole.same_step(task, step)).collect())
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
