//! Tidying takes out added steps that the repair turns out not to need.
//!
//! The search mends one condition at a time, so it may add a step only to keep an old one running,
//! such as fetching a parcel again so that it can be delivered again. The forward ring's polishing
//! has the same aim, but needs the whole problem grounded to find stand-ins.

use super::context::Context;
use crate::analysis::OpId;

/// Tries the solution in `context` without each added step, and without what then cannot run.
pub(super) async fn tidy(context: &mut Context<'_>) {
    let (mut best, mut state) = (context.plan.steps.clone(), Vec::new());
    let mut position = 0;
    while position < best.len() {
        if !context.tally.is_old(best[position])
            && holds_without(context, &best, position, &mut state)
        {
            context.settle().await;
            best.clone_from(&context.plan.steps);
        } else {
            position += 1;
        }
        context.meter.tick(1).await;
    }
    context.plan.steps = best;
}

/// Leaves in `context` the steps that run when one is left out, and says whether they are a solution.
fn holds_without(
    context: &mut Context<'_>,
    steps: &[OpId],
    left_out: usize,
    state: &mut Vec<bool>,
) -> bool {
    let plan = &mut *context.plan;
    context.meter.charge(6 * steps.len() + plan.catalog.fact_count() / 64);
    plan.catalog.initial().clone_into(state);
    plan.steps.clear();
    for (position, &op) in steps.iter().enumerate() {
        if position != left_out && plan.catalog.needs(op).iter().all(|lit| lit.holds_in(state)) {
            plan.catalog.run(op, state);
            plan.steps.push(op);
        }
    }
    plan.goals.iter().all(|goal| goal.holds_in(state))
}
