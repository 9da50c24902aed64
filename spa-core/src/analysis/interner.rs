//! An interner numbers ground facts or steps in the order in which they are first met.

use crate::model::ObjectId;

const VACANT: u32 = u32::MAX;
/// Slots in a fresh table: enough for a small repair, and quick to clear.
const FIRST_SLOTS: usize = 256;

/// Entries are a head (a predicate or an action) with arguments, stored flat.
#[derive(Debug, Default)]
pub(crate) struct Interner {
    entries: Vec<Entry>,
    args: Vec<ObjectId>,
    /// Open addressing; empty, or a power of two long and at most half full.
    slots: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    head: u32,
    hash: u32,
    start: u32,
    end: u32,
}

#[inline]
fn hash(head: u32, args: &[ObjectId]) -> u32 {
    let mix = |hash: u64, word: u32| {
        (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    (args.iter().fold(mix(1, head), |hash, arg| mix(hash, arg.0)) >> 32) as u32
}

impl Interner {
    /// Forgets every entry and keeps the memory.
    pub fn clear(&mut self) {
        self.entries.clear();
        self.args.clear();
        self.slots.clear();
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.entries) + size_of_val(&*self.args) + size_of_val(&*self.slots)
    }

    #[inline]
    pub fn get(&self, id: u32) -> (u32, &[ObjectId]) {
        let entry = self.entries[id as usize];
        (entry.head, &self.args[entry.start as usize..entry.end as usize])
    }

    /// The entry's number, or else the vacant slot where it belongs.
    #[inline]
    fn probe(&self, hash: u32, head: u32, args: &[ObjectId]) -> Result<u32, usize> {
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        loop {
            match self.slots[slot] {
                VACANT => return Err(slot),
                id if self.entries[id as usize].hash == hash && self.get(id) == (head, args) => {
                    return Ok(id);
                }
                _ => slot = (slot + 1) & mask,
            }
        }
    }

    /// The entry's number, and whether it is new.
    #[inline]
    pub fn intern(&mut self, head: u32, args: &[ObjectId]) -> (u32, bool) {
        if self.entries.len() * 2 >= self.slots.len() {
            self.grow();
        }
        let hash = hash(head, args);
        match self.probe(hash, head, args) {
            Ok(id) => (id, false),
            Err(slot) => {
                let (id, start) = (self.entries.len() as u32, self.args.len() as u32);
                self.args.extend_from_slice(args);
                self.entries.push(Entry { head, hash, start, end: self.args.len() as u32 });
                self.slots[slot] = id;
                (id, true)
            }
        }
    }

    #[cold]
    fn grow(&mut self) {
        let size = (self.slots.len() * 2).max(FIRST_SLOTS);
        self.slots.clear();
        self.slots.resize(size, VACANT);
        for (id, entry) in self.entries.iter().enumerate() {
            let mut slot = entry.hash as usize & (size - 1);
            while self.slots[slot] != VACANT {
                slot = (slot + 1) & (size - 1);
            }
            self.slots[slot] = id as u32;
        }
    }
}
