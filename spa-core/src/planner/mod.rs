//! The planner: options, and memory that is kept from call to call.

mod budget;
mod clock;
mod driver;
mod resumable;
#[cfg(test)]
mod tests;

use std::future::Future;
use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use self::budget::{Budget, budget_like, units_in};
pub use self::driver::Canceller;
use self::driver::Driver;
pub use self::resumable::Search;
use crate::control::{Control, Event, Fitting};
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::search::{Options, Origin, Scratch, solve, solve_boxed};
use crate::{Domain, Error, Plan, Problem, Stability, Statistics, Strategy};

/// Finds a plan with the default [`Planner`].
pub fn plan<D: Domain>(problem: &Problem<D>) -> Result<Plan<D>, Error> {
    Planner::new().plan(problem)
}

/// Repairs `old` so that it solves `problem`, with the default [`Planner`].
pub fn adapt<D: Domain>(old: &Plan<D>, problem: &Problem<D>) -> Result<Plan<D>, Error> {
    Planner::new().adapt(old, problem)
}

/// Holds the options, and keeps tables and scratch memory from call to call.
///
/// One planner serves any number of domains and problems. What it did before never changes a result.
/// Threads may share one, but it keeps memory for one search at a time, so a clone each is faster.
#[derive(Default)]
pub struct Planner {
    pub(crate) options: Options,
    /// Shared with running searches, which hand the scratch back when they end.
    spare: Spare,
}

/// The steps to start from, and where they come from.
pub(crate) type OldPlan = (Vec<Call>, Origin);

type Spare = Arc<Mutex<Option<Box<Scratch>>>>;

/// The planner's scratch memory while a search uses it.
pub(crate) struct Loan {
    scratch: Option<Box<Scratch>>,
    owner: Spare,
}

impl Loan {
    /// Takes the scratch on first use, so that a search that waits for its turn holds none.
    pub fn scratch(&mut self) -> &mut Scratch {
        self.scratch.get_or_insert_with(|| {
            self.owner.lock().ok().and_then(|mut spare| spare.take()).unwrap_or_default()
        })
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        if let (Some(mut scratch), Ok(mut spare)) = (self.scratch.take(), self.owner.lock()) {
            scratch.trim();
            *spare = Some(scratch);
        }
    }
}

impl Planner {
    /// A planner with [`Strategy::Auto`] and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses how to search. A program that gives a constant here does not carry the other strategies.
    #[must_use]
    #[inline(always)]
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        (self.options.strategy, self.options.engine) = (strategy, strategy.engine());
        self
    }

    /// Sets how much a repair cares to keep the old plan, against what the new one costs.
    #[must_use]
    pub fn stability(mut self, stability: Stability) -> Self {
        self.options.stability = stability;
        self
    }

    /// Limits each search to this many units of work, each a few nanoseconds. The default is
    /// 2 × 10<sup>10</sup>, about a minute.
    #[must_use]
    pub fn work_limit(mut self, units: u64) -> Self {
        self.options.work_limit = units;
        self
    }

    /// Limits each search to this many bytes. The default is 2 GiB, and 512 MiB on 32-bit targets.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.options.memory_limit = bytes;
        self
    }

    /// Limits the time that each search runs for; pauses between slices do not count. By default
    /// there is none, and the clock is never read.
    #[must_use]
    pub fn time_limit(mut self, time: Duration) -> Self {
        self.options.time_limit = Some(time);
        self
    }

    /// Finds a plan.
    pub fn plan<D: Domain>(&self, problem: &Problem<D>) -> Result<Plan<D>, Error> {
        self.solve_now(&problem.instance, (Vec::new(), Origin::Unknown))
    }

    /// Repairs `old` so that it solves `problem`, and weighs cost against change by the
    /// [stability](Self::stability). A plan that still holds whole is returned at once.
    ///
    /// Objects are matched by type and key. Steps that have already run, that name an object which
    /// is gone, or that no longer serve a goal are dropped.
    pub fn adapt<D: Domain>(&self, old: &Plan<D>, problem: &Problem<D>) -> Result<Plan<D>, Error> {
        self.solve_now(&problem.instance, carry_over(old, &problem.instance)?)
    }

    /// As [`adapt`](Self::adapt), from any list of actions.
    pub fn adapt_actions<D: Domain>(
        &self,
        old: impl IntoIterator<Item = D::Action>,
        problem: &Problem<D>,
    ) -> Result<Plan<D>, Error> {
        self.solve_now(&problem.instance, to_calls(old, problem)?)
    }

    /// As [`plan`](Self::plan), a slice at a time.
    pub fn start_plan<D: Domain>(&self, problem: &Problem<D>) -> Search<D> {
        self.start(&problem.instance, |_| Ok((Vec::new(), Origin::Unknown)))
    }

    /// As [`adapt`](Self::adapt), a slice at a time.
    pub fn start_adapt<D: Domain>(&self, old: &Plan<D>, problem: &Problem<D>) -> Search<D> {
        let old = old.clone();
        self.start(&problem.instance, move |problem| carry_over(&old, problem))
    }

    /// As [`adapt_actions`](Self::adapt_actions), a slice at a time.
    pub fn start_adapt_actions<D: Domain>(
        &self,
        old: impl IntoIterator<Item = D::Action>,
        problem: &Problem<D>,
    ) -> Search<D> {
        let old = to_calls(old, problem);
        self.start(&problem.instance, move |_| old)
    }

    /// The units of work that this planner has done on what its searches share, such as which cells
    /// of a map lie next to each other.
    ///
    /// It is taken from a [`Budget`], but counts toward no search's limit or statistics.
    pub fn shared_work(&self) -> u64 {
        self.options.cache.work()
    }

    pub(crate) fn lend(&self) -> Loan {
        Loan { scratch: None, owner: self.spare.clone() }
    }

    /// Runs a job to its end, within this planner's limits. `meter` is the one that it ticks.
    pub(crate) fn finish<T>(
        &self,
        meter: &Meter,
        job: impl Future<Output = Result<T, Error>>,
    ) -> Result<T, Error> {
        Driver::new(&self.options).finish(pin!(job), meter)
    }

    fn solve_now<D: Domain>(&self, problem: &Instance, old: OldPlan) -> Result<Plan<D>, Error> {
        let (calls, statistics) = self.solve_untyped(problem, old)?;
        Ok(Plan::new(problem.clone(), calls, statistics))
    }

    /// Not generic, so that the engine is compiled in this crate and not in each user's.
    fn solve_untyped(
        &self,
        problem: &Instance,
        (old, origin): OldPlan,
    ) -> Result<(Vec<Call>, Statistics), Error> {
        let (meter, mut loan) = (Meter::new(self.options.memory_limit), self.lend());
        let job = solve(problem, (&old, origin), &self.options, loan.scratch(), &meter);
        let found = self.finish(&meter, job)?;
        let statistics = found.statistics(&meter);
        Ok((found.calls, statistics))
    }

    /// Starts a sliced search from the steps that `old` gives when the first slice runs.
    pub(crate) fn start<D: Domain>(
        &self,
        problem: &Instance,
        old: impl FnOnce(&Instance) -> Result<OldPlan, Error> + Send + 'static,
    ) -> Search<D> {
        let (problem, options, mut loan) = (problem.clone(), self.options.clone(), self.lend());
        Search::new(&self.options, |meter| async move {
            let (old, origin) = old(&problem)?;
            let found =
                solve_boxed(&problem, (&old, origin), &options, loan.scratch(), &meter).await?;
            Ok((Plan::found(problem, found, &meter), old))
        })
    }
}

/// These apply to the strategies `plan-space`, `systematic` and `depth-first`.
impl Planner {
    /// Orders the choices of the plan-space strategies.
    #[must_use]
    pub fn control(mut self, control: impl Control) -> Self {
        self.options.control.control = Some(Arc::new(control));
        self
    }

    /// Calls `observer` for each visit, refinement and retraction of the plan-space strategies.
    #[must_use]
    pub fn observer(mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.options.control.observe(observer);
        self
    }

    /// Chooses what the plan-space strategies do with old steps that serve no goal.
    #[must_use]
    pub fn fitting(mut self, fitting: Fitting) -> Self {
        self.options.control.fitting = Some(fitting);
        self
    }
}

/// The clone has the same options, and memory of its own.
impl Clone for Planner {
    fn clone(&self) -> Self {
        Self {
            options: Options { cache: Arc::default(), ..self.options.clone() },
            spare: Spare::default(),
        }
    }
}

impl std::fmt::Debug for Planner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Planner").field(&self.options).finish()
    }
}

/// The steps of `old` whose objects are all in `problem`.
fn carry_over<D: Domain>(old: &Plan<D>, problem: &Instance) -> Result<OldPlan, Error> {
    if old.instance().schema() != problem.schema() {
        return Err(Error::WrongDomain);
    }
    let calls = old.0.calls.iter().filter_map(|call| problem.same_call(old.instance(), call));
    let has_same_goals = problem.keeps_goals_of(old.instance());
    Ok((calls.collect(), if has_same_goals { Origin::SameGoals } else { Origin::Suspect }))
}

fn to_calls<D: Domain>(
    old: impl IntoIterator<Item = D::Action>,
    problem: &Problem<D>,
) -> Result<OldPlan, Error> {
    let calls = old.into_iter().filter_map(|action| match problem.instance.to_call::<D>(&action) {
        Err(crate::ProblemError::WrongDomain) => Some(Err(Error::WrongDomain)),
        call => call.ok().map(Ok),
    });
    Ok((calls.collect::<Result<_, _>>()?, Origin::Unknown))
}
