//! Two steps cancel if one takes from a variable what the other adds, and the plan can do without both.
//! Action elimination misses these, since leaving out either alone breaks the plan.

use super::super::prices::Prices;
use crate::meter::Meter;
use crate::task::{Numeric, Task, TaskOp};

/// Takes out such pairs. `steps` is a plan at every pause.
pub(super) async fn cancel_opposites(
    task: &Task<'_>,
    prices: &Prices<'_>,
    steps: &mut Vec<TaskOp>,
    meter: &Meter,
) {
    let Some(numeric) = &task.numeric else { return };
    let (mut state, mut at, mut price) = (task.initial.clone(), 0, prices.price(steps));
    while let Some(&step) = steps.get(at) {
        // In a run of equal steps, the last is nearest to its opposite.
        let is_last = steps.get(at + 1) != Some(&step);
        let partner = (at + 1..steps.len())
            .take_while(|_| is_last)
            .find(|&it| are_opposite(numeric, step, steps[it]));
        meter.tick(if is_last { 4 * (partner.unwrap_or(steps.len()) - at) } else { 1 }).await;
        if let Some(partner) =
            partner.filter(|&it| holds_without(task, &state, &steps[at..], it - at, meter))
        {
            let trial = [&steps[..at], &steps[at + 1..partner], &steps[partner + 1..]].concat();
            meter.charge(4 * trial.len());
            if prices.price(&trial) < price {
                (price, *steps) = (prices.price(&trial), trial);
                // The step before may have an opposite now.
                at = at.saturating_sub(1);
                state.clone_from(&task.initial);
                steps[..at].iter().for_each(|&step| task.run(step, &mut state));
                meter.charge(at * (5 + task.numeric_work(step)));
                continue;
            }
        }
        task.run(step, &mut state);
        at += 1;
    }
}

fn are_opposite(numeric: &Numeric, a: TaskOp, b: TaskOp) -> bool {
    let [a, b] = [a, b].map(|it| &numeric.op(it).updates);
    let pairs =
        a.iter().flat_map(|a| b.iter().filter(|b| b.variable == a.variable).map(move |b| (a, b)));
    pairs.filter_map(|(a, b)| a.shift().zip(b.shift())).any(|(a, b)| a == -b && a != 0.0)
}

/// Whether `rest` reaches the goals from `state` without its first step and the one at `partner`.
fn holds_without(
    task: &Task,
    state: &[u64],
    rest: &[TaskOp],
    partner: usize,
    meter: &Meter,
) -> bool {
    let (mut with, mut without) = (state.to_vec(), state.to_vec());
    for (at, &step) in rest.iter().enumerate() {
        if at != 0 && at != partner {
            if !task.can_run(step, &without) {
                return false;
            }
            task.run(step, &mut without);
        }
        if at <= partner {
            task.run(step, &mut with);
        }
        meter.charge(8 + 2 * task.numeric_work(step));
        if at == partner && with == without {
            return true;
        }
    }
    task.is_goal(&without)
}
