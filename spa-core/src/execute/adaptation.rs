//! The search that adapts an old plan, which may first extend that plan.
//!
//! When a target moves, the way to where it was serves no goal, so a repair drops it and costs as
//! much as a fresh plan. A target that moves more often than that is never caught. But it is mostly
//! near where it was, so a short search from the old plan's end gives a plan at once. That plan may
//! have a detour, and is there to be improved.

use std::task::Poll;

use super::passes::Passes;
use crate::model::{Call, Instance};
use crate::search::Origin;
use crate::{Budget, Dynamic, Error, Plan, Planner, Search, Strategy};

/// The work that an extension gets for each old step, and for a few more. More catches a target that
/// has gone further, and delays the repair when it has gone too far.
const WORK_PER_STEP: u64 = 2_000;
const FEW_STEPS: u64 = 10;

#[derive(Debug)]
pub(super) struct Adaptation {
    search: Search<Dynamic>,
    /// The problem and the old plan, while `search` is for the extension.
    extending: Option<(Instance, Vec<Call>)>,
    extension_work: u64,
}

impl From<Search<Dynamic>> for Adaptation {
    fn from(search: Search<Dynamic>) -> Self {
        Self { search, extending: None, extension_work: 0 }
    }
}

impl Adaptation {
    /// A detour for a withdrawn goal is left for later, when the agent has a plan to act on.
    pub fn new(planner: &Planner, problem: &Instance, old: Vec<Call>) -> Self {
        planner.start(problem, |_| Ok((old, Origin::SameGoals))).into()
    }

    /// Only [`Strategy::Auto`] extends. The others promise more of a plan than that it works.
    pub fn extending(
        planner: &Planner,
        problem: &Instance,
        old: Vec<Call>,
        passes: &Passes,
    ) -> Self {
        let options = &planner.options;
        if old.is_empty() || options.strategy != Strategy::Auto {
            return Self::new(planner, problem, old);
        }
        let work = (WORK_PER_STEP * (old.len() as u64 + FEW_STEPS)).min(options.work_limit);
        // This strategy looks no further into the world than its plan reaches.
        let local = Planner::new().strategy(Strategy::PlanSpace);
        let local = local.work_limit(work).memory_limit(options.memory_limit);
        let extension = Self::new(&local, &passes.end_state(problem, &old), Vec::new());
        Self { extending: Some((problem.clone(), old)), ..extension }
    }

    pub fn run(
        &mut self,
        planner: &Planner,
        budget: &mut Budget,
    ) -> Poll<Result<Plan<Dynamic>, Error>> {
        let result = std::task::ready!(self.search.run(&mut *budget));
        let Some((problem, mut old)) = self.extending.take() else { return Poll::Ready(result) };
        old.extend(result.iter().flat_map(|extension| &extension.0.calls).cloned());
        let search = planner.start(&problem, |_| Ok((old, Origin::Outrun)));
        *self = Self { extension_work: self.work(), ..search.into() };
        if budget.is_spent() { Poll::Pending } else { self.search.run(budget) }
    }

    pub fn work(&self) -> u64 {
        self.extension_work + self.search.statistics().work()
    }
}
