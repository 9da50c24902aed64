//! Runs a search to its end, showing its progress, and asks why if there is no plan.

use std::task::Poll;
use std::time::{Duration, Instant};

use spa_core::library::{Recall, Recalled};
use spa_core::{Budget, Dynamic, Error, Plan, Planner, Problem, Search, Statistics, Strategy};
use spa_pddl::__private::{undefined_values, with_all_costs_defined};

use crate::arguments::SearchOptions;
use crate::console::Console;
use crate::failure::Failure;
use crate::schedule::Schedule;

/// Time between progress lines. A search that ends sooner shows none.
const PROGRESS_EVERY: Duration = Duration::from_millis(500);
/// An explanation may take this many times the work of the proof, and this much more (about half a
/// second): more explains harder cases, and keeps the user waiting for a verdict that is known.
const EXPLANATION_FACTOR: u64 = 3;
const EXPLANATION_WORK: u64 = 200_000_000;

/// What a command took.
pub struct Effort {
    pub statistics: Statistics,
    pub reading: Duration,
    pub searching: Duration,
}

/// A search that runs a slice at a time, with or without a library.
pub trait Sliced {
    type Found;
    fn run(&mut self, budget: Budget) -> Poll<Result<Self::Found, Error>>;
    fn statistics(&self) -> Statistics;
}

macro_rules! sliced {
    ($search:ident, $found:ident) => {
        impl Sliced for $search<Dynamic> {
            type Found = $found<Dynamic>;

            fn run(&mut self, budget: Budget) -> Poll<Result<Self::Found, Error>> {
                $search::run(self, budget)
            }

            fn statistics(&self) -> Statistics {
                $search::statistics(self)
            }
        }
    };
}
sliced!(Search, Plan);
sliced!(Recall, Recalled);

/// A search about to begin, after the files that took `reading` to read.
pub struct Run<'a> {
    pub problem: &'a Problem<Dynamic>,
    pub options: &'a SearchOptions,
    pub console: &'a Console,
    pub reading: Duration,
}

impl Run<'_> {
    pub fn finish<S: Sliced>(&self, search: &mut S) -> (Result<S::Found, Failure>, Effort) {
        let (start, mut progress) = (Instant::now(), self.console.progress());
        let slice =
            if progress.is_some() { Budget::time(PROGRESS_EVERY) } else { Budget::UNLIMITED };
        let result = loop {
            match (search.run(slice), &mut progress) {
                (Poll::Ready(result), _) => break result,
                (Poll::Pending, Some(line)) => line.show(&so_far(&search.statistics(), start)),
                (Poll::Pending, None) => {}
            }
        };
        let (statistics, searching) = (search.statistics(), start.elapsed());
        let effort = Effort { statistics, reading: self.reading, searching };
        let result = result.map_err(|error| match error {
            Error::Unsolvable => self.explain(&effort),
            error => Failure::Stopped(error),
        });
        (result, effort)
    }

    /// [`finish`](Self::finish), and then [`improve`](Self::improve).
    pub fn finish_and_improve(
        &self,
        mut search: Search<Dynamic>,
    ) -> (Result<Plan<Dynamic>, Failure>, Effort) {
        let (result, mut effort) = self.finish(&mut search);
        let result = result.map(|plan| self.improve(&mut search, &mut effort).unwrap_or(plan));
        (result, Effort { statistics: search.statistics(), ..effort })
    }

    /// The best plan after the time that `--improve` gives, if it gives any.
    pub fn improve(
        &self,
        search: &mut Search<Dynamic>,
        effort: &mut Effort,
    ) -> Option<Plan<Dynamic>> {
        let (time, start) = (self.options.improve?, Instant::now());
        let mut progress = self.console.progress();
        while let Some(left) = time.checked_sub(start.elapsed())
            && search.improve(Budget::time(left.min(PROGRESS_EVERY))).is_pending()
        {
            if let (Some(line), Some(best)) = (&mut progress, search.best()) {
                let seconds = start.elapsed().as_secs_f64();
                line.show(&format!("improving: {seconds:.1} s, {}", standing(&best)));
            }
        }
        effort.searching += start.elapsed();
        search.best()
    }

    /// Asks why there is no plan, and whether there would be one if every cost had a value. The two
    /// use no more than what the search has left of the user's limits.
    fn explain(&self, effort: &Effort) -> Failure {
        let (start, relaxed) = (Instant::now(), with_all_costs_defined(self.problem));
        let spent = effort.statistics.work();
        let wanted = spent.saturating_mul(EXPLANATION_FACTOR).saturating_add(EXPLANATION_WORK);
        let left = self.options.work_limit.map_or(u64::MAX, |limit| limit.saturating_sub(spent));
        let work = wanted.min(if relaxed.is_some() { left / 2 } else { left });
        let planner = || {
            let planner = self.options.planner().strategy(Strategy::Auto).work_limit(work);
            let left = |limit: Duration| limit.saturating_sub(effort.searching + start.elapsed());
            self.options.time_limit.map(left).into_iter().fold(planner, Planner::time_limit)
        };
        let reason = planner().why_no_plan(self.problem).ok().flatten().map(Box::new);
        let plan = relaxed.and_then(|relaxed| planner().plan(&relaxed).ok());
        let undefined = plan.map(|plan| undefined_values(self.problem, &plan)).unwrap_or_default();
        Failure::Unsolvable { reason, undefined }
    }
}

fn so_far(statistics: &Statistics, start: Instant) -> String {
    format!(
        "searching: {:.1} s, work {:.1e}, {} visited, {} MiB",
        start.elapsed().as_secs_f64(),
        statistics.work() as f64,
        statistics.visited(),
        statistics.peak_memory() >> 20
    )
}

fn standing(plan: &Plan<Dynamic>) -> String {
    Schedule::of(plan).map_or_else(|| format!("cost {}", plan.cost()), |it| it.summary())
}
