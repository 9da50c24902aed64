//! A budget bounds a slice of a search, or all the slices of one frame.

use std::time::Duration;

use super::clock::{NANOS_PER_UNIT, Stopwatch, estimate};
use crate::collections::Garbage;

/// The work of freeing memory between two looks at the clock.
const SWEEP: u64 = 8192;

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

    /// Time by the clock. In wasm that needs the `web` feature; without it, a unit of work counts as 3 ns.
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

    /// Takes off work that was done outside any slice, and gives what the budget did not cover.
    pub(crate) fn charge(&mut self, work: u64) -> u64 {
        let covered = units_in(*self);
        if work > 0 {
            self.deduct(work, estimate(work));
        }
        work.saturating_sub(covered)
    }

    /// Takes half of a limited budget away, rounded down, until it is given to [`join`](Self::join).
    pub(crate) fn split(&mut self) -> Self {
        let half;
        (*self, half) = match self.0 {
            Amount::Work(u64::MAX) => (*self, Self::work(0)),
            Amount::Work(units) => (Self::work(units - units / 2), Self::work(units / 2)),
            Amount::Time(time) => (Self::time(time - time / 2), Self::time(time / 2)),
        };
        half
    }

    pub(crate) fn join(&mut self, half: Self) {
        match (&mut self.0, half.0) {
            (Amount::Work(units), Amount::Work(more)) => *units += more,
            (Amount::Time(time), Amount::Time(more)) => *time += more,
            _ => unreachable!("a half is of the same kind as its budget"),
        }
    }

    /// Runs a slice on no more than `units` of this budget. They should take a short time only,
    /// since the clock is read at their end.
    pub(crate) fn at_most<T>(&mut self, units: u64, slice: impl FnOnce(&mut Self) -> T) -> T {
        let (given, started) = match self.0 {
            Amount::Work(left) => (left.min(units), None),
            Amount::Time(_) => (units, Some(Stopwatch::start())),
        };
        let mut part = Self::work(given);
        let result = slice(&mut part);
        let work = part.charge(given);
        self.deduct(work, started.map_or(Duration::ZERO, |it| it.elapsed(work)));
        result
    }

    /// Frees as much as this budget pays for, and says whether nothing is left.
    pub(crate) fn sweep(&mut self, garbage: &mut Garbage) -> bool {
        while !(garbage.is_empty() || self.is_spent()) {
            self.at_most(SWEEP, |part| {
                let Amount::Work(units) = part.0 else { return };
                part.charge(garbage.free(units));
            });
        }
        garbage.is_empty()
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

/// The units of work that a budget has left, or that its time counts as.
pub fn units_in(budget: Budget) -> u64 {
    match budget.0 {
        Amount::Work(units) => units,
        Amount::Time(time) => u64::try_from(time.as_nanos()).unwrap_or(!0) / NANOS_PER_UNIT,
    }
}

/// So many units, as work or as time, whichever `kind` is.
pub fn budget_like(kind: Budget, units: u64) -> Budget {
    match kind.0 {
        Amount::Work(_) => Budget::work(units),
        Amount::Time(_) => Budget::time(estimate(units)),
    }
}
