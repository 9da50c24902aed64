//! Fitting takes from a mapped case the steps to adapt (sections 6.2.2 and 6.3).
//!
//! A repair clings to the steps that it is given, but nobody has counted on a case's steps yet. So
//! where only a few steps hang on a false fact they are dropped, and their goal is planned afresh,
//! which is quicker than a detour that makes the fact true.

use super::case::{Body, Consumer, Producer};
use super::matching::{Matched, bind};
use crate::model::Call;

/// How many goals' worth of steps may hang on a false fact and be dropped with it. More leaves
/// fewer detours to find, and more goals to plan afresh.
const GOALS_DROPPED: usize = 3;

pub(super) fn fit(case: &Body, matched: &Matched) -> Vec<Call> {
    // A bit for each false fact. Steps that hang only on facts beyond the 64th are kept.
    let mut bits = (0..u64::BITS).map(|bit| 1_u64 << bit);
    let initial = matched.holds[case.graph.goals()..].iter();
    let faults: Vec<u64> =
        initial.map(|&holds| if holds { 0 } else { bits.next().unwrap_or(0) }).collect();
    let mut hangs_on = vec![0; case.steps.len()];
    for link in &case.links {
        if let Consumer::Step(to, _) = link.consumer {
            hangs_on[to as usize] |= match link.producer {
                Producer::Start(tuple) => faults[tuple as usize - case.graph.goals()],
                Producer::Step(from) => hangs_on[from as usize],
            };
        }
    }
    let few = GOALS_DROPPED * case.steps.len() / case.graph.goals().max(1);
    let is_local =
        |&fault: &u64| fault != 0 && hangs_on.iter().filter(|&&on| on & fault != 0).count() <= few;
    let dropped = faults.into_iter().filter(is_local).fold(0, |all, fault| all | fault);
    let kept = case.steps.iter().zip(hangs_on).filter(|(_, hangs_on)| hangs_on & dropped == 0);
    kept.filter_map(|(step, _)| {
        Some(Call { action: step.action, args: bind(&step.args, &matched.image)? })
    })
    .collect()
}
