//! The frontier of a repair. A waiting plan is its parent and one move; only plans that have been
//! refined are stored whole.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::ops::Range;

use super::moves::Edit;
use crate::analysis::{Lit, OpId};
use crate::fit::Fitted;
use crate::model::ids;

ids! {
    /// A plan that has been put on the frontier.
    pub(super) EntryId;
}

/// A plan that has been refined.
#[derive(Clone, Debug)]
struct Parent {
    steps: Range<usize>,
    expected: Range<usize>,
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
    edits: Range<u32>,
    is_taken: bool,
}

/// Among equal ranks: the plan with least left to do, then the oldest.
type Queue = BinaryHeap<Reverse<(u32, u64, u32, EntryId)>>;

#[derive(Debug, Default)]
pub(super) struct Frontier {
    parents: Vec<Parent>,
    steps: Vec<OpId>,
    expected: Vec<(Lit, u8)>,
    entries: Vec<Entry>,
    edits: Vec<Edit>,
    /// Takes the latest stage first, so that flaws which are mended stay mended.
    by_stage: Queue,
    /// Takes the best rank in any stage, and so gets out of a stage that leads nowhere.
    by_rank: Queue,
    seen: HashSet<u64>,
}

impl Frontier {
    /// Makes `steps` the only plan that waits.
    pub fn start(&mut self, steps: &[OpId]) {
        self.parents.clear();
        self.steps.clear();
        self.expected.clear();
        self.entries.clear();
        self.edits.clear();
        self.by_stage.clear();
        self.by_rank.clear();
        self.seen.clear();
        // Clearing takes time in proportion to capacity.
        self.seen.shrink_to(1024);
        self.is_new(steps);
        self.steps.extend(steps);
        self.parents.push(Parent { steps: 0..steps.len(), expected: 0..0 });
        self.push(Waiting { stage: u32::MAX, ..Waiting::default() }, &[], 0);
    }

    pub fn bytes(&self) -> usize {
        let parents =
            size_of_val(&*self.parents) + size_of_val(&*self.steps) + size_of_val(&*self.expected);
        let queued = 24 * (self.by_stage.len() + self.by_rank.len()) + 24 * self.seen.len();
        parents + size_of_val(&*self.entries) + size_of_val(&*self.edits) + queued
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
        let (first_step, first_expected) = (self.steps.len(), self.expected.len());
        self.steps.extend(&plan.steps);
        for open in &plan.survey.open {
            let expected = self.expected(parent, edits, open.lit);
            self.expected.extend(expected.map(|cost| (open.lit, cost)));
        }
        self.expected[first_expected..].sort_unstable();
        let expected = first_expected..self.expected.len();
        self.parents.push(Parent { steps: first_step..self.steps.len(), expected });
        self.parents.len() as u32 - 1
    }

    /// Sets `steps` to a parent after a move.
    pub fn replay(&self, parent: u32, edits: &[Edit], steps: &mut Vec<OpId>) {
        steps.clear();
        steps.extend(&self.steps[self.parents[parent as usize].steps.clone()]);
        edits.iter().for_each(|edit| edit.apply(steps));
    }

    /// What an open condition of a parent after a move is expected to cost, if that is known.
    pub fn expected(&self, parent: u32, edits: &[Edit], lit: Lit) -> Option<u8> {
        let stated = edits.iter().find_map(|edit| match *edit {
            Edit::Expect(open, cost) if open == lit => Some(cost),
            _ => None,
        });
        let known = &self.expected[self.parents[parent as usize].expected.clone()];
        stated.or_else(|| Some(known[known.binary_search_by_key(&lit, |known| known.0).ok()?].1))
    }

    pub fn push(&mut self, plan: Waiting, edits: &[Edit], to_do: u32) -> EntryId {
        let (id, start) = (EntryId::new(self.entries.len()), self.edits.len() as u32);
        self.edits.extend(edits);
        self.entries.push(Entry { plan, edits: start..self.edits.len() as u32, is_taken: false });
        self.by_stage.push(Reverse((plan.stage, plan.rank, to_do, id)));
        self.by_rank.push(Reverse((0, plan.rank, to_do, id)));
        id
    }

    /// Whether another plan would be taken before this one.
    pub fn would_wait(&self, any_stage: bool, plan: Waiting) -> bool {
        let (queue, stage) =
            if any_stage { (&self.by_rank, 0) } else { (&self.by_stage, plan.stage) };
        queue.peek().is_some_and(|Reverse(next)| (next.0, next.1) < (stage, plan.rank))
    }

    /// Takes the next plan, and sets `edits` to its move.
    pub fn pop(&mut self, any_stage: bool, edits: &mut Vec<Edit>) -> Option<Waiting> {
        loop {
            let queue = if any_stage { &mut self.by_rank } else { &mut self.by_stage };
            let Reverse((.., id)) = queue.pop()?;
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
        edits.extend(&self.edits[entry.edits.start as usize..entry.edits.end as usize]);
        Some(entry.plan)
    }
}
