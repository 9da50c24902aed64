//! A search that runs a slice at a time.

use std::borrow::BorrowMut;
use std::fmt;
use std::future::Future;
use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Poll, ready};

use super::budget::Budget;
use super::driver::{Canceller, Driver};
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::search::{Found, Options, keep_improving};
use crate::{Domain, Error, Plan, Stability, Statistics, Strategy};

/// The mutex is never locked; it makes the search `Sync`.
type Job<T> = Mutex<Pin<Box<dyn Future<Output = Result<T, Error>> + Send>>>;

enum State<D: Domain> {
    /// The job gives the first plan, and the old steps that it started from.
    Running(Job<(Plan<D>, Vec<Call>)>),
    Failed(Error),
    Solved {
        first: Plan<D>,
        improvement: Improvement<D>,
    },
}

enum Improvement<D: Domain> {
    Unasked {
        old: Vec<Call>,
    },
    /// The job leaves each better plan in `best`, and is gone once it has ended.
    Asked {
        job: Option<Job<()>>,
        best: Arc<Mutex<Plan<D>>>,
    },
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
    /// `None` under a strategy whose first plan is its best.
    stability: Option<Stability>,
}

impl<D: Domain> Search<D> {
    pub(crate) fn new<F>(options: &Options, job: impl FnOnce(Arc<Meter>) -> F) -> Self
    where
        F: Future<Output = Result<(Plan<D>, Vec<Call>), Error>> + Send + 'static,
    {
        let meter = Arc::new(Meter::new(options.memory_limit));
        let state = State::Running(Mutex::new(Box::pin(job(meter.clone()))));
        let is_exact = matches!(options.strategy, Strategy::Cheapest | Strategy::Closest);
        let stability = (!is_exact).then_some(options.stability);
        Self { state, meter, driver: Driver::new(options), stability }
    }

    /// Does one slice. `Pending` means "not yet"; once ready, every later call gives the same result.
    ///
    /// Given `&mut budget`, it takes off what it used, so that many searches can share one budget.
    pub fn run(&mut self, mut budget: impl BorrowMut<Budget>) -> Poll<Result<Plan<D>, Error>> {
        let budget = budget.borrow_mut();
        if let State::Running(job) = &mut self.state {
            let job = job.get_mut().unwrap_or_else(PoisonError::into_inner);
            let state = match ready!(self.driver.run(job.as_mut(), &self.meter, budget)) {
                Ok((first, old)) => {
                    State::Solved { first, improvement: Improvement::Unasked { old } }
                }
                Err(error) => State::Failed(error),
            };
            self.driver.garbage.collect(|| self.state = state);
        } else if budget.is_spent() {
            // Every slice gets somewhere.
            self.driver.garbage.free(1);
        }
        let is_swept = budget.sweep(&mut self.driver.garbage);
        match &self.state {
            State::Failed(error) if is_swept || *error == Error::Cancelled => {
                Poll::Ready(Err(error.clone()))
            }
            State::Solved { first, improvement }
                if is_swept || matches!(improvement, Improvement::Asked { .. }) =>
            {
                Poll::Ready(Ok(first.clone()))
            }
            _ => Poll::Pending,
        }
    }

    /// Does one slice as [`run`](Self::run) does, but goes on after the first plan and looks for
    /// better ones, by cost and the [stability](crate::Planner::stability).
    ///
    /// It is ready with the best plan once that is proved best, or a limit is reached, or the search
    /// is cancelled. A proof may be out of reach, so ask [`best`](Self::best) when time is up.
    pub fn improve(&mut self, mut budget: impl BorrowMut<Budget>) -> Poll<Result<Plan<D>, Error>> {
        let (budget, had_plan) = (budget.borrow_mut(), matches!(self.state, State::Solved { .. }));
        let first = ready!(self.run(&mut *budget))?;
        if let State::Solved { improvement, .. } = &mut self.state {
            if let (Improvement::Unasked { old }, Some(stability)) =
                (&mut *improvement, self.stability)
                && !(old.is_empty() && first.is_proved_cheapest())
            {
                let old = (std::mem::take(old), stability);
                *improvement = Improvement::start(first.clone(), old, self.meter.clone());
            }
            if let Improvement::Asked { job: slot, .. } = improvement
                && let Some(job) = slot
            {
                if !had_plan && budget.is_spent() {
                    return Poll::Pending;
                }
                let job = job.get_mut().unwrap_or_else(PoisonError::into_inner);
                // Whatever ends it, the best plan so far stands.
                let _ = ready!(self.driver.run(job.as_mut(), &self.meter, budget));
                self.driver.garbage.collect(|| *slot = None);
            }
        }
        if !budget.sweep(&mut self.driver.garbage) {
            return Poll::Pending;
        }
        Poll::Ready(Ok(self.best().unwrap_or(first)))
    }

    /// The best plan so far, or `None` before the first.
    pub fn best(&self) -> Option<Plan<D>> {
        match &self.state {
            State::Solved { improvement: Improvement::Asked { best, .. }, .. } => {
                Some(best.lock().unwrap_or_else(PoisonError::into_inner).clone())
            }
            State::Solved { first, .. } => Some(first.clone()),
            State::Running(_) | State::Failed(_) => None,
        }
    }

    /// A handle with which another thread can stop this search.
    pub fn canceller(&mut self) -> Canceller {
        self.driver.canceller.get_or_insert_with(|| Canceller(Arc::default())).clone()
    }

    /// What the search has done so far.
    pub fn statistics(&self) -> Statistics {
        match &self.state {
            State::Solved { first, improvement: Improvement::Unasked { .. } } => {
                first.statistics().clone()
            }
            State::Solved { first, .. } => Statistics::read(&self.meter, first.statistics().ring()),
            _ => Statistics::read(&self.meter, None),
        }
    }
}

impl<D: Domain> Improvement<D> {
    fn start(first: Plan<D>, (old, stability): (Vec<Call>, Stability), meter: Arc<Meter>) -> Self {
        let best = Arc::new(Mutex::new(first.clone()));
        let slot = best.clone();
        let job = async move {
            let problem = first.instance();
            let report = &mut |found| {
                let plan = Plan::found(problem.clone(), found, &meter);
                *slot.lock().unwrap_or_else(PoisonError::into_inner) = plan;
            };
            keep_improving(problem, (&old, stability), &first.0.calls, report, &meter).await
        };
        Self::Asked { job: Some(Mutex::new(Box::pin(job))), best }
    }
}

impl<D: Domain> Plan<D> {
    pub(crate) fn found(problem: Instance, found: Found, meter: &Meter) -> Self {
        let statistics = found.statistics(meter);
        Self::new(problem, found.calls, statistics)
    }
}

impl<D: Domain> fmt::Debug for Search<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("statistics", &self.statistics()).finish_non_exhaustive()
    }
}
