//! Follows the old plan step by step, and searches for a bridge wherever the next step cannot run.

use std::pin::pin;

use super::greedy::{self, Aids};
use crate::analysis::grounded::{Relaxation, StepId, bits};
use crate::meter::Meter;

/// The work that one bridge may take, in estimates: more keeps more steps at a greater price.
const BRIDGE: u64 = 30;

/// A plan that keeps the order of the old steps, unless that leads to a dead end.
pub(super) async fn follow(
    relaxation: &mut Relaxation<'_>,
    old: &[StepId],
    meter: &Meter,
) -> Option<Vec<StepId>> {
    let (task, aids) = (relaxation.task, Aids { lookahead: true, landmarks: None });
    let (mut state, mut steps) = (task.initial.clone(), Vec::new());
    for &step in old {
        meter.tick(10).await;
        if !task.can_run(step, &state) {
            if bits::has_all(&state, task.adds(step)) {
                continue;
            }
            let bridge = {
                let search = greedy::search(relaxation, &state, task.needs(step), aids, meter);
                meter.within(BRIDGE * (task.size() as u64 + 200), pin!(search)).await
            };
            let Some(Ok(bridge)) = bridge else { continue };
            bridge.iter().for_each(|&step| task.run(step, &mut state));
            steps.extend(bridge);
        }
        task.run(step, &mut state);
        steps.push(step);
    }
    steps.extend(greedy::search(relaxation, &state, &task.goals, aids, meter).await.ok()?);
    Some(steps)
}
