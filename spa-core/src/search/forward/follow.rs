//! The search with an old plan follows the old steps in order, and bridges each gap. If that does not
//! end soon, it takes turns with the very search that starts from scratch, so an old plan that leads
//! nowhere costs little.

use std::pin::pin;

use super::lazy_greedy::{self, Aids};
use super::polish::polish;
use super::portfolio::{self, Outcome, relax};
use super::taste::Taste;
use crate::heuristics::Ff;
use crate::meter::Meter;
use crate::search::turns::{Flag, Turns};
use crate::task::{Task, TaskOp, bits};
use crate::{Error, Limit};

/// The work that one bridge may take, in estimates: more keeps more steps at a greater price.
const BRIDGE: u64 = 30;
/// The head start of following, in estimates; grounding takes about 25. More keeps more old steps,
/// and makes a poor old plan dearer.
const HEAD_START: u64 = 12;
/// Its work from then on, in percent of the other search's.
const PERCENT: u64 = 20;
/// The work that polishing may take, in estimates and in percent of the search's.
const POLISH: u64 = 6;
const POLISH_PERCENT: u64 = 25;

/// A plan that is close to the old one.
pub(super) async fn search(
    task: &Task<'_>,
    old: Vec<TaskOp>,
    is_awaited: &Flag,
    meter: &Meter,
) -> Outcome {
    let (mut taste, mut turns) = (Taste::new(task, old, meter).await?, Turns::default());
    let outcome = {
        // The old steps may lead to a dead end, which proves nothing.
        let following = async { Some(Way::Followed(follow(task, &taste, meter).await.ok()?)) };
        let mut afresh = pin!(async { Way::Afresh(afresh(task, meter).await) });
        let head_start = HEAD_START * task.estimate_work();
        let allowance = |turns: Turns| head_start.max(turns.percent_of_sure(PERCENT));
        match turns.take(following, afresh.as_mut(), allowance, meter).await {
            Way::Afresh(outcome) => outcome,
            // A repair changes less than following does. So while it gets on it may have its share
            // of the time that planning from scratch takes, which only that search can tell.
            Way::Followed(steps) => {
                while is_awaited.get() && turns.give_turn(afresh.as_mut(), meter).await.is_none() {}
                Ok(steps)
            }
        }
    };
    let mut steps = match outcome {
        // The memory that following held may be all that was lacking.
        Err(Error::LimitReached(Limit::Memory)) if !turns.has_given_up => {
            afresh(task, meter).await?
        }
        outcome => outcome?,
    };
    let work = POLISH * task.estimate_work() + turns.percent_of_sure(POLISH_PERCENT);
    polish(task, &mut taste, &mut steps, work, meter).await;
    Ok(steps)
}

enum Way {
    Followed(Vec<TaskOp>),
    Afresh(Outcome),
}

async fn afresh(task: &Task<'_>, meter: &Meter) -> Outcome {
    portfolio::search(task, &Taste::new(task, Vec::new(), meter).await?, meter).await
}

async fn follow(task: &Task<'_>, taste: &Taste<'_>, meter: &Meter) -> Outcome {
    let relaxation = &mut relax(task, Some(taste), meter).await?;
    let aids = Aids { lookahead: true, landmarks: None };
    let (mut state, mut steps) = (task.initial.clone(), Vec::<TaskOp>::new());
    for &step in &taste.old {
        meter.tick(10).await;
        if !task.can_run(step, &state) {
            if bits::has_all(&state, task.adds(step)) {
                continue;
            }
            let bridge = if let Some(plank) = plank(relaxation, taste, step, &state, meter).await {
                vec![plank]
            } else {
                let search = lazy_greedy::search(relaxation, &state, task.needs(step), aids, meter);
                let bridge = meter.within(BRIDGE * task.estimate_work(), pin!(search)).await;
                let Some(Ok(bridge)) = bridge else { continue };
                bridge
            };
            bridge.iter().for_each(|&step| task.run(step, &mut state));
            steps.extend(bridge);
        }
        task.run(step, &mut state);
        steps.push(step);
    }
    steps.extend(lazy_greedy::search(relaxation, &state, &task.goals, aids, meter).await?);
    Ok(steps)
}

/// The lightest step, if any is not dear, that lets `next` run. Most gaps are this short, and to look
/// for one step is far quicker than an estimate.
async fn plank(
    relaxation: &Ff<'_>,
    taste: &Taste<'_>,
    next: TaskOp,
    state: &[u64],
    meter: &Meter,
) -> Option<TaskOp> {
    let (task, needs) = (relaxation.task, relaxation.task.needs(next));
    let &missing = needs.iter().find(|&&need| !bits::has(state, need))?;
    let rank = |step| {
        let is_met = |need| {
            task.adds(step).contains(need)
                || bits::has(state, *need) && !task.deletes(step).contains(need)
        };
        needs.iter().all(is_met).then(|| relaxation.weight(step))
    };
    task.best_achiever(missing, state, rank, meter).await.filter(|&step| !taste.is_dear(step))
}
