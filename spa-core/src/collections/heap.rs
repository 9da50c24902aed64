//! A heap gives the least of its items first.

use super::Item;
use super::PagedVec;

#[derive(Debug)]
pub(crate) struct Heap<T: Item>(PagedVec<T>);

impl<T: Item> Default for Heap<T> {
    fn default() -> Self {
        Self(PagedVec::default())
    }
}

impl<T: Item + Copy + Ord> Heap<T> {
    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub fn peek(&self) -> Option<T> {
        self.0.get(0).copied()
    }

    pub fn push(&mut self, item: T) {
        self.0.push(item);
        self.raise(self.0.len() - 1, item);
    }

    pub fn pop(&mut self) -> Option<T> {
        let last = self.0.pop()?;
        let Some(least) = self.peek() else { return Some(last) };
        // The last item mostly belongs near the bottom, so the gap goes all the way down first.
        let mut gap = 0;
        while let Some(&left) = self.0.get(2 * gap + 1) {
            let (child, item) = match self.0.get(2 * gap + 2) {
                Some(&right) if right < left => (2 * gap + 2, right),
                _ => (2 * gap + 1, left),
            };
            self.0[gap] = item;
            gap = child;
        }
        self.raise(gap, last);
        Some(least)
    }

    /// Puts `item` in the gap, or as far above it as it belongs.
    fn raise(&mut self, mut gap: usize, item: T) {
        while gap > 0 && item < self.0[(gap - 1) / 2] {
            self.0[gap] = self.0[(gap - 1) / 2];
            gap = (gap - 1) / 2;
        }
        self.0[gap] = item;
    }
}
