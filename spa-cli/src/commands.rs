//! What each command does. Nothing here writes to standard output.

use std::path::Path;
use std::time::Instant;

use spa_core::library::{Mapping, Recalled};
use spa_core::{Dynamic, Plan, Problem};
use spa_pddl::{OldPlan, Source};

use crate::arguments::{Command, SearchOptions, Task};
use crate::console::Console;
use crate::failure::Failure;
use crate::library::LibraryFile;
use crate::search::{Effort, Run};

/// All that there is to report.
pub struct Outcome {
    pub result: Result<Plan<Dynamic>, Failure>,
    /// If there was a search.
    pub effort: Option<Effort>,
    /// If there was a plan to repair.
    pub old: Option<OldPlan<Dynamic>>,
    /// If a plan was found with a library.
    pub library: Option<LibraryUse>,
}

pub struct LibraryUse {
    /// `None` if no case was close enough.
    pub mapping: Option<Mapping<Dynamic>>,
    /// Why the plan could not be stored.
    pub failure: Option<Failure>,
}

impl Outcome {
    fn new(result: Result<Plan<Dynamic>, Failure>) -> Self {
        Self { result, effort: None, old: None, library: None }
    }

    pub fn failure(&self) -> Option<&Failure> {
        self.result.as_ref().err().or_else(|| self.library.as_ref()?.failure.as_ref())
    }

    fn searched((result, effort): (Result<Plan<Dynamic>, Failure>, Effort)) -> Self {
        Self { effort: Some(effort), ..Self::new(result) }
    }
}

pub fn run(command: &Command, console: &Console) -> Outcome {
    let outcome = match command {
        Command::Plan { task, library: None, search } => plan(task, search, console),
        Command::Plan { task, library: Some(file), search } => recall(task, file, search, console),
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

fn recall(
    task: &Task,
    file: &Path,
    options: &SearchOptions,
    console: &Console,
) -> Result<Outcome, Failure> {
    let start = Instant::now();
    let problem = &read(task)?;
    let mut file = LibraryFile::open(file, problem).map_err(Failure::Library)?;
    console.list(file.cases.unsupported(), file.cases.unsupported().len());
    let run = Run { problem, options, console, reading: start.elapsed() };
    let (result, effort) = run.finish(options.planner().start_plan_with(&file.cases, problem));
    let library = result.as_ref().ok().map(|recalled| remember(recalled, &mut file, console));
    Ok(Outcome { library, ..Outcome::searched((result.map(Recalled::into_plan), effort)) })
}

fn remember(recalled: &Recalled<Dynamic>, file: &mut LibraryFile, console: &Console) -> LibraryUse {
    match recalled.mapping() {
        Some(mapping) => console.note(format_args!("note: adapted {mapping}")),
        None => console.note("note: planned from scratch, as no case is close"),
    }
    let stored = file.store(recalled.plan());
    if let Ok(stored) = &stored {
        console.note(format_args!("note: {stored}"));
    }
    LibraryUse { mapping: recalled.mapping().cloned(), failure: stored.err().map(Failure::Library) }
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
    console.list(old.notes(), old.dropped());
    let search = options.planner().start_adapt_actions(old.actions(), problem);
    let run = Run { problem, options, console, reading: start.elapsed() };
    Ok(Outcome { old: Some(old), ..Outcome::searched(run.finish(search)) })
}

fn validate(task: &Task, plan: &Path) -> Result<Outcome, Failure> {
    let plan = spa_pddl::read_plan(&read(task)?, &Source::open(plan)?)?;
    Ok(Outcome::new(Ok(plan)))
}
