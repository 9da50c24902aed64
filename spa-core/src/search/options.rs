//! The settings that a planner hands to each of its searches.

use std::time::Duration;

use super::Strategy;

/// About a minute on a desktop machine: ample for real problems, and still an end.
const WORK_LIMIT: u64 = 20_000_000_000;
const MEMORY_LIMIT: usize = 2 << 30;

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub strategy: Strategy,
    pub control: crate::control::Settings,
    pub work_limit: u64,
    pub memory_limit: usize,
    pub time_limit: Option<Duration>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            control: Default::default(),
            work_limit: WORK_LIMIT,
            memory_limit: MEMORY_LIMIT,
            time_limit: None,
        }
    }
}

/// What counts most in adapting an old plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Priority {
    /// To change it little, since someone counts on its steps.
    Stability,
    /// To be done soon, since it is only a case from a library.
    Speed,
}
