//! Retrieval finds the case that is best for a problem, if any is close enough (sections 6.1, 6.2.1).

use std::cmp::Reverse;
use std::sync::Arc;

use super::CaseId;
use super::case::Body;
use super::case_base::{CaseBase, Entry};
use super::closeness::Closeness;
use super::features::Features;
use super::matching::{Matched, Pair};
use super::problem_graph::ProblemGraph;
use crate::meter::Meter;
use crate::model::{Instance, ObjectId};

/// Cases whose features are compared in full. The small ones are all mapped, and of the large ones
/// the most similar.
const SHORTLIST: usize = 16;
/// The share of the leader's votes, in percent, that a large case needs to stay on the shortlist.
const VOTES_PERCENT: u64 = 85;
/// Work to make one feature.
const FEATURE_WORK: usize = 10;

/// A case with its mapping.
#[derive(Clone, Debug)]
pub(super) struct Retrieved {
    pub id: Option<CaseId>,
    pub case: Arc<Body>,
    pub matched: Matched,
}

/// More is better: most goals matched, then fewest conditions left open.
type Rank = (usize, Reverse<usize>);

impl Retrieved {
    fn rank(&self) -> Rank {
        (self.matched.goals(&self.case), Reverse(self.matched.loss.open))
    }
}

/// Which cases take part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Eligible {
    /// Those that are worth adapting.
    Close,
    /// Those that match a goal, so that a test can see the ranking alone.
    #[cfg(test)]
    Any,
}

pub(super) async fn retrieve(
    case_base: &CaseBase,
    problem: &Instance,
    eligible: Eligible,
    meter: &Meter,
) -> Option<Retrieved> {
    if case_base.len() == 0 {
        return None;
    }
    let (target, mut held) = (ProblemGraph::new(problem, meter).await, meter.hold());
    held.set(target.bytes());
    let shortlist = shortlist(case_base, &target, meter).await;
    let (mut best, mut has_tried_large) = (None, false);
    for entry in shortlist {
        let pair = Pair { case: &entry.body, target: &target };
        if !pair.is_small() && std::mem::replace(&mut has_tried_large, true) {
            continue;
        }
        let least_loss = pair.lower_bound();
        let best_rank = (entry.body.graph.goals() - least_loss.goals, Reverse(least_loss.open));
        meter.tick(entry.body.graph.len()).await;
        if !is_better(best_rank, pair.fixed_cost(), &best) {
            continue;
        }
        let matched = pair.best(meter).await;
        let cost = pair.cost(&matched);
        let found = Retrieved { id: Some(entry.id), case: entry.body.clone(), matched };
        if is_better(found.rank(), cost, &best) {
            meter.tick(2 * entry.body.links.len()).await;
            let is_close = || Closeness::new(pair, &found.matched).is_close();
            if found.rank().0 > 0 && (eligible != Eligible::Close || is_close()) {
                best = Some((found, cost));
            }
        }
    }
    best.map(|(found, _)| found)
}

/// Of two cases of one rank, the better is the one whose mapped steps cost less.
fn is_better(rank: Rank, cost: f64, best: &Option<(Retrieved, f64)>) -> bool {
    best.as_ref().is_none_or(|(best, least)| (rank, -cost) > (best.rank(), -least))
}

/// The cases that the index votes for, the most alike first.
async fn shortlist<'a>(
    case_base: &'a CaseBase,
    target: &ProblemGraph<'_>,
    meter: &Meter,
) -> Vec<&'a Entry> {
    let constants = (0..target.problem.schema().constants.len()).map(ObjectId::new);
    let features = Features::new(&target.graph, constants);
    meter.tick(features.len() * FEATURE_WORK).await;
    let mut voted = case_base.votes(&features, meter);
    if voted.len() > SHORTLIST {
        voted.select_nth_unstable_by_key(SHORTLIST, |&(votes, entry)| Reverse((votes, entry.id)));
        voted.truncate(SHORTLIST);
    }
    let most = voted.iter().map(|&(votes, _)| votes).max().unwrap_or(0);
    voted.retain(|&(votes, entry)| {
        u64::from(votes) * 100 >= u64::from(most) * VOTES_PERCENT
            || Pair { case: &entry.body, target }.is_small()
    });
    meter.tick(voted.iter().map(|(_, entry)| entry.features.len() + features.len()).sum()).await;
    voted.sort_by_cached_key(|(_, entry)| {
        let (shared, own) = (entry.features.shared(&features) as u64, entry.features.len() as u64);
        // The square of the cosine between the two sets of features, times a common factor.
        let similarity = (shared << 10) / own * shared;
        (Reverse(similarity), entry.body.steps.len(), Reverse(entry.id))
    });
    voted.into_iter().map(|(_, entry)| entry).collect()
}
