//! Retrieval finds the case that is best for a problem, if any is close enough (sections 6.1, 6.2.1).

use std::cmp::Reverse;
use std::sync::Arc;

use super::CaseId;
use super::case::{Body, Consumer, Producer};
use super::features::Features;
use super::graph::Label;
use super::matching::{Matched, Pair, bind};
use super::scene::Scene;
use super::shelf::{Entry, Shelf};
use crate::meter::Meter;
use crate::model::{Instance, ObjectId};

/// Cases whose features are compared in full. Each of them that is small is also mapped.
const SHORTLIST: usize = 16;
/// Large cases that are mapped. More find a better case now and then, and slow every miss.
const LARGE_TRIES: usize = 2;
/// How alike, in percent of the first one's likeness, a second large case must be to be mapped.
const RIVAL_PERCENT: u64 = 90;
/// The share of the expected plan, in percent, that a case must supply. Section 6.1 finds that
/// adapting pays while at most 40% of the steps are inappropriate.
pub(super) const CLOSE_PERCENT: u64 = 60;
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

/// The best of the cases that supply at least `close_percent` of the plan.
pub(super) async fn retrieve(
    shelf: &Shelf,
    problem: &Instance,
    close_percent: u64,
    meter: &Meter,
) -> Option<Retrieved> {
    if shelf.len() == 0 {
        return None;
    }
    let (scene, mut held) = (Scene::new(problem, meter).await, meter.hold());
    held.set(scene.bytes());
    let shortlist = shortlist(shelf, &scene, meter).await;
    let (mut best, mut large_tries) = (None::<Retrieved>, 0);
    for &(likeness, entry) in &shortlist {
        let pair = Pair { case: &entry.body, scene: &scene };
        if !pair.is_small() {
            let is_rival = likeness * 100 >= shortlist[0].0 * RIVAL_PERCENT;
            if large_tries == LARGE_TRIES || (large_tries > 0 && !is_rival) {
                continue;
            }
            large_tries += 1;
        }
        let floor = pair.floor();
        let ceiling = (entry.body.graph.goals() - floor.goals, Reverse(floor.open));
        meter.tick(entry.body.graph.len()).await;
        if best.as_ref().is_some_and(|best| best.rank() >= ceiling) {
            continue;
        }
        let matched = pair.best(meter).await;
        let found = Retrieved { id: Some(entry.id), case: entry.body.clone(), matched };
        if best.as_ref().is_none_or(|best| found.rank() > best.rank()) {
            meter.tick(2 * entry.body.links.len()).await;
            if found.rank().0 > 0 && supplied_percent(pair, &found.matched) >= close_percent {
                best = Some(found);
            }
        }
    }
    best
}

/// The cases that the index votes for, each with its likeness to the problem, the most alike first.
async fn shortlist<'a>(
    shelf: &'a Shelf,
    scene: &Scene<'_>,
    meter: &Meter,
) -> Vec<(u64, &'a Entry)> {
    let constants = (0..scene.problem.schema().constants.len()).map(ObjectId::new);
    let features = Features::new(&scene.graph, constants);
    meter.tick(features.len() * FEATURE_WORK).await;
    let mut voted = shelf.votes(&features, meter);
    if voted.len() > SHORTLIST {
        voted.select_nth_unstable_by_key(SHORTLIST, |&(votes, entry)| Reverse((votes, entry.id)));
        voted.truncate(SHORTLIST);
    }
    meter.tick(voted.iter().map(|(_, entry)| entry.features.len() + features.len()).sum()).await;
    // The square of the cosine between the two sets, less a factor that all cases have in common.
    let likeness = |entry: &Entry| {
        let shared = entry.features.shared(&features) as u64;
        (shared << 10) / entry.features.len() as u64 * shared
    };
    let mut alike: Vec<_> = voted.into_iter().map(|(_, entry)| (likeness(entry), entry)).collect();
    alike.sort_unstable_by_key(|&(likeness, entry)| {
        (Reverse(likeness), entry.body.steps.len(), Reverse(entry.id))
    });
    alike
}

/// The steps that a mapped case supplies, in percent of those that the problem is expected to need.
///
/// A step is needed if links lead from it to a matched goal, and supplied if it also can run with
/// no open condition. A goal that the case lacks is expected to need as many steps as its own did.
fn supplied_percent(pair: Pair<'_>, matched: &Matched) -> u64 {
    let (case, image) = (pair.case, &matched.image);
    let holds: Vec<bool> = (0..case.graph.len()).map(|tuple| pair.holds(tuple, image)).collect();
    let (mut is_needed, mut is_open) =
        (vec![false; case.steps.len()], vec![false; case.steps.len()]);
    let (mut worked_goals, mut served_goals) = (0, 0);
    for link in case.links.iter().rev() {
        match (link.producer, link.consumer) {
            (Producer::Step(from), Consumer::Goal(goal)) => {
                is_needed[from as usize] |= holds[goal as usize];
                worked_goals += 1;
                served_goals += u64::from(holds[goal as usize]);
            }
            (Producer::Step(from), Consumer::Step(to, _)) => {
                is_needed[from as usize] |= is_needed[to as usize];
            }
            (Producer::Start(tuple), Consumer::Step(to, _)) => {
                is_open[to as usize] |= !holds[tuple as usize];
            }
            (Producer::Start(_), Consumer::Goal(_)) => {}
        }
    }
    let (mut needed, mut supplied) = (0, 0);
    for (at, step) in case.steps.iter().enumerate().filter(|&(at, _)| is_needed[at]) {
        let can_run = || {
            bind(&step.args, image)
                .is_some_and(|args| pair.scene.problem.admits(step.action, &args))
        };
        needed += 1;
        supplied += u64::from(!is_open[at] && can_run());
    }
    let lacking = unmet_goals(pair.scene).saturating_sub(served_goals);
    let expected = needed + lacking * case.steps.len() as u64 / u64::max(worked_goals, 1);
    100 * supplied / expected.max(1)
}

fn unmet_goals(Scene { problem, graph, .. }: &Scene<'_>) -> u64 {
    let unmet = (0..graph.goals()).filter(|&goal| {
        let label = graph.label(goal);
        let facts = graph.table(Label::initial(problem.schema(), label.predicate(), true));
        facts.contains(graph.args(goal)) != label.is_positive()
    });
    unmet.count() as u64
}
