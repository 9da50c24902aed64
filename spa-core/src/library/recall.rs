//! PlanAdaptively (section 4.1): retrieve a case, map it, adapt it, and store the result.

use std::pin::Pin;
use std::sync::{Arc, OnceLock};
use std::task::Poll;

use super::case::Body;
use super::case_base::CaseBase;
use super::displaced::without_displaced;
use super::matching::Pair;
use super::problem_graph::ProblemGraph;
use super::retrieve::{Eligible, Retrieved, retrieve};
use super::{Library, Mapping, Stored};
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::search::{Origin, solve_boxed};
use crate::{Budget, Canceller, Domain, Error, Plan, Planner, Problem, Search, Statistics};

/// Behind a box, the engine is compiled here and not in users' crates.
type Finding<'a, T> = Pin<Box<dyn Future<Output = Result<T, Error>> + Send + 'a>>;

/// A plan, with the case or old plan that it was adapted from.
#[derive(Clone, Debug)]
pub struct Recalled<D: Domain> {
    plan: Plan<D>,
    mapping: Option<Mapping<D>>,
}

impl<D: Domain> Recalled<D> {
    fn new(plan: Plan<D>, found: Option<Retrieved>) -> Self {
        let mapping = found.map(|found| Mapping { found, problem: plan.problem().clone() });
        Self { plan, mapping }
    }

    /// The plan. Its statistics include retrieval and mapping.
    pub fn plan(&self) -> &Plan<D> {
        &self.plan
    }

    /// The plan alone.
    pub fn into_plan(self) -> Plan<D> {
        self.plan
    }

    /// Which case was used and how it was mapped, or `None` if the plan was made from scratch.
    pub fn mapping(&self) -> Option<&Mapping<D>> {
        self.mapping.as_ref()
    }
}

/// A [`Search`] that starts with retrieval, from [`Planner::start_plan_with`].
#[derive(Debug)]
#[must_use = "a search does nothing until it is run"]
pub struct Recall<D: Domain> {
    search: Search<D>,
    found: Arc<OnceLock<Option<Retrieved>>>,
}

impl<D: Domain> Recall<D> {
    /// Does one slice, as [`Search::run`] does.
    pub fn run(
        &mut self,
        budget: impl std::borrow::BorrowMut<Budget>,
    ) -> Poll<Result<Recalled<D>, Error>> {
        self.search
            .run(budget)
            .map_ok(|plan| Recalled::new(plan, self.found.get().cloned().flatten()))
    }

    /// A handle with which another thread can stop this search.
    pub fn canceller(&mut self) -> Canceller {
        self.search.canceller()
    }

    /// What the search has done so far.
    pub fn statistics(&self) -> Statistics {
        self.search.statistics()
    }
}

/// Planning with a [`Library`], and with an old plan whose objects have other names.
impl Planner {
    /// Adapts the library's best case for `problem`, or plans from scratch if none is close enough.
    /// Retrieval and mapping count against the planner's limits.
    pub fn plan_with<D: Domain>(
        &self,
        library: &Library<D>,
        problem: &Problem<D>,
    ) -> Result<Recalled<D>, Error> {
        let meter = Meter::new(self.options.memory_limit);
        self.recall(
            best_case(library.case_base.clone(), &problem.instance, &meter),
            problem,
            &meter,
        )
    }

    /// [`plan_with`](Self::plan_with) and then [`Library::store`], with one retrieval for both.
    pub fn plan_and_store<D: Domain>(
        &self,
        library: &mut Library<D>,
        problem: &Problem<D>,
    ) -> Result<(Recalled<D>, Stored), Error> {
        let recalled = self.plan_with(library, problem)?;
        let nearest = recalled.mapping().map(|mapping| &mapping.found);
        let stored = library.store_beside(recalled.plan(), nearest);
        Ok((recalled, stored))
    }

    /// As [`plan_with`](Self::plan_with), a slice at a time. It sees the library as it is now.
    pub fn start_plan_with<D: Domain>(
        &self,
        library: &Library<D>,
        problem: &Problem<D>,
    ) -> Recall<D> {
        let (case_base, problem) = (library.case_base.clone(), problem.instance.clone());
        let (options, mut loan) = (self.options.clone(), self.lend());
        let found = Arc::new(OnceLock::new());
        let report = found.clone();
        let search = Search::new(&self.options, |meter| async move {
            let found = best_case(case_base, &problem, &meter).await?;
            let (old, origin) = old_steps(report.get_or_init(|| found).as_ref(), &meter).await;
            let found =
                solve_boxed(&problem, (&old, origin), &options, loan.scratch(), &meter).await?;
            Ok((Plan::found(problem, found, &meter), old))
        });
        Recall { search, found }
    }

    /// The case that [`plan_with`](Self::plan_with) would adapt: of those that are close enough,
    /// the one that matches the most goals, and then leaves the fewest conditions open.
    pub fn retrieve<D: Domain>(
        &self,
        library: &Library<D>,
        problem: &Problem<D>,
    ) -> Result<Option<Mapping<D>>, Error> {
        let meter = Meter::new(self.options.memory_limit);
        let found =
            self.finish(&meter, best_case(library.case_base.clone(), &problem.instance, &meter))?;
        Ok(found.map(|found| Mapping { found, problem: problem.clone() }))
    }

    /// Maps the objects of `old` onto those of `problem` by the parts that they play, as retrieval
    /// does for a case.
    pub fn map_objects<D: Domain>(
        &self,
        old: &Plan<D>,
        problem: &Problem<D>,
    ) -> Result<Mapping<D>, Error> {
        let meter = Meter::new(self.options.memory_limit);
        let found =
            self.finish(&meter, mapped(old.instance(), &old.0.calls, &problem.instance, &meter))?;
        Ok(Mapping { found, problem: problem.clone() })
    }

    /// As [`adapt`](Self::adapt), for an old plan whose objects have other names. The result
    /// always has a mapping, which is that of [`map_objects`](Self::map_objects).
    pub fn adapt_renamed<D: Domain>(
        &self,
        old: &Plan<D>,
        problem: &Problem<D>,
    ) -> Result<Recalled<D>, Error> {
        let meter = Meter::new(self.options.memory_limit);
        let mapping = mapped(old.instance(), &old.0.calls, &problem.instance, &meter);
        self.recall(async { mapping.await.map(Some) }, problem, &meter)
    }

    fn recall<D: Domain>(
        &self,
        finding: impl Future<Output = Result<Option<Retrieved>, Error>>,
        problem: &Problem<D>,
        meter: &Meter,
    ) -> Result<Recalled<D>, Error> {
        let (problem, mut loan) = (&problem.instance, self.lend());
        self.finish(meter, async {
            let found = finding.await?;
            let (old, origin) = old_steps(found.as_ref(), meter).await;
            let adapted =
                solve_boxed(problem, (&old, origin), &self.options, loan.scratch(), meter).await?;
            Ok(Recalled::new(Plan::found(problem.clone(), adapted, meter), found))
        })
    }
}

/// Lets go of the case base as soon as it ends, so that storing need not copy it for a paused
/// search.
fn best_case<'a>(
    case_base: Arc<CaseBase>,
    problem: &'a Instance,
    meter: &'a Meter,
) -> Finding<'a, Option<Retrieved>> {
    Box::pin(async move {
        case_base.check_domain(problem)?;
        Ok(retrieve(&case_base, problem, Eligible::Close, meter).await)
    })
}

fn mapped<'a>(
    old: &'a Instance,
    steps: &'a [Call],
    problem: &'a Instance,
    meter: &'a Meter,
) -> Finding<'a, Retrieved> {
    Box::pin(async move {
        if old.schema() != problem.schema() {
            return Err(Error::WrongDomain);
        }
        let case = Body::new(old, steps);
        meter.tick(case.work()).await;
        let (target, mut held) = (ProblemGraph::new(problem, meter).await, meter.hold());
        held.set(target.bytes() + case.graph.bytes());
        let matched = Pair { case: &case, target: &target }.best(meter).await;
        Ok(Retrieved { id: None, case: Arc::new(case), matched })
    })
}

/// A user's own plan is to change little, but nobody has counted on the steps of a case.
async fn old_steps(found: Option<&Retrieved>, meter: &Meter) -> (Vec<Call>, Origin) {
    let Some(Retrieved { id, case, matched }) = found else { return (Vec::new(), Origin::Case) };
    match id {
        Some(_) => {
            (without_displaced(case, matched, meter).await.steps(case).collect(), Origin::Case)
        }
        None => (matched.steps(case).collect(), Origin::Suspect),
    }
}
