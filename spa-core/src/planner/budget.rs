//! A budget bounds a slice of a search, or all the slices of one frame.

use std::time::Duration;

/// How much one slice of a search may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget(pub(super) Amount);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Amount {
    Work(u64),
    Time(Duration),
}

impl Budget {
    /// As much as it takes, within the planner's limits.
    pub const UNLIMITED: Self = Self::work(u64::MAX);

    /// Units of work, each a few nanoseconds. The clock is never read, so every machine pauses at
    /// the same point.
    pub const fn work(units: u64) -> Self {
        Self(Amount::Work(units))
    }

    /// Time by the clock.
    pub const fn time(time: Duration) -> Self {
        Self(Amount::Time(time))
    }

    /// Whether nothing is left, after searches or executors have drawn on it.
    pub fn is_spent(&self) -> bool {
        match self.0 {
            Amount::Work(units) => units == 0,
            Amount::Time(time) => time.is_zero(),
        }
    }

    /// Takes off what a slice used. Every slice uses something, so that a loop on a budget ends.
    pub(super) fn deduct(&mut self, work: u64, elapsed: Duration) {
        match &mut self.0 {
            Amount::Work(u64::MAX) => {}
            Amount::Work(units) => *units = units.saturating_sub(work.max(1)),
            Amount::Time(time) => *time = time.saturating_sub(elapsed),
        }
    }
}
