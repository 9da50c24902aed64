//! The history remembers which conditions a repair has tried to mend, and what they cost.

use super::estimate::STEP;
use crate::analysis::Lit;
use crate::fit::Open;

/// The most that a remembered cost counts for, since it was found in another plan.
const MOST_REMEMBERED: u8 = 15 * STEP;

#[derive(Debug, Default)]
pub(super) struct History(Vec<(u32, u8)>);

impl History {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    pub fn note(&mut self, lit: Lit, cost: u8) {
        self.0.resize(self.0.len().max(lit.index() + 1), (0, 0));
        let (wear, _) = self.0[lit.index()];
        self.0[lit.index()] = (wear + 1, cost);
    }

    /// How often the condition has been mended. One that keeps coming back is harder than it looks,
    /// and charging for that takes the search off a plateau.
    pub fn wear(&self, lit: Lit) -> u32 {
        self.0.get(lit.index()).map_or(0, |&(wear, _)| wear)
    }

    pub fn total_wear(&self, open: &[Open]) -> u32 {
        open.iter().map(|open| self.wear(open.lit)).sum()
    }

    /// What to expect of a condition that has no estimate of its own.
    pub fn guess(&self, lit: Lit) -> u8 {
        self.0.get(lit.index()).map_or(STEP, |&(_, cost)| cost.clamp(STEP, MOST_REMEMBERED))
    }
}
