//! The tabu penalty remembers which conditions a repair has tried to mend, and what they cost.
//!
//! One that keeps coming back is harder than it looks, and charging for that takes the search off a
//! plateau, as the long-term memory of tabu search does (Glover 1989).

use crate::operators::Lit;
use crate::plan::ground::STEP;

/// The most that a remembered cost counts for, since it was found in another plan.
const MOST_REMEMBERED: u8 = 15 * STEP;

#[derive(Debug, Default)]
pub(crate) struct Tabu(Vec<(u32, u8)>);

impl Tabu {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    pub fn note(&mut self, lit: Lit, cost: u8) {
        self.0.resize(self.0.len().max(lit.index() + 1), (0, 0));
        let (times, _) = self.0[lit.index()];
        self.0[lit.index()] = (times + 1, cost);
    }

    /// How often the condition has been mended.
    pub fn penalty(&self, lit: Lit) -> u32 {
        self.0.get(lit.index()).map_or(0, |&(times, _)| times)
    }

    /// What to expect of a condition that has no estimate of its own.
    pub fn guess(&self, lit: Lit) -> u8 {
        self.0.get(lit.index()).map_or(STEP, |&(_, cost)| cost.clamp(STEP, MOST_REMEMBERED))
    }
}
