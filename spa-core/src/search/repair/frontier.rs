//! The frontier of a repair. A waiting plan is its parent and one move; only plans that have been
//! refined are stored whole.

use std::collections::HashSet;

use smallvec::SmallVec;

use super::moves::Edit;
use crate::analysis::{Lit, OpId};
use crate::fit::Fitted;
use crate::model::ids;
use crate::paged::{Heap, Pages, Strips};

/// What a plan takes in a hash set that has doubled many times, with the tables left behind.
const SEEN_BYTES: usize = 28;
/// The room that the set keeps for the next search. Clearing takes time in proportion to it.
const SEEN_KEPT: usize = 1024;

ids! {
    /// A plan that has been put on the frontier.
    pub(super) EntryId;
}

/// A plan that waits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Waiting {
    pub parent: u32,
    /// The fewest open conditions of any plan on the way to this one.
    pub stage: u32,
    pub depth: u32,
    /// Lower is better.
    pub rank: u64,
    /// The wear of its open conditions that `rank` includes.
    pub wear: u32,
    /// Whether it has been refined once already.
    pub is_second_look: bool,
}

#[derive(Debug)]
struct Entry {
    plan: Waiting,
    is_taken: bool,
}

/// Among equal ranks: the plan with least left to do, then the oldest.
type Queue = Heap<(u32, u64, u32, EntryId)>;

#[derive(Debug, Default)]
pub(super) struct Frontier {
    /// For each plan that has been refined: its steps, and what its open conditions are expected to cost.
    steps: Strips<OpId>,
    expected: Strips<(Lit, u8)>,
    /// For each entry, its move.
    edits: Strips<Edit>,
    entries: Pages<Entry>,
    /// Takes the latest stage first, so that flaws which are mended stay mended.
    by_stage: Queue,
    /// Takes the best rank in any stage, and so gets out of a stage that leads nowhere.
    by_rank: Queue,
    seen: HashSet<u64>,
}

impl Frontier {
    /// Makes `steps` the only plan that waits.
    pub fn start(&mut self, steps: &[OpId]) {
        self.steps.clear();
        self.expected.clear();
        self.entries.clear();
        self.edits.clear();
        self.by_stage.clear();
        self.by_rank.clear();
        self.seen.clear();
        self.seen.shrink_to(SEEN_KEPT);
        self.is_new(steps);
        self.steps.push(steps);
        self.expected.push(&[]);
        self.push(Waiting { stage: u32::MAX, ..Waiting::default() }, &[], 0);
    }

    pub fn bytes(&self) -> usize {
        let parents = self.steps.bytes() + self.expected.bytes();
        let queued = self.by_stage.bytes() + self.by_rank.bytes() + SEEN_BYTES * self.seen.len();
        parents + self.entries.bytes() + self.edits.bytes() + queued
    }

    /// Whether these steps have not been met before.
    pub fn is_new(&mut self, steps: &[OpId]) -> bool {
        let mix = |hash: u64, op: &OpId| {
            (hash.rotate_left(29) ^ u64::from(op.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        self.seen.insert(steps.iter().fold(1, mix))
    }

    /// Stores a surveyed plan, which is `parent` after a move, for its children.
    pub fn keep(&mut self, plan: &Fitted, parent: u32, edits: &[Edit]) -> u32 {
        let lits = plan.survey.open.iter().map(|open| open.lit);
        let known = lits.filter_map(|lit| Some((lit, self.expected(parent, edits, lit)?)));
        let mut expected: SmallVec<[_; 16]> = known.collect();
        expected.sort_unstable();
        self.expected.push(&expected);
        self.steps.push(&plan.steps);
        self.steps.len() as u32 - 1
    }

    /// Sets `steps` to a parent after a move.
    pub fn replay(&self, parent: u32, edits: &[Edit], steps: &mut Vec<OpId>) {
        steps.clear();
        steps.extend(&self.steps[parent as usize]);
        edits.iter().for_each(|edit| edit.apply(steps));
    }

    /// What an open condition of a parent after a move is expected to cost, if that is known.
    pub fn expected(&self, parent: u32, edits: &[Edit], lit: Lit) -> Option<u8> {
        let stated = edits.iter().find_map(|edit| match *edit {
            Edit::Expect(open, cost) if open == lit => Some(cost),
            _ => None,
        });
        let known = &self.expected[parent as usize];
        stated.or_else(|| Some(known[known.binary_search_by_key(&lit, |known| known.0).ok()?].1))
    }

    pub fn push(&mut self, plan: Waiting, edits: &[Edit], to_do: u32) -> EntryId {
        let id = EntryId::new(self.entries.len());
        self.edits.push(edits);
        self.entries.push(Entry { plan, is_taken: false });
        self.by_stage.push((plan.stage, plan.rank, to_do, id));
        self.by_rank.push((0, plan.rank, to_do, id));
        id
    }

    /// Whether another plan would be taken before this one.
    pub fn would_wait(&self, any_stage: bool, plan: Waiting) -> bool {
        let (queue, stage) =
            if any_stage { (&self.by_rank, 0) } else { (&self.by_stage, plan.stage) };
        queue.peek().is_some_and(|next| (next.0, next.1) < (stage, plan.rank))
    }

    /// Takes the next plan, and sets `edits` to its move.
    pub fn pop(&mut self, any_stage: bool, edits: &mut Vec<Edit>) -> Option<Waiting> {
        loop {
            let queue = if any_stage { &mut self.by_rank } else { &mut self.by_stage };
            let (.., id) = queue.pop()?;
            if let Some(plan) = self.take(id, edits) {
                return Some(plan);
            }
        }
    }

    /// Takes a plan whatever its rank, unless it has been taken.
    pub fn take(&mut self, id: EntryId, edits: &mut Vec<Edit>) -> Option<Waiting> {
        let entry = &mut self.entries[id.index()];
        if std::mem::replace(&mut entry.is_taken, true) {
            return None;
        }
        edits.clear();
        edits.extend(&self.edits[id.index()]);
        Some(entry.plan)
    }
}
