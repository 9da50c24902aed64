//! A table numbers rows of words in the order in which they are first met.
//!
//! It grows by linear hashing, two buckets for each new row, so no insertion ever stalls a slice.

use std::ops::Index;

use super::Item;
use crate::collections::{PagedLists, PagedVec};

const END: u32 = u32::MAX;
const FIRST_BUCKETS: usize = 32;
/// Marks a hash that tells its row from all others, so that the row need not be read.
const PACKED: u32 = 1 << 31;

#[derive(Debug)]
pub(crate) struct Table<T: Item> {
    rows: PagedLists<T>,
    links: PagedVec<Link>,
    buckets: PagedVec<u32>,
    /// The power of two above `buckets.len()`, less one.
    mask: usize,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    hash: u32,
    next: u32,
}

impl<T: Item> Default for Table<T> {
    fn default() -> Self {
        let (buckets, mask) = ([END; FIRST_BUCKETS].into_iter().collect(), 2 * FIRST_BUCKETS - 1);
        Self { rows: PagedLists::default(), links: PagedVec::default(), buckets, mask }
    }
}

impl<T: Item + Copy + Eq + Into<u64>> Table<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.links.bytes() + self.buckets.bytes()
    }

    #[inline]
    pub fn find(&self, row: &[T]) -> Option<usize> {
        self.probe(Self::hash(row), row)
    }

    /// The row's number, and whether it is new.
    #[inline]
    pub fn intern(&mut self, row: &[T]) -> (usize, bool) {
        let hash = Self::hash(row);
        self.probe(hash, row).map_or_else(|| (self.add(hash, row), true), |id| (id, false))
    }

    #[inline]
    fn hash(row: &[T]) -> u32 {
        if let Some(packed) = pack(row) {
            // Each of these steps can be undone, so no two rows that pack have one hash.
            let spread = packed.wrapping_mul(0x1e37_79b1) & !PACKED;
            return (spread ^ spread >> 15) | PACKED;
        }
        let mix = |hash: u64, word: u64| {
            let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        };
        mix(row.iter().fold(0x243f_6a88_85a3_08d3, |hash, &word| mix(hash, word.into())), 0) as u32
            & !PACKED
    }

    #[inline]
    fn bucket(&self, hash: u32) -> usize {
        let bucket = hash as usize & self.mask;
        if bucket < self.buckets.len() { bucket } else { bucket & self.mask >> 1 }
    }

    #[inline]
    fn probe(&self, hash: u32, row: &[T]) -> Option<usize> {
        let mut id = self.buckets[self.bucket(hash)] as usize;
        while id != END as usize {
            let link = self.links[id];
            if link.hash == hash && (hash & PACKED != 0 || self.rows[id].iter().eq(row)) {
                return Some(id);
            }
            id = link.next as usize;
        }
        None
    }

    fn add(&mut self, hash: u32, row: &[T]) -> usize {
        let id = self.len();
        self.rows.push(row);
        self.links.push(Link { hash, next: END });
        self.chain(id);
        while self.buckets.len() < 2 * self.len() {
            self.split();
        }
        id
    }

    /// Puts a row at the head of its bucket, and returns what followed it before.
    fn chain(&mut self, id: usize) -> u32 {
        let bucket = self.bucket(self.links[id].hash);
        let head = std::mem::replace(&mut self.buckets[bucket], id as u32);
        std::mem::replace(&mut self.links[id].next, head)
    }

    fn split(&mut self) {
        let old = self.buckets.len() & self.mask >> 1;
        let mut id = std::mem::replace(&mut self.buckets[old], END);
        self.buckets.push(END);
        if self.buckets.len() > self.mask {
            self.mask = self.mask << 1 | 1;
        }
        while id != END {
            id = self.chain(id as usize);
        }
    }
}

/// A short row of small words in 31 bits, the lowest two of which give its length.
#[inline]
fn pack<T: Copy + Into<u64>>(row: &[T]) -> Option<u32> {
    let width = *[29, 14, 9, 7].get(row.len().wrapping_sub(1))?;
    let (packed, all) = row.iter().fold((0_u64, 0), |(packed, all), &word| {
        (packed << width | word.into(), all | word.into())
    });
    (all >> width == 0).then(|| (packed as u32) << 2 | (row.len() - 1) as u32)
}

impl<T: Item> Index<usize> for Table<T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: usize) -> &[T] {
        &self.rows[id]
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn numbers_rows_in_the_order_first_met_while_it_grows() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut table, mut model) = (Table::<u32>::default(), HashMap::new());
        for _ in 0..20_000 {
            let row: Vec<u32> =
                (0..random.usize(..6)).map(|_| random.u32(..4) << (3 * random.u32(..11))).collect();
            assert_eq!(table.find(&row), model.get(&row).copied());
            let next = model.len();
            let id = *model.entry(row.clone()).or_insert(next);
            assert_eq!(table.intern(&row), (id, id == next));
            assert_eq!(table[id], *row);
        }
    }
}
