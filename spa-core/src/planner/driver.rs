//! The driver polls a search, and between polls holds it to its limits.

use std::future::Future;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use super::budget::{Amount, Budget};
use super::clock::Stopwatch;
use crate::collections::Garbage;
use crate::meter::Meter;
use crate::search::Options;
use crate::{Error, Limit};

/// Work between looks at the clock and the cancel flag: less is more punctual, and slower.
const QUANTUM: u64 = 4096;
/// The work that a search may still do to hand in its plan, if time runs out while it improves it.
const GRACE: u64 = 2_000_000;

/// Stops a [`Search`](crate::Search) from any thread.
#[derive(Clone, Debug)]
pub struct Canceller(pub(super) Arc<AtomicBool>);

impl Canceller {
    /// Makes the search end with [`Error::Cancelled`], also in the middle of a slice.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

#[derive(Debug)]
pub(super) struct Driver {
    work_limit: u64,
    /// Only the time spent inside slices counts.
    time_left: Option<Duration>,
    grace_end: Option<u64>,
    pub canceller: Option<Canceller>,
    /// It is freed before the search goes on.
    pub garbage: Garbage,
}

impl Driver {
    pub fn new(options: &Options) -> Self {
        Self {
            work_limit: options.work_limit,
            time_left: options.time_limit,
            grace_end: None,
            canceller: None,
            garbage: Garbage::default(),
        }
    }

    /// Runs `search` until it ends, meets a limit, or has used `budget`. It always gets somewhere,
    /// and reads the clock only if the budget or a limit is a time.
    pub fn run<T>(
        &mut self,
        mut search: Pin<&mut (impl Future<Output = Result<T, Error>> + ?Sized)>,
        meter: &Meter,
        budget: &mut Budget,
    ) -> Poll<Result<T, Error>> {
        let (slice_end, slice_time) = match budget.0 {
            Amount::Work(work) => (meter.spent_with_shared().saturating_add(work), None),
            Amount::Time(time) => (u64::MAX, Some(time)),
        };
        let started = (slice_time.is_some() || self.time_left.is_some()).then(Stopwatch::start);
        let (before, mut context) = (meter.spent_with_shared(), Context::from_waker(Waker::noop()));
        let elapsed =
            || started.map_or(Duration::ZERO, |it| it.elapsed(meter.spent_with_shared() - before));
        meter.end_optional_work_at(self.work_limit);
        let poll = loop {
            if self.canceller.as_ref().is_some_and(Canceller::is_cancelled) {
                break Poll::Ready(Err(Error::Cancelled));
            }
            let quantum = QUANTUM.min(slice_end.saturating_sub(meter.spent_with_shared()));
            if self.garbage.is_empty() {
                meter.pause_at(meter.spent().saturating_add(quantum).min(self.work_limit));
                if let Poll::Ready(result) =
                    self.garbage.collect(|| search.as_mut().poll(&mut context))
                {
                    break Poll::Ready(result);
                }
            } else {
                meter.share(self.garbage.free(quantum.max(1)) as usize);
            }
            let elapsed = elapsed();
            if let Some(limit) = self.limit_reached(meter, elapsed) {
                break Poll::Ready(Err(Error::LimitReached(limit)));
            }
            if meter.spent_with_shared() >= slice_end
                || slice_time.is_some_and(|time| elapsed >= time)
            {
                break Poll::Pending;
            }
        };
        let elapsed = elapsed();
        self.time_left = self.time_left.map(|left| left.saturating_sub(elapsed));
        budget.deduct(meter.spent_with_shared() - before, elapsed);
        poll
    }

    fn limit_reached(&mut self, meter: &Meter, elapsed: Duration) -> Option<Limit> {
        if meter.is_out_of_memory() {
            Some(Limit::Memory)
        } else if meter.spent() >= self.work_limit {
            Some(Limit::Work)
        } else if self.time_left.is_some_and(|left| elapsed >= left) {
            let has_plan = meter.end_optional_work_at(0);
            let grace = if has_plan { GRACE } else { 0 };
            (meter.spent() >= *self.grace_end.get_or_insert(meter.spent() + grace))
                .then_some(Limit::Time)
        } else {
            None
        }
    }

    /// Runs `search` to its end or to a limit.
    pub fn finish<T>(
        &mut self,
        mut search: Pin<&mut (impl Future<Output = Result<T, Error>> + ?Sized)>,
        meter: &Meter,
    ) -> Result<T, Error> {
        loop {
            if let Poll::Ready(result) =
                self.run(search.as_mut(), meter, &mut { Budget::UNLIMITED })
            {
                return result;
            }
        }
    }
}
