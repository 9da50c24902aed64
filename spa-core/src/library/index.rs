//! An inverted index from each feature to the cases that have it. It names a few likely cases in
//! bounded time, and weighs a feature by its inverse document frequency.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use smallvec::SmallVec;

use super::features::Features;
use super::hash::mix;
use crate::meter::Meter;
use crate::model::ids;

ids! {
    /// A case's place in the library. It is used again when the case has gone.
    pub(super) Slot;
}

/// List entries that one look-up reads. More find a distant case more surely in a large library.
const ENTRIES_READ: usize = 2048;
/// Work to find one feature's list.
const LIST_WORK: usize = 10;

/// Each list is in the order in which its cases came. The map is never iterated.
#[derive(Clone, Debug, Default)]
pub(super) struct Index(HashMap<u64, SmallVec<[Slot; 4]>, BuildHasherDefault<Remix>>);

/// A feature is a hash already, but for its low bits.
#[derive(Default)]
struct Remix(u64);

impl Hasher for Remix {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = mix(self.0, word);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

impl Index {
    pub fn insert(&mut self, slot: Slot, features: &Features) {
        for &feature in &features.0 {
            self.0.entry(feature).or_default().push(slot);
        }
    }

    pub fn remove(&mut self, slot: Slot, features: &Features) {
        for feature in &features.0 {
            let Some(list) = self.0.get_mut(feature) else { continue };
            if let Some(at) = list.iter().position(|&listed| listed == slot) {
                list.remove(at);
            }
            if list.is_empty() {
                self.0.remove(feature);
            }
        }
    }

    /// Cases that share features with a problem, each with its votes. Rare features count for more
    /// and are read first, so the long lists of a large library are not read at all.
    pub fn votes(&self, features: &Features, slots: usize, meter: &Meter) -> Vec<(u32, Slot)> {
        let mut lists: Vec<&[Slot]> = Vec::with_capacity(features.len());
        lists.extend(features.0.iter().filter_map(|feature| Some(&self.0.get(feature)?[..])));
        let (mut votes, mut unread) = (vec![0; slots], ENTRIES_READ);
        let mut voted = Vec::with_capacity(slots.min(ENTRIES_READ));
        // Lists of about one length are alike, so a pass for each order of magnitude sorts them.
        let magnitudes = lists.iter().fold(0_u64, |all, list| all | 1 << list.len().ilog2());
        for magnitude in (0..u32::BITS).filter(|magnitude| magnitudes >> magnitude & 1 == 1) {
            let weight = 1 + slots.ilog2() - magnitude;
            for list in lists.iter().filter(|list| list.len() >> magnitude == 1) {
                let newest = &list[list.len().saturating_sub(unread)..];
                for &slot in newest {
                    if votes[slot.index()] == 0 {
                        voted.push(slot);
                    }
                    votes[slot.index()] += weight;
                }
                unread -= newest.len();
            }
        }
        meter.charge(features.len() * LIST_WORK + ENTRIES_READ - unread);
        voted.into_iter().map(|slot| (votes[slot.index()], slot)).collect()
    }
}
