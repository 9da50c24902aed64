//! The frontier of a repair: the plans that wait, each with its open conditions.

use std::collections::HashSet;

use crate::collections::{Arena, Heap, PagedVec, Span};
use crate::model::ids;
use crate::operators::Lit;
use crate::plan::ground::PlanId;

/// What a plan takes in a hash set that has doubled many times, with the tables left behind.
const SEEN_BYTES: usize = 28;
/// The room that the set keeps for the next search. Clearing takes time in proportion to it.
const SEEN_KEPT: usize = 1024;

ids! {
    /// A plan that has been put on the frontier.
    pub(super) EntryId;
}

/// An open condition, and what it is expected to cost if that is known.
pub(super) type Flaw = (Lit, Option<u8>);

/// A plan that waits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waiting {
    pub plan: PlanId,
    /// Among [`Frontier::flaws`].
    pub flaws: Span,
    /// The fewest open conditions of any plan on the way to this one.
    pub stage: u32,
    pub depth: u32,
    /// Lower is better.
    pub rank: u64,
    /// The tabu penalty of its open conditions that `rank` includes.
    pub penalty: u32,
    /// Whether it has been expanded once already.
    pub is_second_look: bool,
}

/// Among equal ranks: the plan with least left to do, then the oldest.
type Queue = Heap<(u32, u64, u32, EntryId)>;

#[derive(Debug, Default)]
pub(super) struct Frontier {
    /// Each plan's are sorted.
    pub flaws: Arena<Flaw>,
    /// `None` once it has been taken.
    entries: PagedVec<Option<Waiting>>,
    /// Takes the latest stage first, so that flaws which are mended stay mended.
    by_stage: Queue,
    /// Takes the best rank in any stage, and so gets out of a stage that leads nowhere.
    by_rank: Queue,
    seen: HashSet<u64>,
}

impl Frontier {
    pub fn clear(&mut self) {
        self.flaws.clear();
        self.entries.clear();
        self.by_stage.clear();
        self.by_rank.clear();
        self.seen.clear();
        self.seen.shrink_to(SEEN_KEPT);
    }

    pub fn bytes(&self) -> usize {
        let queued = self.by_stage.bytes() + self.by_rank.bytes() + SEEN_BYTES * self.seen.len();
        self.flaws.bytes() + self.entries.bytes() + queued
    }

    /// Whether no plan with this fingerprint has been met before.
    pub fn is_new(&mut self, fingerprint: u64) -> bool {
        self.seen.insert(fingerprint)
    }

    pub fn push(&mut self, plan: Waiting, to_do: u32) {
        let id = EntryId::new(self.entries.len());
        self.entries.push(Some(plan));
        self.by_stage.push((plan.stage, plan.rank, to_do, id));
        self.by_rank.push((0, plan.rank, to_do, id));
    }

    /// Whether another plan would be taken before this one.
    pub fn would_wait(&self, any_stage: bool, plan: Waiting) -> bool {
        let (queue, stage) =
            if any_stage { (&self.by_rank, 0) } else { (&self.by_stage, plan.stage) };
        queue.peek().is_some_and(|next| (next.0, next.1) < (stage, plan.rank))
    }

    /// The next entry of a queue. The other queue may have taken its plan.
    pub fn pop(&mut self, any_stage: bool) -> Option<EntryId> {
        let queue = if any_stage { &mut self.by_rank } else { &mut self.by_stage };
        queue.pop().map(|(.., id)| id)
    }

    /// Takes a plan, unless it has been taken.
    pub fn take(&mut self, id: EntryId) -> Option<Waiting> {
        self.entries[id.index()].take()
    }
}
