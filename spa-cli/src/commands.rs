//! What each command does. Nothing here writes to standard output.

use std::path::Path;
use std::time::Instant;

use spa_core::{Dynamic, Plan, Problem};
use spa_pddl::{OldPlan, Source};

use crate::arguments::{Command, SearchOptions, Task};
use crate::console::Console;
use crate::failure::Failure;
use crate::search::{Effort, Run};

/// All that there is to report.
pub struct Outcome {
    pub result: Result<Plan<Dynamic>, Failure>,
    /// If there was a search.
    pub effort: Option<Effort>,
    /// If there was a plan to repair.
    pub old: Option<OldPlan<Dynamic>>,
}

impl Outcome {
    fn new(result: Result<Plan<Dynamic>, Failure>) -> Self {
        Self { result, effort: None, old: None }
    }

    fn searched((result, effort): (Result<Plan<Dynamic>, Failure>, Effort)) -> Self {
        Self { effort: Some(effort), ..Self::new(result) }
    }
}

pub fn run(command: &Command, console: &Console) -> Outcome {
    let outcome = match command {
        Command::Plan { task, search } => plan(task, search, console),
        Command::Adapt { task, from, search } => adapt(task, from, search, console),
        Command::Validate { task, plan } => validate(task, plan),
    };
    outcome.unwrap_or_else(|failure| Outcome::new(Err(failure)))
}

fn read(task: &Task) -> Result<Problem<Dynamic>, spa_pddl::Error> {
    spa_pddl::read_problem(&Source::open(&task.domain)?, &Source::open(&task.problem)?)
}

fn plan(task: &Task, options: &SearchOptions, console: &Console) -> Result<Outcome, Failure> {
    let start = Instant::now();
    let problem = &read(task)?;
    let run = Run { problem, options, console, reading: start.elapsed() };
    Ok(Outcome::searched(run.finish(options.planner().start_plan(problem))))
}

fn adapt(
    task: &Task,
    from: &Path,
    options: &SearchOptions,
    console: &Console,
) -> Result<Outcome, Failure> {
    let start = Instant::now();
    let problem = &read(task)?;
    let old = spa_pddl::read_old_plan(problem, &Source::open(from)?)?;
    for note in old.notes() {
        console.note(format_args!("note: {note}"));
    }
    if let more @ 1.. = old.dropped() - old.notes().len() {
        console.note(format_args!("note: and {more} more dropped"));
    }
    let search = options.planner().start_adapt_actions(old.actions(), problem);
    let run = Run { problem, options, console, reading: start.elapsed() };
    Ok(Outcome { old: Some(old), ..Outcome::searched(run.finish(search)) })
}

fn validate(task: &Task, plan: &Path) -> Result<Outcome, Failure> {
    let plan = spa_pddl::read_plan(&read(task)?, &Source::open(plan)?)?;
    Ok(Outcome::new(Ok(plan)))
}
