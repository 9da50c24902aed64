//! The memory that a planner lends to its searches.

use super::{forward, repair};

/// Memory that is kept from search to search. A search may be dropped at any pause, so each resets
/// what it uses, and nothing in here may change a result.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    pub fitted: crate::fit::Fitted,
    pub repair: repair::Scratch,
    pub forward: forward::Scratch,
}

impl Scratch {
    /// The most that is worth keeping: a search that needs more takes long enough to allocate it.
    const KEPT_BYTES: usize = 8 << 20;

    /// Lets go of the memory of an unusually large search.
    pub fn trim(&mut self) {
        if self.fitted.bytes() + self.repair.bytes() > Self::KEPT_BYTES {
            (self.fitted, self.repair) = Default::default();
        }
    }
}
