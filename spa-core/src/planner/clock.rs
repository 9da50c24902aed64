//! The one place that reads the time.
//!
//! `wasm32-unknown-unknown` has no clock of its own, and `std` traps when it is asked. There the `web`
//! feature reads JavaScript's. Without that feature, time is estimated from the work that has been done.

use std::time::Duration;

/// What a unit of work counts as where nobody has timed it.
pub(super) const NANOS_PER_UNIT: u64 = 3;

pub(super) fn estimate(work: u64) -> Duration {
    Duration::from_nanos(work.saturating_mul(NANOS_PER_UNIT))
}

#[derive(Clone, Copy)]
pub(super) struct Stopwatch(Option<Instant>);

#[cfg(not(all(target_family = "wasm", target_os = "unknown", feature = "web")))]
use std::time::Instant;
#[cfg(all(target_family = "wasm", target_os = "unknown", feature = "web"))]
use web_time::Instant;

const HAS_CLOCK: bool =
    cfg!(any(not(all(target_family = "wasm", target_os = "unknown")), feature = "web"));

impl Stopwatch {
    pub fn start() -> Self {
        Self(HAS_CLOCK.then(Instant::now))
    }

    /// The time since the start, in which `work` has been done.
    pub fn elapsed(self, work: u64) -> Duration {
        // As with a budget of work, every slice uses something.
        self.0.map_or_else(|| estimate(work.max(1)), |start| start.elapsed())
    }
}
