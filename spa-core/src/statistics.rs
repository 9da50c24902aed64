//! What a search did.

use std::fmt;

use crate::meter::Meter;

/// The kind of effort that produced a plan, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ring {
    /// The old plan still held, and no search has changed it.
    Fit,
    /// Refinement and retraction of partial plans. The plan may have been improved afterwards.
    PlanSpace,
    /// Forward search from the initial state.
    Forward,
}

impl fmt::Display for Ring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fit => "fit",
            Self::PlanSpace => "plan-space",
            Self::Forward => "forward",
        })
    }
}

/// Counts from one search. None of them depends on the clock.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    ring: Option<Ring>,
    work: u64,
    visited: u64,
    peak_memory: usize,
    pub(crate) is_cheapest: bool,
}

impl Statistics {
    pub(crate) fn read(meter: &Meter, ring: Option<Ring>) -> Self {
        let (work, visited, peak_memory) = (meter.spent(), meter.visited(), meter.peak());
        Self { ring, work, visited, peak_memory, is_cheapest: false }
    }

    pub(crate) fn proving_cheapest(self, is_cheapest: bool) -> Self {
        Self { is_cheapest, ..self }
    }

    /// The ring that produced the plan, or `None` if no search has produced one.
    pub fn ring(&self) -> Option<Ring> {
        self.ring
    }

    /// Units of work done, as limits and budgets count them.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Partial plans and states taken from a frontier.
    pub fn visited(&self) -> u64 {
        self.visited
    }

    /// The most bytes in use at once, as the memory limit counts them.
    pub fn peak_memory(&self) -> usize {
        self.peak_memory
    }
}
