//! A search that runs a slice at a time.

use std::borrow::BorrowMut;
use std::fmt;
use std::future::Future;
use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Poll;

use super::Budget;
use super::driver::{Canceller, Driver};
use crate::meter::Meter;
use crate::search::Options;
use crate::{Domain, Error, Plan, Statistics};

type Outcome<D> = Result<Plan<D>, Error>;
type Job<D> = Pin<Box<dyn Future<Output = Outcome<D>> + Send>>;

enum State<D: Domain> {
    /// The mutex is never locked; it makes the search `Sync`.
    Running(Mutex<Job<D>>),
    Ended(Outcome<D>),
}

/// A search in progress, from [`Planner::start_plan`](crate::Planner::start_plan) or
/// [`Planner::start_adapt`](crate::Planner::start_adapt).
///
/// However it is sliced, it ends with the same result as an unbroken run. Dropping it abandons it.
#[must_use = "a search does nothing until it is run"]
pub struct Search<D: Domain> {
    state: State<D>,
    meter: Arc<Meter>,
    driver: Driver,
}

impl<D: Domain> Search<D> {
    pub(crate) fn new<F>(options: &Options, job: impl FnOnce(Arc<Meter>) -> F) -> Self
    where
        F: Future<Output = Outcome<D>> + Send + 'static,
    {
        let meter = Arc::new(Meter::new(options.memory_limit));
        let state = State::Running(Mutex::new(Box::pin(job(meter.clone()))));
        Self { state, meter, driver: Driver::new(options) }
    }

    /// Does one slice. `Pending` means "not yet"; once ready, every later call gives the same result.
    ///
    /// Given `&mut budget`, it takes off what it used, so that many searches can share one budget.
    pub fn run(&mut self, mut budget: impl BorrowMut<Budget>) -> Poll<Result<Plan<D>, Error>> {
        let job = match &mut self.state {
            State::Ended(outcome) => return Poll::Ready(outcome.clone()),
            State::Running(job) => job.get_mut().unwrap_or_else(PoisonError::into_inner),
        };
        let poll = self.driver.run(job.as_mut(), &self.meter, budget.borrow_mut());
        if let Poll::Ready(outcome) = &poll {
            self.state = State::Ended(outcome.clone());
        }
        poll
    }

    /// A handle with which another thread can stop this search.
    pub fn canceller(&mut self) -> Canceller {
        self.driver.canceller.get_or_insert_with(|| Canceller(Arc::default())).clone()
    }

    /// What the search has done so far.
    pub fn statistics(&self) -> Statistics {
        match &self.state {
            State::Ended(Ok(plan)) => plan.statistics().clone(),
            _ => Statistics::read(&self.meter, None),
        }
    }
}

impl<D: Domain> fmt::Debug for Search<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("statistics", &self.statistics()).finish_non_exhaustive()
    }
}
