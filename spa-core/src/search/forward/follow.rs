//! The search with an old plan. One way follows the old steps in order, and bridges each gap. It
//! takes turns with the usual search, so an old plan that leads nowhere costs little.

use std::pin::pin;

use super::greedy::{self, Aids};
use super::polish::polish;
use super::portfolio::{self, Outcome, relax};
use super::taste::Taste;
use crate::analysis::grounded::{StepId, Task, bits};
use crate::meter::Meter;

/// The work that one bridge may take, in estimates: more keeps more steps at a greater price.
const BRIDGE: u64 = 30;
/// The turn of each way, in estimates. Grounding takes about as long.
const TURN: u64 = 20;

/// A plan that is close to the old one. When one way has a plan, the other gets one more turn to
/// find a better.
pub(super) async fn search(task: &Task<'_>, taste: &mut Taste<'_>, meter: &Meter) -> Outcome {
    let (started, turn) = (meter.spent(), TURN * task.estimate_work());
    let (mut best, second) = {
        let mut following = pin!(follow(task, taste, meter));
        let mut searching = pin!(portfolio::search(task, taste, meter));
        loop {
            match meter.within(turn, following.as_mut()).await {
                Some(Ok(steps)) => break (steps, meter.within(turn, searching).await),
                // The old steps may have led to a dead end, which proves nothing.
                Some(Err(_)) => break (searching.await?, None),
                None => {}
            }
            if let Some(outcome) = meter.within(turn, searching.as_mut()).await {
                break (outcome?, meter.within(turn, following).await);
            }
        }
    };
    let work = meter.spent() - started;
    polish(task, taste, &mut best, work, meter).await;
    if let Some(Ok(mut second)) = second {
        polish(task, taste, &mut second, work, meter).await;
        if taste.price(&second) < taste.price(&best) {
            best = second;
        }
    }
    Ok(best)
}

async fn follow(task: &Task<'_>, taste: &Taste<'_>, meter: &Meter) -> Outcome {
    let relaxation = &mut relax(task, Some(taste), meter).await?;
    let aids = Aids { lookahead: true, landmarks: None };
    let (mut state, mut steps) = (task.initial.clone(), Vec::<StepId>::new());
    for &step in &taste.old {
        meter.tick(10).await;
        if !task.can_run(step, &state) {
            if bits::has_all(&state, task.adds(step)) {
                continue;
            }
            let bridge = {
                let search = greedy::search(relaxation, &state, task.needs(step), aids, meter);
                meter.within(BRIDGE * task.estimate_work(), pin!(search)).await
            };
            let Some(Ok(bridge)) = bridge else { continue };
            bridge.iter().for_each(|&step| task.run(step, &mut state));
            steps.extend(bridge);
        }
        task.run(step, &mut state);
        steps.push(step);
    }
    steps.extend(greedy::search(relaxation, &state, &task.goals, aids, meter).await?);
    Ok(steps)
}
