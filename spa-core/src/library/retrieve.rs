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

/// Cases whose features are compared in full. Each of them that is small is also mapped.
const SHORTLIST: usize = 16;
/// The share of the leader's votes, in percent, that a large case needs to stay on the shortlist.
const VOTES_PERCENT: u64 = 85;
/// Large cases are mapped until one is close enough. For each try, this is the share of features
/// that the case must have in common with the problem. Less, or more tries, find a usable case now
/// and then, and make every unrelated problem pay for it.
const SHARED_PERCENT: [u64; 2] = [40, 80];
/// All problems of a domain have much in common, so a large case must also stand out in one of
/// three ways. It shares nearly all features,
const SURE_PERCENT: u64 = 85;
/// or it has this share of the votes that it would get if no other case had any of them,
const RARE_PERCENT: u64 = 13;
/// or, since few features are rare in a large library, it has this many times the votes of any case
/// that missed the shortlist.
const LEAD: u64 = 2;
/// Work to make one feature.
const FEATURE_WORK: usize = 10;

/// A case with its mapping.
#[derive(Clone, Debug)]
pub(super) struct Retrieved {
    pub id: Option<CaseId>,
    pub case: Arc<Body>,
    pub matched: Matched,
}

impl Retrieved {
    /// More is better: most goals matched, then fewest conditions left open.
    fn rank(&self) -> (usize, Reverse<usize>) {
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
    let (mut best, mut large_tries) = (None::<Retrieved>, 0);
    for Candidate { entry, shared_percent, stands_out, .. } in shortlist {
        let pair = Pair { case: &entry.body, target: &target };
        if !pair.is_small() {
            let least =
                SHARED_PERCENT.get(large_tries).filter(|_| large_tries == 0 || best.is_none());
            if !stands_out || least.is_none_or(|&least| shared_percent < least) {
                continue;
            }
            large_tries += 1;
        }
        let least_loss = pair.lower_bound();
        let best_rank = (entry.body.graph.goals() - least_loss.goals, Reverse(least_loss.open));
        meter.tick(entry.body.graph.len()).await;
        if best.as_ref().is_some_and(|best| best.rank() >= best_rank) {
            continue;
        }
        let matched = pair.best(meter).await;
        let found = Retrieved { id: Some(entry.id), case: entry.body.clone(), matched };
        if best.as_ref().is_none_or(|best| found.rank() > best.rank()) {
            meter.tick(2 * entry.body.links.len()).await;
            let is_close = || Closeness::new(pair, &found.matched).is_close();
            if found.rank().0 > 0 && (eligible != Eligible::Close || is_close()) {
                best = Some(found);
            }
        }
    }
    best
}

struct Candidate<'a> {
    entry: &'a Entry,
    /// The square of the cosine between its features and the problem's, times a common factor.
    similarity: u64,
    /// The features that the two share, in percent of the smaller set.
    shared_percent: u64,
    stands_out: bool,
}

/// The cases that the index votes for, the most alike first.
async fn shortlist<'a>(
    case_base: &'a CaseBase,
    target: &ProblemGraph<'_>,
    meter: &Meter,
) -> Vec<Candidate<'a>> {
    let constants = (0..target.problem.schema().constants.len()).map(ObjectId::new);
    let features = Features::new(&target.graph, constants);
    meter.tick(features.len() * FEATURE_WORK).await;
    let mut voted = case_base.votes(&features, meter);
    let mut runner_up = None;
    if voted.len() > SHORTLIST {
        voted.select_nth_unstable_by_key(SHORTLIST, |&(votes, entry)| Reverse((votes, entry.id)));
        runner_up = Some(u64::from(voted[SHORTLIST].0));
        voted.truncate(SHORTLIST);
    }
    let most = voted.iter().map(|&(votes, _)| votes).max().unwrap_or(0);
    voted.retain(|&(votes, entry)| {
        u64::from(votes) * 100 >= u64::from(most) * VOTES_PERCENT
            || Pair { case: &entry.body, target }.is_small()
    });
    meter.tick(voted.iter().map(|(_, entry)| entry.features.len() + features.len()).sum()).await;
    let candidates = voted.into_iter().map(|(votes, entry)| {
        let (shared, own) = (entry.features.shared(&features) as u64, entry.features.len() as u64);
        let (votes, fewer) = (u64::from(votes), own.min(features.len() as u64));
        let shared_percent = 100 * shared / fewer;
        let rare_percent = 100 * votes / (fewer * u64::from(1 + case_base.len().ilog2()));
        Candidate {
            entry,
            similarity: (shared << 10) / own * shared,
            shared_percent,
            stands_out: shared_percent >= SURE_PERCENT
                || rare_percent >= RARE_PERCENT
                || runner_up.is_some_and(|runner_up| votes >= LEAD * runner_up),
        }
    });
    let mut candidates: Vec<_> = candidates.collect();
    candidates.sort_unstable_by_key(|Candidate { entry, similarity, .. }| {
        (Reverse(*similarity), entry.body.steps.len(), Reverse(entry.id))
    });
    candidates
}
