//! The settings that a planner hands to each of its searches.

use std::time::Duration;

use super::{Stability, Strategy};

/// About a minute on a desktop machine: ample for real problems, and still an end.
const WORK_LIMIT: u64 = 20_000_000_000;
const MEMORY_LIMIT: usize = 2 << 30;

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub strategy: Strategy,
    pub stability: Stability,
    pub control: crate::control::Settings,
    pub work_limit: u64,
    pub memory_limit: usize,
    pub time_limit: Option<Duration>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            stability: Stability::default(),
            control: Default::default(),
            work_limit: WORK_LIMIT,
            memory_limit: MEMORY_LIMIT,
            time_limit: None,
        }
    }
}

/// Where an old plan comes from. That decides whether it is improved when it still holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Its problem is not known, so action elimination decides.
    Unknown,
    /// Its problem had no goal that this one lacks. It is not improved.
    SameGoals,
    /// The world changes faster than repairs end, so the first plan that holds is the answer.
    Outrun,
    /// It may go out of its way, as when a goal has been withdrawn. It is always improved.
    Suspect,
    /// It is a case from a library. Nobody counts on its steps, so its repair takes the first mend
    /// that works. A short one is always improved.
    Case,
}
