//! An interner numbers ground facts or steps in the order in which they are first met.
//!
//! A repair spends much of its time here, so an entry is packed into one word where it fits, and the
//! table doubles at a stroke. [`Table`](super::grounded::Table) is the one for millions of rows.

use crate::model::ObjectId;

const VACANT: u32 = u32::MAX;
/// Slots in a fresh table: enough for a small repair, and quick to clear.
const FIRST_SLOTS: usize = 256;
/// Up to this many slots a table grows fourfold, which saves time and wastes little memory.
const FEW_SLOTS: usize = 4096;
/// The bits of a key that the arguments share. The head has the others, but for [`HASHED`].
const ARGS_BITS: u32 = 50;
/// Marks the key of an entry that is too large to pack.
const HASHED: u64 = 1 << 63;
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// Entries are a head (a predicate or an action) with arguments, stored flat. A head always has the
/// same number of arguments.
#[derive(Debug, Default)]
pub(crate) struct Interner {
    keys: Vec<u64>,
    entries: Vec<Entry>,
    args: Vec<ObjectId>,
    /// Open addressing; empty, or a power of two long and at most half full.
    slots: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    head: u32,
    start: u32,
    end: u32,
}

/// The arguments of an entry, which need not be in memory.
pub(crate) trait Objects: ExactSizeIterator<Item = ObjectId> + Clone {}

impl<T: ExactSizeIterator<Item = ObjectId> + Clone> Objects for T {}

#[inline]
fn key(head: u32, args: impl Objects) -> u64 {
    const WIDTHS: [u32; 9] = [0, 32, 25, 16, 12, 10, 8, 7, 6];
    let width = WIDTHS.get(args.len()).map_or(0, |&width| width);
    let (packed, all) = args.clone().fold((0, 0), |(packed, all): (u64, u64), arg| {
        (packed << width | u64::from(arg.0), all | u64::from(arg.0))
    });
    if all >> width == 0 && u64::from(head) < HASHED >> ARGS_BITS {
        return u64::from(head) << ARGS_BITS | packed;
    }
    let mix = |hash: u64, word: u32| (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(SPREAD);
    args.fold(mix(1, head), |hash, arg| mix(hash, arg.0)) | HASHED
}

impl Interner {
    /// Forgets every entry and keeps the memory.
    pub fn clear(&mut self) {
        self.keys.clear();
        self.entries.clear();
        self.args.clear();
        self.slots.clear();
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn bytes(&self) -> usize {
        let entries = size_of_val(&*self.keys) + size_of_val(&*self.entries);
        entries + size_of_val(&*self.args) + size_of_val(&*self.slots)
    }

    #[inline]
    pub fn get(&self, id: u32) -> (u32, &[ObjectId]) {
        let entry = self.entries[id as usize];
        (entry.head, &self.args[entry.start as usize..entry.end as usize])
    }

    /// The entry's number, and whether it is new.
    #[inline]
    pub fn intern(&mut self, head: u32, args: impl Objects) -> (u32, bool) {
        if self.keys.len() * 2 >= self.slots.len() {
            self.grow();
        }
        let key = key(head, args.clone());
        let mut slot = self.home(key);
        loop {
            let id = self.slots[slot];
            let Some(&other) = self.keys.get(id as usize) else { break };
            if other == key && (key & HASHED == 0 || self.is(id, head, args.clone())) {
                return (id, false);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        let (id, start) = (self.keys.len() as u32, self.args.len() as u32);
        self.args.extend(args);
        self.keys.push(key);
        self.entries.push(Entry { head, start, end: self.args.len() as u32 });
        self.slots[slot] = id;
        (id, true)
    }

    fn is(&self, id: u32, head: u32, args: impl Objects) -> bool {
        let (own_head, own_args) = self.get(id);
        own_head == head && own_args.iter().copied().eq(args)
    }

    #[inline]
    fn home(&self, key: u64) -> usize {
        (key.wrapping_mul(SPREAD) >> (u64::BITS - self.slots.len().trailing_zeros())) as usize
    }

    #[cold]
    fn grow(&mut self) {
        let factor = if self.slots.len() <= FEW_SLOTS { 4 } else { 2 };
        let size = (self.slots.len() * factor).max(FIRST_SLOTS);
        self.slots.clear();
        self.slots.resize(size, VACANT);
        for (id, &key) in self.keys.iter().enumerate() {
            let mut slot = self.home(key);
            while self.slots[slot] != VACANT {
                slot = (slot + 1) & (size - 1);
            }
            self.slots[slot] = id as u32;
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
            let id = *model.entry((head, args.clone())).or_insert(next);
            assert_eq!(interner.intern(head, args.iter().copied()), (id, id == next));
            assert_eq!(interner.get(id), (head, &args[..]));
        }
    }
}
