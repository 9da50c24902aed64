//! The meter counts a search's work and memory, and is the one place where a search pauses.
//!
//! Searches are `async fn`s, so that the compiler writes their resumable form. There is no runtime:
//! the driver polls, and checks limits, clock and cancellation whenever the search pauses. It stops
//! a search by dropping it, so a search handles no limit itself, and must not count on finishing.
//!
//! One unit of work is about one visit to a table entry, a few nanoseconds. Whatever a search
//! decides from the meter depends on counts alone, never on where it happened to pause.

mod account;
mod race;
mod sliced;

use std::future::{Future, poll_fn};
use std::pin::{Pin, pin};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Poll, Waker};

pub(crate) use account::{Account, Share};
pub(crate) use race::race;
pub(crate) use sliced::{STRIDE, copy, each, filled};

/// The counters of one search. They are atomic only so that a paused search is `Send`; one thread
/// uses them at a time.
#[derive(Debug)]
pub(crate) struct Meter {
    spent: AtomicU64,
    shared: AtomicU64,
    pause_at: AtomicU64,
    held: AtomicUsize,
    peak: AtomicUsize,
    visited: AtomicU64,
    memory_limit: usize,
    /// Where work that can be left undone must stop, and how many such jobs are under way.
    optional_end: AtomicU64,
    optional_jobs: AtomicUsize,
}

impl Meter {
    pub fn new(memory_limit: usize) -> Self {
        Self {
            spent: AtomicU64::new(0),
            shared: AtomicU64::new(0),
            pause_at: AtomicU64::new(u64::MAX),
            held: AtomicUsize::new(0),
            peak: AtomicUsize::new(0),
            visited: AtomicU64::new(0),
            memory_limit,
            optional_end: AtomicU64::new(u64::MAX),
            optional_jobs: AtomicUsize::new(0),
        }
    }

    /// Counts work, where pausing is not possible.
    #[inline]
    pub fn charge(&self, work: usize) {
        self.spent.store(self.spent().saturating_add(work as u64), Relaxed);
    }

    /// Counts work that depends on what the planner did before. It uses up a slice, and nothing else.
    pub fn share(&self, work: usize) {
        self.shared.store(self.shared.load(Relaxed).saturating_add(work as u64), Relaxed);
        self.pause_at(self.pause_at.load(Relaxed).saturating_sub(work as u64));
    }

    /// The search's own work and the shared work together.
    pub fn spent_with_shared(&self) -> u64 {
        self.spent().saturating_add(self.shared.load(Relaxed))
    }

    /// Counts work, and pauses if the slice is used up. Call it at least every 50 µs or so.
    #[inline]
    pub fn tick(&self, work: usize) -> impl Future<Output = ()> + use<> {
        self.charge(work);
        let mut due = self.spent() >= self.pause_at.load(Relaxed) || self.is_out_of_memory();
        poll_fn(move |_| if std::mem::take(&mut due) { Poll::Pending } else { Poll::Ready(()) })
    }

    /// Lets `search` do `work` more units, and gives its result if it ends. Otherwise it stays
    /// paused, and a later call takes it further: this is how searches take turns.
    pub async fn within<F: Future + ?Sized>(
        &self,
        work: u64,
        search: Pin<&mut F>,
    ) -> Option<F::Output> {
        self.turn(work, search, &mut 0).await
    }

    /// [`within`](Self::within), which also adds to `done` what the search did. The work of others
    /// that run while it is paused does not count.
    pub async fn turn<F: Future + ?Sized>(
        &self,
        work: u64,
        mut search: Pin<&mut F>,
        done: &mut u64,
    ) -> Option<F::Output> {
        let end = done.saturating_add(work);
        poll_fn(|context| {
            let (outer, before) = (self.pause_at.load(Relaxed), self.spent());
            self.pause_at(outer.min(before.saturating_add(end - *done)));
            let poll = search.as_mut().poll(context);
            self.pause_at(outer);
            *done += self.spent() - before;
            match poll {
                Poll::Ready(result) => Poll::Ready(Some(result)),
                Poll::Pending if *done >= end => Poll::Ready(None),
                Poll::Pending => Poll::Pending,
            }
        })
        .await
    }

    /// Runs `search` to its end, and adds to `done` what it did.
    pub async fn count<T>(&self, search: impl Future<Output = T>, done: &mut u64) -> T {
        let mut search = pin!(search);
        poll_fn(|context| {
            let (before, poll) = (self.spent(), search.as_mut().poll(context));
            *done += self.spent() - before;
            poll
        })
        .await
    }

    /// [`within`](Self::within), for work that only improves a result. It takes at most half of what
    /// the work limit leaves, and ends when time runs out, so that no limit loses a plan in hand.
    pub async fn optionally<F: Future + ?Sized>(
        &self,
        work: u64,
        search: Pin<&mut F>,
    ) -> Option<F::Output> {
        let left = || self.optional_end.load(Relaxed).saturating_sub(self.spent());
        let (mut turn, _job) = (pin!(self.within(work.min(left() / 2), search)), Job::new(self));
        poll_fn(|context| if left() == 0 { Poll::Ready(None) } else { turn.as_mut().poll(context) })
            .await
    }

    /// Brings forward the point at which optional work must stop, and says whether any is under way.
    pub fn end_optional_work_at(&self, spent: u64) -> bool {
        self.optional_end.store(self.optional_end.load(Relaxed).min(spent), Relaxed);
        self.optional_jobs.load(Relaxed) > 0
    }

    /// Counts one plan or state taken from a frontier.
    #[inline]
    pub fn visit(&self) {
        self.visited.store(self.visited() + 1, Relaxed);
    }

    /// Opens an account for the memory of one data structure.
    pub fn hold(&self) -> Held<'_> {
        Held { meter: self, bytes: 0 }
    }

    /// The bytes that may still be taken before the limit.
    pub fn room(&self) -> usize {
        self.memory_limit.saturating_sub(self.held.load(Relaxed))
    }

    #[inline]
    pub fn is_out_of_memory(&self) -> bool {
        self.peak() > self.memory_limit
    }

    pub fn pause_at(&self, spent: u64) {
        self.pause_at.store(spent, Relaxed);
    }

    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    pub fn visited(&self) -> u64 {
        self.visited.load(Relaxed)
    }

    #[inline]
    pub fn peak(&self) -> usize {
        self.peak.load(Relaxed)
    }
}

/// Counts an optional job until it ends or is dropped.
struct Job<'a>(&'a Meter);

impl<'a> Job<'a> {
    fn new(meter: &'a Meter) -> Self {
        meter.optional_jobs.fetch_add(1, Relaxed);
        Self(meter)
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        self.0.optional_jobs.fetch_sub(1, Relaxed);
    }
}

/// Runs a job to its end, under no limit.
pub(crate) fn finish<T>(job: impl Future<Output = T>) -> T {
    let mut job = pin!(job);
    loop {
        if let Poll::Ready(result) = job.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return result;
        }
    }
}

/// What vectors of this size take with the blocks that they have outgrown. Some allocators keep none
/// of those and some all, so this is half way.
pub(crate) fn with_outgrown(bytes: usize) -> usize {
    bytes.saturating_add(bytes / 2)
}

/// Memory that counts against the limit until this is dropped.
#[derive(Debug)]
pub(crate) struct Held<'a> {
    meter: &'a Meter,
    bytes: usize,
}

impl Held<'_> {
    /// States the structure's present size. Count lengths, not capacities: capacity depends on what
    /// the planner did before, and pages that were never written take no memory.
    #[inline]
    pub fn set(&mut self, bytes: usize) {
        let held = (self.meter.held.load(Relaxed) - self.bytes).saturating_add(bytes);
        self.bytes = bytes;
        self.meter.held.store(held, Relaxed);
        self.meter.peak.store(self.meter.peak().max(held), Relaxed);
    }

    /// As [`set`](Self::set), unless that would pass the limit.
    #[inline]
    pub fn try_set(&mut self, bytes: usize) -> bool {
        let fits = bytes.saturating_sub(self.bytes) <= self.meter.room();
        if fits {
            self.set(bytes);
        }
        fits
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.set(0);
    }
}
