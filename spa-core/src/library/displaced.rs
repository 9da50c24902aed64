//! An object is displaced if a changeable fact that a case needs about it is false, as with a parcel
//! that now lies elsewhere.
//!
//! Such a parcel is quicker to deliver afresh than to bring back to where its old route began. So
//! its steps are left out of the plan to adapt, provided that the rest of the case does without them.

use std::collections::BTreeSet;

use super::case::{Body, Consumer, Producer};
use super::matching::Matched;
use crate::meter::Meter;
use crate::model::ObjectId;

/// False facts that are looked at. Each takes a pass over the links for each of its objects.
const MOST_FACTS: usize = 32;

/// The mapping less each displaced object whose steps serve nothing else.
pub(super) async fn without_displaced(case: &Body, matched: &Matched, meter: &Meter) -> Matched {
    let (graph, mut rest) = (&case.graph, matched.clone());
    let is_false = |&tuple: &usize| graph.label(tuple).is_fluent() && !matched.holds[tuple];
    for tuple in (0..graph.len()).filter(is_false).take(MOST_FACTS) {
        for &variable in graph.args(tuple) {
            meter.tick(case.links.len()).await;
            if is_independent(case, matched, variable) {
                rest.image[variable.index()] = None;
                break;
            }
        }
    }
    rest
}

/// Whether the steps that name a variable give nothing to other steps or to other objects' goals,
/// but for what they have borrowed, such as a free hand.
fn is_independent(case: &Body, matched: &Matched, variable: ObjectId) -> bool {
    let names = |step: u32| case.steps[step as usize].args.contains(&variable);
    let mut borrowed = BTreeSet::new();
    case.links.iter().all(|link| {
        let is_given = matches!(link.producer, Producer::Step(from) if names(from));
        match link.consumer {
            Consumer::Step(to, at) if names(to) => {
                borrowed.extend((!is_given).then(|| case.precondition(to, at)));
                true
            }
            Consumer::Step(to, at) => !is_given || borrowed.contains(&case.precondition(to, at)),
            Consumer::Inference(to) => !is_given || names(to),
            Consumer::Goal(goal) => {
                !is_given
                    || !matched.holds[goal as usize]
                    || case.graph.args(goal as usize).contains(&variable)
            }
        }
    })
}
