//! Garbage is memory that has been dropped and is freed later, a little at a time.
//!
//! Giving back the tables of a large search takes milliseconds, which no one slice should pay. A
//! large collection that is dropped inside [`Garbage::collect`] hands its blocks over instead.

use std::cell::Cell;

/// Fewer items than this are freed at once.
const MANY_ITEMS: usize = 16_384;
/// The items that one unit of work frees. Counting bytes would make platforms differ.
const ITEMS_PER_UNIT: u64 = 6;

/// Blocks, each of which is freed as it is taken, and gives its number of items.
type Blocks = Box<dyn Iterator<Item = usize> + Send + Sync>;

thread_local! {
    /// The garbage that is collecting on this thread.
    static OPEN: Cell<Option<Garbage>> = const { Cell::new(None) };
}

#[derive(Default)]
pub(crate) struct Garbage {
    pieces: Vec<Blocks>,
    /// The items that are not yet paid for, and those that are not yet freed.
    unpaid: u64,
    held: u64,
}

/// What a collection may hold, so that its blocks can outlive it.
pub(crate) trait Item: Send + Sync + 'static {}

impl<T: Send + Sync + 'static> Item for T {}

/// Drops blocks that have about so many items.
#[inline]
pub(crate) fn discard<T: Item, B: IntoIterator<Item = Vec<T>>>(
    items: usize,
    blocks: impl FnOnce() -> B,
) {
    if items >= MANY_ITEMS
        && let Ok(Some(mut garbage)) = OPEN.try_with(Cell::take)
    {
        let blocks = Vec::from_iter(blocks());
        garbage.held += blocks.iter().map(|block| block.len() as u64).sum::<u64>();
        garbage.unpaid += items as u64;
        // The newest first, so that an allocator can shrink its heap by steps.
        garbage.pieces.push(Box::new(blocks.into_iter().rev().map(|block| block.len())));
        OPEN.set(Some(garbage));
    }
}

impl Garbage {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.unpaid == 0
    }

    /// Runs `job`, and takes in what it drops.
    #[inline]
    pub fn collect<T>(&mut self, job: impl FnOnce() -> T) -> T {
        struct Closing<'a>(&'a mut Garbage, Option<Garbage>);

        impl Drop for Closing<'_> {
            fn drop(&mut self) {
                *self.0 = OPEN.replace(self.1.take()).unwrap_or_default();
            }
        }

        let outer = OPEN.replace(Some(std::mem::take(self)));
        let _closing = Closing(self, outer);
        job()
    }

    pub fn absorb(&mut self, other: &mut Self) {
        self.pieces.append(&mut other.pieces);
        self.unpaid += std::mem::take(&mut other.unpaid);
        self.held += std::mem::take(&mut other.held);
    }

    /// Frees what `work` pays for, and gives the work that it has used.
    pub fn free(&mut self, work: u64) -> u64 {
        let work = work.min(self.unpaid.div_ceil(ITEMS_PER_UNIT));
        self.unpaid = self.unpaid.saturating_sub(work * ITEMS_PER_UNIT);
        while let Some(piece) = self.pieces.last_mut().filter(|_| self.held >= self.unpaid) {
            match piece.next() {
                Some(items) => self.held -= items as u64,
                None => drop(self.pieces.pop()),
            }
        }
        work
    }
}

impl Drop for Garbage {
    /// What an abandoned search has left goes to the garbage that is collecting.
    fn drop(&mut self) {
        if !self.is_empty()
            && let Ok(Some(mut outer)) = OPEN.try_with(Cell::take)
        {
            outer.absorb(self);
            OPEN.set(Some(outer));
        }
    }
}

impl std::fmt::Debug for Garbage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Garbage").field("items", &self.held).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::collections::PagedVec;

    #[test]
    fn a_large_collection_is_freed_in_step_with_the_work() {
        let (token, mut garbage) = (Arc::new(()), Garbage::default());
        let filled = |count| PagedVec::from_iter(std::iter::repeat_n(token.clone(), count));
        let live = || Arc::strong_count(&token) - 1;
        drop(filled(60_000));
        garbage.collect(|| drop(filled(1000)));
        assert_eq!((live(), garbage.is_empty()), (0, true));

        garbage.collect(|| drop(filled(60_000)));
        assert_eq!((live(), garbage.free(5000)), (60_000, 5000));
        assert!((28_000..=30_000).contains(&live()), "{}", live());
        assert_eq!((garbage.free(9000), live(), garbage.is_empty()), (5000, 0, true));
    }
}
