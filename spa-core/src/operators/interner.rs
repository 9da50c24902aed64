//! An interner numbers ground facts, steps or states in the order in which they are first met.
//!
//! A search spends much of its time here, so an entry is packed into one word where it fits. A large
//! table moves its entries to the next one a few at a time, so that no insertion stalls a slice.

use crate::collections::{Item, discard};
use crate::model::ObjectId;

/// Entries that move to the new table with each insertion. All must move before that table is full.
const MOVED: usize = 4;
/// Slots in a fresh table: enough for a small repair, and quick to clear.
const FIRST_SLOTS: usize = 256;
/// Up to this many slots a table grows fourfold and at a stroke, which saves time.
const FEW_SLOTS: usize = 4096;
/// The bits of a key that the arguments share. The head has the others, but for [`HASHED`].
const ARGS_BITS: u32 = 50;
/// Marks the key of an entry that is too large to pack.
const HASHED: u64 = 1 << 63;
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// Entries are a head (a predicate or an action) with arguments, stored flat. A head always has the
/// same number of arguments.
#[derive(Debug, Default)]
pub(crate) struct Interner<T: Word = ObjectId> {
    keys: Vec<u64>,
    entries: Vec<Entry>,
    args: Vec<T>,
    /// Open addressing; empty, or a power of two long and at most half full. A slot holds one more
    /// than an entry's number, so that a fresh table is zeros, which cost nothing to allocate.
    slots: Vec<u32>,
    /// The table before, while the first `unmoved` entries are in it alone.
    outgrown: Vec<u32>,
    unmoved: usize,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    head: u32,
    start: u32,
    end: u32,
}

/// An argument.
pub(crate) trait Word: Item + Copy + Eq + Into<u32> {}

impl<T: Item + Copy + Eq + Into<u32>> Word for T {}

/// The arguments of an entry, which need not be in memory.
pub(crate) trait Objects<T = ObjectId>: ExactSizeIterator<Item = T> + Clone {}

impl<T, I: ExactSizeIterator<Item = T> + Clone> Objects<T> for I {}

#[inline]
fn key<T: Word>(head: u32, args: impl Objects<T>) -> u64 {
    let args = args.map(T::into);
    const WIDTHS: [u32; 9] = [0, 32, 25, 16, 12, 10, 8, 7, 6];
    let width = WIDTHS.get(args.len()).map_or(0, |&width| width);
    let (packed, all) = args.clone().fold((0, 0), |(packed, all): (u64, u64), arg| {
        (packed << width | u64::from(arg), all | u64::from(arg))
    });
    if all >> width == 0 && u64::from(head) < HASHED >> ARGS_BITS {
        return u64::from(head) << ARGS_BITS | packed;
    }
    let mix = |hash: u64, word: u32| (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(SPREAD);
    args.fold(mix(1, head), mix) | HASHED
}

impl<T: Word> Interner<T> {
    /// Forgets every entry and keeps the memory.
    pub fn clear(&mut self) {
        self.keys.clear();
        self.entries.clear();
        self.args.clear();
        self.slots.clear();
        self.unmoved = 0;
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn bytes(&self) -> usize {
        let entries = size_of_val(&*self.keys) + size_of_val(&*self.entries);
        entries + size_of_val(&*self.args) + size_of_val(&*self.slots)
    }

    /// The work of moving its vectors, if it has grown since it had so many entries.
    #[inline]
    pub fn growth_since(&self, len: usize) -> usize {
        let has_doubled = len.leading_zeros() != self.len().leading_zeros();
        if has_doubled && len >= FEW_SLOTS { 3 * len } else { 0 }
    }

    #[inline]
    pub fn get(&self, id: u32) -> (u32, &[T]) {
        let entry = self.entries[id as usize];
        (entry.head, &self.args[entry.start as usize..entry.end as usize])
    }

    #[inline]
    pub fn find(&self, head: u32, args: impl Objects<T>) -> Option<u32> {
        let key = key(head, args.clone());
        if self.slots.is_empty() { None } else { self.look_up(key, head, args).ok() }
    }

    /// The entry's number, and whether it is new.
    #[inline]
    pub fn intern(&mut self, head: u32, args: impl Objects<T>) -> (u32, bool) {
        if self.keys.len() * 2 >= self.slots.len() {
            self.grow();
        }
        let key = key(head, args.clone());
        let slot = match self.look_up(key, head, args.clone()) {
            Ok(id) => return (id, false),
            Err(slot) => slot,
        };
        let (id, start) = (self.keys.len() as u32, self.args.len() as u32);
        self.args.extend(args);
        self.keys.push(key);
        self.entries.push(Entry { head, start, end: self.args.len() as u32 });
        self.slots[slot] = id + 1;
        if self.unmoved > 0 {
            self.move_entries(MOVED);
        }
        (id, true)
    }

    /// An entry's number, or else the vacant slot for it.
    #[inline(always)]
    fn look_up(&self, key: u64, head: u32, args: impl Objects<T>) -> Result<u32, usize> {
        let is_match = |id: u32| {
            self.keys[id as usize] == key && (key & HASHED == 0 || self.is(id, head, args.clone()))
        };
        probe(&self.slots, key, is_match).or_else(|vacant| match self.unmoved {
            0 => Err(vacant),
            _ => probe(&self.outgrown, key, is_match).or(Err(vacant)),
        })
    }

    fn is(&self, id: u32, head: u32, args: impl Objects<T>) -> bool {
        let (own_head, own_args) = self.get(id);
        own_head == head && own_args.iter().copied().eq(args)
    }

    #[cold]
    fn grow(&mut self) {
        let size = self.slots.len();
        self.unmoved = self.keys.len();
        if size <= FEW_SLOTS {
            self.slots.clear();
            self.slots.resize((4 * size).max(FIRST_SLOTS), 0);
            self.move_entries(usize::MAX);
        } else {
            self.outgrown = std::mem::replace(&mut self.slots, vec![0; 2 * size]);
        }
    }

    fn move_entries(&mut self, most: usize) {
        let rest = self.unmoved.saturating_sub(most);
        for id in rest..self.unmoved {
            if let Err(slot) = probe(&self.slots, self.keys[id], |_| false) {
                self.slots[slot] = id as u32 + 1;
            }
        }
        self.unmoved = rest;
        if rest == 0 {
            self.outgrown = Vec::new();
        }
    }
}

impl<T: Word> Drop for Interner<T> {
    fn drop(&mut self) {
        discard(self.keys.len(), || [std::mem::take(&mut self.keys)]);
        discard(self.entries.len(), || [std::mem::take(&mut self.entries)]);
        discard(self.args.len(), || [std::mem::take(&mut self.args)]);
        discard(self.slots.len(), || [std::mem::take(&mut self.slots)]);
    }
}

/// The first entry on a key's way through a table that matches, or else the vacant slot at its end.
#[inline(always)]
fn probe(slots: &[u32], key: u64, is_match: impl Fn(u32) -> bool) -> Result<u32, usize> {
    let mut slot =
        (key.wrapping_mul(SPREAD) >> (u64::BITS - slots.len().trailing_zeros())) as usize;
    loop {
        match slots[slot].checked_sub(1) {
            None => return Err(slot),
            Some(id) if is_match(id) => return Ok(id),
            Some(_) => slot = (slot + 1) & (slots.len() - 1),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn entries_keep_their_numbers_whether_they_pack_or_not() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut interner, mut model) = (Interner::default(), HashMap::new());
        for _ in 0..30_000 {
            let arity = random.u32(..11);
            let head = arity + (random.u32(..2) << random.u32(12..15));
            let bit = random.u32(..20);
            let args: Vec<_> = (0..arity).map(|_| ObjectId(random.u32(..2) << bit)).collect();
            let next = model.len() as u32;
            assert_eq!(
                interner.find(head, args.iter().copied()),
                model.get(&(head, args.clone())).copied()
            );
            let id = *model.entry((head, args.clone())).or_insert(next);
            assert_eq!(interner.intern(head, args.iter().copied()), (id, id == next));
            assert_eq!(interner.get(id), (head, &args[..]));
        }
    }
}
