//! Sets of facts as rows of bits. A state is the set of facts that hold in it.

use crate::model::ids;

ids! {
    /// A fact of a task.
    pub(crate) FactId;
}

/// The words in a row of this many bits.
pub(crate) fn words(bits: usize) -> usize {
    bits.div_ceil(64)
}

#[inline]
pub(crate) fn has(row: &[u64], fact: FactId) -> bool {
    row[fact.index() / 64] >> (fact.0 % 64) & 1 == 1
}

#[inline]
pub(crate) fn has_all(row: &[u64], facts: &[FactId]) -> bool {
    facts.iter().all(|&fact| has(row, fact))
}

#[inline]
pub(crate) fn has_any(row: &[u64], facts: &[FactId]) -> bool {
    facts.iter().any(|&fact| has(row, fact))
}

#[inline]
pub(crate) fn insert(row: &mut [u64], fact: FactId) {
    row[fact.index() / 64] |= 1 << (fact.0 % 64);
}

#[inline]
pub(crate) fn remove(row: &mut [u64], fact: FactId) {
    row[fact.index() / 64] &= !(1 << (fact.0 % 64));
}

/// The facts of a row, in order.
#[inline]
pub(crate) fn members(row: &[u64]) -> Members<'_> {
    Members { row, next_word: 0, left: 0 }
}

pub(crate) struct Members<'a> {
    row: &'a [u64],
    next_word: usize,
    left: u64,
}

impl Iterator for Members<'_> {
    type Item = FactId;

    #[inline]
    fn next(&mut self) -> Option<FactId> {
        while self.left == 0 {
            self.left = *self.row.get(self.next_word)?;
            self.next_word += 1;
        }
        let bit = self.left.trailing_zeros() as usize;
        self.left &= self.left - 1;
        Some(FactId::new((self.next_word - 1) * 64 + bit))
    }
}
