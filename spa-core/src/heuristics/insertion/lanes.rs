//! Lanes are the places in a plan where a step may be inserted before an open condition. The lane of
//! a position is the gap just before the step there.
//!
//! In a short plan every gap has a lane. In a long one the nearest gaps have, and so has a far gap
//! where a fact that the estimate asks for was last true.

use super::rows::MOST_LANES;
use crate::operators::Lit;
use crate::trace::{History, Trace};

/// The lanes that a long plan keeps for far gaps.
const FAR_LANES: usize = MOST_LANES / 4;

#[derive(Debug, Default)]
pub(super) struct Lanes {
    /// The positions of the first lanes, sorted.
    far: Vec<usize>,
    /// The positions of the others, which end with the open condition's.
    near: std::ops::Range<usize>,
    /// Far gaps that have been asked for.
    wanted: Vec<usize>,
}

impl Lanes {
    pub fn reset(&mut self, last: usize) {
        self.far.clear();
        self.wanted.clear();
        let first = if last < MOST_LANES { 0 } else { last + 1 + FAR_LANES - MOST_LANES };
        self.near = first..last + 1;
    }

    /// Gives lanes to the far gaps that have been asked for, and says whether there were any.
    pub fn widen(&mut self) -> bool {
        let before = self.far.len();
        for position in self.wanted.drain(..) {
            if let (Err(at), true) = (self.far.binary_search(&position), self.far.len() < FAR_LANES)
            {
                self.far.insert(at, position);
            }
        }
        self.far.len() > before
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.far.len() + self.near.end - self.near.start
    }

    #[inline]
    pub fn position(&self, lane: usize) -> usize {
        self.far.get(lane).map_or_else(|| self.near.start + lane - self.far.len(), |&far| far)
    }

    /// How many lanes have a position below this one.
    #[inline]
    fn below(&self, position: usize) -> usize {
        match position.checked_sub(self.near.start) {
            Some(near) => self.len().min(self.far.len() + near),
            None => self.far.partition_point(|&far| far < position),
        }
    }

    /// The last lane before the step at a position.
    #[inline]
    pub fn before(&self, position: usize) -> usize {
        self.below(position + 1) - 1
    }

    /// Sets the lanes of the positions `from..=to`, and says whether there are any.
    #[inline]
    fn fill(&self, row: &mut [u8], from: usize, to: usize, value: u8) -> bool {
        let lanes = self.below(from)..self.below(to + 1);
        row[lanes.clone()].fill(value);
        !lanes.is_empty()
    }

    fn history<'t>(&self, trace: &'t mut Trace, lit: Lit) -> History<'t> {
        trace.history(lit, self.position(0))
    }

    /// Zeroes the lanes where `lit` is true, and says whether there are any. If there are none, it
    /// asks for the last gap where it is.
    pub fn mark_true(&mut self, trace: &mut Trace, lit: Lit, row: &mut [u8]) -> bool {
        let history = self.history(trace, lit);
        let (trace, mut is_true, mut since, mut any) = (history.trace, history.holds, 0, false);
        let mut last_true = None;
        for write in history.future().filter(|access| access.is_write) {
            let position = trace.position(write);
            if position >= self.near.end {
                break;
            }
            any |= is_true && self.fill(row, since, position, 0);
            last_true = is_true.then_some(position).or(last_true);
            (since, is_true) = (position + 1, write.lit == lit);
        }
        any |= is_true && self.fill(row, since, self.near.end, 0);
        if !any && self.near.start > 0 {
            let undoer = || history.past().find(|write| !write.holds).map(|it| trace.position(it));
            self.wanted.extend(last_true.or_else(undoer));
        }
        any
    }

    /// Sets the lanes that a link on `lit` crosses, and says whether there are any.
    pub fn mark_linked(&self, trace: &mut Trace, lit: Lit, row: &mut [u8], value: u8) -> bool {
        let history = self.history(trace, lit);
        let (trace, mut since, mut any) = (history.trace, 0, false);
        for access in history.future() {
            let is_link =
                !access.is_write && access.holds && access.lit == lit && trace.is_serving(access);
            if is_link || access.is_write {
                any |= is_link && self.fill(row, since, trace.position(access), value);
                since = trace.position(access) + 1;
            }
            if since >= self.near.end {
                break;
            }
        }
        any
    }

    /// Sets each lane that is followed, before the next one, by a step that makes `lit` false.
    pub fn mark_undone(&self, trace: &mut Trace, lit: Lit, row: &mut [u8], value: u8) {
        let history = self.history(trace, lit);
        let undoers = history.future().filter(|access| access.is_write && access.lit != lit);
        let positions = undoers.map(|write| history.trace.position(write));
        for position in positions.take_while(|&position| position < self.near.end) {
            row[self.before(position)] = value;
        }
    }
}
