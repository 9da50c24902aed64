//! The name of a case.

use std::fmt;

/// Names a case within its library, also after the library is saved and loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CaseId(pub(super) u64);

impl CaseId {
    /// The highest number that every JSON reader holds exactly.
    pub(super) const LAST: Self = Self((1 << 53) - 1);

    /// The number. Cases count from 1 in the order in which they were stored.
    pub fn get(self) -> u64 {
        self.0
    }
}

impl fmt::Display for CaseId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
