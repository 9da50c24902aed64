//! Fitting an old plan to a new problem as a totally ordered plan. It reads only the facts that the
//! steps and goals name, so its time is linear in the plan.

use super::{Role, Survey};
use crate::analysis::{Catalog, Lit, OpId};
use crate::meter::Meter;
use crate::model::{Call, Instance};

/// The work of entering one condition in the catalog.
const LIT_WORK: usize = 20;

/// An old plan, fitted generously (section 6.3): steps that serve no goal stay while they can run.
#[derive(Debug, Default)]
pub(crate) struct Fitted {
    pub catalog: Catalog,
    pub goals: Vec<Lit>,
    /// The steps that a repair tries to keep.
    pub old: Vec<OpId>,
    pub steps: Vec<OpId>,
    pub survey: Survey,
}

impl Fitted {
    /// Fits `old`, and gives the solution if no condition is left open.
    pub async fn fit(
        &mut self,
        problem: &Instance,
        old: &[Call],
        meter: &Meter,
    ) -> Option<Vec<Call>> {
        self.enter(problem, old, meter).await;
        self.skip_done();
        self.old.clone_from(&self.steps);
        self.settle(|_| true, meter).await;
        self.survey.open.is_empty().then(|| self.calls())
    }

    /// Enters the goals, and the steps of `old` that could run in some state.
    pub async fn enter(&mut self, problem: &Instance, old: &[Call], meter: &Meter) {
        self.catalog.clear();
        self.survey.clear();
        self.goals.clear();
        self.steps.clear();
        for call in old {
            self.steps.extend(self.catalog.possible_op(problem, call));
            let action = problem.schema().action(call.action);
            meter.tick(LIT_WORK * (1 + action.preconditions.len() + action.adds.len())).await;
        }
        for goal in problem.goals() {
            self.goals.push(self.catalog.lit(problem, &goal.atom, goal.positive));
            meter.tick(LIT_WORK).await;
        }
    }

    /// Drops the longest start of the plan whose results hold already: typically, it has been run.
    fn skip_done(&mut self) {
        let catalog = &self.catalog;
        let mut producers = vec![usize::MAX; 2 * catalog.fact_count()];
        let earliest = |producers: &[usize], needs: &[Lit]| {
            let missing = needs.iter().filter(|&&lit| !catalog.holds_initially(lit));
            missing.map(|lit| producers[lit.index()]).min().unwrap_or(usize::MAX)
        };
        // For each step and for the goal, the earliest step that it cannot do without.
        let mut relies_on = Vec::with_capacity(self.steps.len() + 1);
        for (position, &op) in self.steps.iter().enumerate() {
            relies_on.push(earliest(&producers, catalog.needs(op)));
            catalog.effects(op).iter().for_each(|lit| producers[lit.index()] = position);
        }
        relies_on.push(earliest(&producers, &self.goals));
        let mut first = usize::MAX;
        let start = (0..relies_on.len()).rev().find(|&position| {
            first = first.min(relies_on[position]);
            first >= position
        });
        self.steps.drain(..start.unwrap_or(0));
    }

    /// Surveys `steps`, after dropping the idle ones that are in the way: those that `is_old` does
    /// not know, those that cannot run before the first open condition, and all if none is open.
    /// A solution also loses its round trips.
    pub async fn settle(&mut self, is_old: impl Fn(OpId) -> bool, meter: &Meter) {
        loop {
            meter.tick(self.survey.take(&self.catalog, &self.steps, &self.goals)).await;
            let survey = &self.survey;
            let may_go = |position: usize, op| {
                survey.open.first().is_none_or(|first| {
                    !is_old(op)
                        || position < first.position && survey.roles[position] == Role::Stuck
                })
            };
            let is_solved = survey.open.is_empty();
            let is_shorter = survey.drop_idle(&mut self.steps, may_go)
                || is_solved && self.survey.drop_round_trips(&self.catalog, &mut self.steps);
            if !is_shorter {
                return;
            }
        }
    }

    pub fn bytes(&self) -> usize {
        let lists = self.goals.len() + self.old.len() + 2 * self.steps.len();
        // The survey takes ten bytes for each fact, and a timeline four.
        self.catalog.bytes() + 14 * self.catalog.fact_count() + 4 * lists
    }

    pub fn calls(&self) -> Vec<Call> {
        self.steps.iter().map(|&op| self.catalog.call(op)).collect()
    }
}
