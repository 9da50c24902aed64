//! Shedding drops the steps that hang on an open condition, if they are all that the plan does
//! with one object.
//!
//! A parcel that has moved is quicker to deliver afresh than to bring back to where its old route
//! began. That changes the plan more, so it is only done where speed counts most.

use crate::analysis::{Lit, OpId};
use crate::fit::{Fitted, Open};
use crate::meter::Meter;

/// Open conditions that are tried, each with one run of the plan.
const MOST_TRIES: usize = 32;

/// Sheds from a surveyed plan, and surveys it again.
pub(super) async fn shed(plan: &mut Fitted, meter: &Meter) {
    let (mut kept, mut nth) = (Vec::new(), 0);
    for _ in 0..MOST_TRIES {
        let Some(&open) = plan.survey.open.get(nth).filter(|open| open.position < plan.steps.len())
        else {
            break;
        };
        meter.tick(8 * plan.steps.len() + plan.catalog.fact_count() / 16).await;
        if is_separable(plan, open, &mut kept) {
            std::mem::swap(&mut plan.steps, &mut kept);
            plan.settle(|_| true, meter).await;
        } else {
            nth += 1;
        }
    }
    plan.old.clone_from(&plan.steps);
}

/// Sets `kept` to the plan without the step that has the open condition, and without each later step
/// that could run and now cannot. Says whether an object of the condition is then in no step, and in
/// every goal that held at the end and now does not.
fn is_separable(plan: &Fitted, open: Open, kept: &mut Vec<OpId>) -> bool {
    let catalog = &plan.catalog;
    let (mut before, mut after) = (catalog.initial().to_vec(), catalog.initial().to_vec());
    let is_lost = |lit: Lit, before: &[bool], after: &[bool]| {
        !lit.holds_in(after) && (lit == open.lit || lit.holds_in(before))
    };
    kept.clear();
    for &op in &plan.steps {
        if !catalog.needs(op).iter().any(|&need| is_lost(need, &before, &after)) {
            catalog.run(op, &mut after);
            kept.push(op);
        }
        catalog.run(op, &mut before);
    }
    catalog.atom(open.lit).1.iter().any(|object| {
        let mut lost = plan.goals.iter().filter(|&&goal| is_lost(goal, &before, &after));
        lost.all(|&goal| catalog.atom(goal).1.contains(object))
            && kept.iter().all(|&op| !catalog.step(op).1.contains(object))
    })
}
