//! A partial plan is a chain of entries, newest first, that shares its tail with its parent.

use std::fmt;
use std::sync::Arc;

use super::{Decision, Position};

#[derive(Clone, Debug)]
pub(super) enum Entry {
    Made(Decision),
    /// Strikes out the decision at this position, so that a retraction copies nothing either.
    Retracted(Position),
}

struct Node {
    parent: PartialPlan,
    position: Position,
    entry: Entry,
}

/// The default is the null plan. Cloning allocates nothing.
#[derive(Clone, Default)]
pub(crate) struct PartialPlan(Option<Arc<Node>>);

impl PartialPlan {
    /// The memory of one entry, with its reference counts and the allocator's header.
    pub(super) const ENTRY_BYTES: usize = size_of::<Node>() + 3 * size_of::<usize>();

    pub(super) fn with(&self, entry: Entry) -> Self {
        Self(Some(Arc::new(Node {
            parent: self.clone(),
            position: Position::new(self.len()),
            entry,
        })))
    }

    /// The number of entries, those struck out included.
    pub(super) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |node| node.position.index() + 1)
    }

    /// The newest entry, and the plan without it.
    pub(super) fn split(&self) -> Option<(&Entry, &Self)> {
        self.0.as_ref().map(|node| (&node.entry, &node.parent))
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// Whether dropping this frees its newest entry.
    pub(super) fn is_unshared(&self) -> bool {
        self.0.as_ref().is_some_and(|node| Arc::strong_count(node) == 1)
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.split(), |(_, parent)| parent.split()).map(|(entry, _)| entry)
    }
}

/// A loop, because the derived drop would recurse once for each entry.
impl Drop for Node {
    fn drop(&mut self) {
        let mut next = self.parent.0.take();
        while let Some(mut node) = next.and_then(Arc::into_inner) {
            next = node.parent.0.take();
        }
    }
}

impl fmt::Debug for PartialPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.entries()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_drops_on_a_small_stack_and_spares_what_is_shared() {
        let grow = |plan: PartialPlan, at| plan.with(Entry::Retracted(Position(at)));
        let shared = (0..10).fold(PartialPlan::default(), grow);
        let long = (0..300_000).fold(shared.clone(), grow);
        let thread = std::thread::Builder::new().stack_size(64 << 10);
        thread.spawn(move || drop(long)).unwrap().join().unwrap();
        assert!(shared.is_unshared());
        assert_eq!(shared.entries().count(), 10);
    }
}
