//! The settings and the cache that a planner hands to each of its searches.

use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use super::{Found, Scratch, Stability, Strategy};
use crate::Error;
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::operators::Cache;

/// About a minute on a desktop machine: ample for real problems, and still an end.
const WORK_LIMIT: u64 = 20_000_000_000;
/// With 32-bit addresses, as in wasm, an allocation would fail long before 2 GiB were counted.
const MEMORY_LIMIT: usize = if usize::BITS > 32 { 2 << 30 } else { 512 << 20 };

/// Behind a box, the engine is compiled here and not in the crates of generic callers.
pub(crate) type Boxed<'a, T> = Pin<Box<dyn Future<Output = Result<T, Error>> + Send + 'a>>;

/// The search of one strategy.
pub(crate) type Engine = for<'a> fn(Request<'a>) -> Boxed<'a, Found>;

pub(crate) struct Request<'a> {
    pub problem: &'a Instance,
    pub old: (&'a [Call], Origin),
    pub options: &'a Options,
    pub scratch: &'a mut Scratch,
    pub meter: &'a Meter,
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub strategy: Strategy,
    /// [That of the strategy](Strategy::engine).
    pub engine: Option<Engine>,
    pub stability: Stability,
    pub control: crate::control::Settings,
    pub work_limit: u64,
    pub memory_limit: usize,
    pub time_limit: Option<Duration>,
    pub cache: Arc<Cache>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            engine: None,
            stability: Stability::default(),
            control: Default::default(),
            work_limit: WORK_LIMIT,
            memory_limit: MEMORY_LIMIT,
            time_limit: None,
            cache: Arc::default(),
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
