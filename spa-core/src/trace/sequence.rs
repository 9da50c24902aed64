//! The order of a trace's steps, as a gap buffer: an edit moves only the steps between it and the
//! edit before, and a step's position is always at hand.

use std::ops::Range;

use crate::model::ids;

ids! {
    /// A step of a trace. It stays the same while other steps come and go.
    pub(crate) StepId;
}

/// The least room that is made when the gap is used up.
const LEAST_GAP: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Sequence {
    slots: Vec<StepId>,
    gap: Range<usize>,
    /// For each step, its slot.
    slot_of: Vec<u32>,
}

impl Sequence {
    pub fn clear(&mut self) {
        self.slots.clear();
        self.slot_of.clear();
        self.gap = 0..0;
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.slots.len() - (self.gap.end - self.gap.start)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.slots) + size_of_val(&*self.slot_of)
    }

    /// A number that sorts steps as their positions do, until the next edit.
    #[inline]
    pub fn rank(&self, step: StepId) -> u32 {
        self.slot_of[step.index()]
    }

    #[inline]
    pub fn position(&self, step: StepId) -> usize {
        let slot = self.rank(step) as usize;
        if slot < self.gap.start { slot } else { slot - (self.gap.end - self.gap.start) }
    }

    #[inline]
    pub fn get(&self, position: usize) -> StepId {
        let skipped = if position < self.gap.start { 0 } else { self.gap.end - self.gap.start };
        self.slots[position + skipped]
    }

    /// Inserts a step whose id is at most one above all earlier ones, and gives the steps moved.
    pub fn insert(&mut self, position: usize, step: StepId) -> usize {
        if self.gap.is_empty() {
            let len = self.slots.len();
            self.slots.resize(len + LEAST_GAP.max(len / 2), step);
            self.gap = len..self.slots.len();
        }
        if step.index() == self.slot_of.len() {
            self.slot_of.push(0);
        }
        let moved = self.move_gap(position);
        self.put(position, step);
        self.gap.start += 1;
        moved
    }

    /// Gives the steps moved.
    pub fn remove(&mut self, position: usize) -> usize {
        let moved = self.move_gap(position);
        self.gap.end += 1;
        moved
    }

    fn move_gap(&mut self, position: usize) -> usize {
        let (start, width) = (self.gap.start, self.gap.end - self.gap.start);
        (position..start).rev().for_each(|slot| self.put(slot + width, self.slots[slot]));
        (start..position).for_each(|slot| self.put(slot, self.slots[slot + width]));
        self.gap = position..position + width;
        start.abs_diff(position)
    }

    #[inline]
    fn put(&mut self, slot: usize, step: StepId) {
        self.slots[slot] = step;
        self.slot_of[step.index()] = slot as u32;
    }
}
