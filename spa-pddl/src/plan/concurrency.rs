//! Steps without durations may share a time, unless they interfere.

use spa_core::__private::{self as model, Call, Evaluator, Instance};

use super::step::Step;

/// The first step that interferes with an earlier one at its time, and what to say about it.
pub(super) fn interference(
    instance: &Instance,
    steps: &[Step],
    calls: &[Call],
) -> Option<(usize, String)> {
    let timed: Vec<_> = (0..calls.len()).filter(|&at| steps[at].is_timed).collect();
    let moments = timed.chunk_by(|&a, &b| steps[a].order == steps[b].order);
    // The state before a moment, which is kept up only if effects depend on it.
    let (mut state, mut done) = (instance.clone(), 0);
    moments.filter(|moment| moment.len() > 1).find_map(|moment| {
        for call in calls[done..moment[0]].iter().filter(|_| instance.schema().is_adl()) {
            state.apply(call, &Evaluator::new(&state).fired(call));
        }
        done = moment[0];
        let together: Vec<_> = moment.iter().map(|&at| calls[at].clone()).collect();
        model::interference(&state, &together, moment, steps[moment[0]].order)
    })
}
