//! Reads the domain, the problem and plans, and keeps what the readers had to say about them.

use std::path::Path;

use spa_core::{Dynamic, Plan, Problem};
use spa_pddl::__private::{self as readers, Omitted, TimedPlan};
use spa_pddl::{Error, OldPlan, Source};

use crate::arguments::{Task, is_standard_input};
use crate::console::Console;

pub fn open(path: &Path) -> Result<Source, Error> {
    if is_standard_input(path) { readers::read_standard_input() } else { Source::open(path) }
}

/// Each warning and note goes to standard error at once, and is kept for `--json`.
pub struct Input<'a> {
    pub console: &'a Console,
    /// About the domain and the problem.
    pub warnings: Vec<Error>,
    /// About what a plan file holds that was not used.
    pub notes: Vec<Error>,
}

/// The steps of an old plan that mean nothing in the problem, each after how many that do.
pub type UnknownSteps = Vec<(usize, String)>;

/// A plan, and the file's own times if it is valid and has durations.
type Judged = (Result<Plan<Dynamic>, Error>, Option<TimedPlan>);

impl<'a> Input<'a> {
    pub fn new(console: &'a Console) -> Self {
        Self { console, warnings: Vec::new(), notes: Vec::new() }
    }

    pub fn problem(&mut self, task: &Task) -> Result<Problem<Dynamic>, Error> {
        let (domain, problem) = (open(&task.domain)?, open(&task.problem)?);
        let (problem, warnings) = readers::read_problem_with_warnings(&domain, &problem);
        self.console.list("warning", warnings.iter(), warnings.len());
        self.warnings = warnings;
        problem
    }

    pub fn plan(&mut self, problem: &Problem<Dynamic>, path: &Path) -> Result<Judged, Error> {
        let mut omitted = Omitted::default();
        let plan = readers::read_plan_noting(problem, &open(path)?, &mut omitted);
        self.note(omitted.other_plan.iter(), usize::from(omitted.other_plan.is_some()));
        Ok((plan, omitted.timed))
    }

    pub fn old_plan(
        &mut self,
        problem: &Problem<Dynamic>,
        path: &Path,
    ) -> Result<(OldPlan<Dynamic>, UnknownSteps), Error> {
        let mut omitted = Omitted::default();
        let old = readers::read_old_plan_noting(problem, &open(path)?, &mut omitted)?;
        let count = usize::from(omitted.other_plan.is_some()) + old.dropped();
        self.note(omitted.other_plan.iter().chain(old.notes()), count);
        Ok((old, omitted.steps))
    }

    fn note<'e>(&mut self, notes: impl Iterator<Item = &'e Error>, count: usize) {
        self.notes = notes.cloned().collect();
        self.console.list("note", self.notes.iter(), count);
    }
}
