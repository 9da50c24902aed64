//! What each command does. Nothing here writes to standard output.

use std::path::Path;
use std::time::Instant;

use spa_core::library::Mapping;
use spa_core::{Dynamic, Plan, Stability};

use crate::arguments::{Arguments, Command, SearchOptions, Task};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::Input;
use crate::library::LibraryFile;
use crate::repair::Repair;
use crate::schedule::Schedule;
use crate::search::{Effort, Run};
use crate::{check, report};

/// All that there is to report.
pub struct Outcome {
    pub result: Result<Plan<Dynamic>, Failure>,
    /// If there was a search.
    pub effort: Option<Effort>,
    /// If an old plan was repaired.
    pub repair: Option<Repair>,
    /// If a plan was found with a library.
    pub library: Option<LibraryUse>,
    /// If the plan has durations. One that is valid only because steps overlap has this and no `result`.
    pub schedule: Option<Schedule>,
}

pub struct LibraryUse {
    /// `None` if no case was close enough.
    pub mapping: Option<Mapping<Dynamic>>,
    /// Why the plan could not be stored.
    pub failure: Option<Failure>,
}

impl Outcome {
    fn new(result: Result<Plan<Dynamic>, Failure>) -> Self {
        let schedule = result.as_ref().ok().and_then(Schedule::of);
        Self { result, effort: None, repair: None, library: None, schedule }
    }

    pub fn failure(&self) -> Option<&Failure> {
        self.result
            .as_ref()
            .err()
            .filter(|_| self.schedule.is_none())
            .or_else(|| self.library.as_ref()?.failure.as_ref())
    }

    fn searched((result, effort): (Result<Plan<Dynamic>, Failure>, Effort)) -> Self {
        Self { effort: Some(effort), ..Self::new(result) }
    }
}

/// Gives what is for standard output, and the exit code.
pub fn run(arguments: &Arguments, console: &Console) -> (String, u8) {
    let input = &mut Input::new(console);
    let outcome = match &arguments.command {
        Command::Plan { task, library: None, search } => plan(task, search, input),
        Command::Plan { task, library: Some(file), search } => recall(task, file, search, input),
        Command::Adapt { task, from, search, .. } => adapt(task, from, search, input),
        Command::Validate { task, plan } => {
            validate(task, plan, arguments.picture.is_some(), input)
        }
        Command::Check { domain, problem } => {
            return check::run(domain, problem.as_deref(), arguments.json, console);
        }
    };
    let outcome = outcome.unwrap_or_else(|failure| Outcome::new(Err(failure)));
    let output = report::render(arguments, &outcome, input);
    let code = outcome.failure().map_or(0, |failure| failure.status().exit_code());
    // The system takes the memory back sooner than destructors would.
    std::mem::forget(outcome);
    (output, code)
}

fn plan(task: &Task, options: &SearchOptions, input: &mut Input) -> Result<Outcome, Failure> {
    let (start, console) = (Instant::now(), input.console);
    let problem = &input.problem(task)?;
    let run = Run { problem, options, console, reading: start.elapsed() };
    Ok(Outcome::searched(run.finish_and_improve(options.planner().start_plan(problem))))
}

fn recall(
    task: &Task,
    file: &Path,
    options: &SearchOptions,
    input: &mut Input,
) -> Result<Outcome, Failure> {
    let (start, console) = (Instant::now(), input.console);
    let problem = &input.problem(task)?;
    let mut file = LibraryFile::open(file, problem).map_err(Failure::Library)?;
    console.list("note", file.cases.unsupported(), file.cases.unsupported().len());
    let run = Run { problem, options, console, reading: start.elapsed() };
    let (result, mut effort) =
        run.finish(&mut options.planner().start_plan_with(&file.cases, problem));
    let recalled = match result {
        Ok(recalled) => recalled,
        Err(failure) => return Ok(Outcome::searched((Err(failure), effort))),
    };
    // Nobody counts on the steps of a case, so only cost matters from here on.
    let planner = options.planner().stability(Stability::new(0.0).unwrap_or_default());
    let improved = run.improve(&mut planner.start_adapt(recalled.plan(), problem), &mut effort);
    let plan = improved.unwrap_or_else(|| recalled.plan().clone());
    let library = Some(remember(&plan, recalled.mapping(), &mut file, console));
    Ok(Outcome { library, ..Outcome::searched((Ok(plan), effort)) })
}

fn remember(
    plan: &Plan<Dynamic>,
    mapping: Option<&Mapping<Dynamic>>,
    file: &mut LibraryFile,
    console: &Console,
) -> LibraryUse {
    match mapping {
        Some(mapping) => console.note(format_args!("note: adapted {mapping}")),
        None => console.note("note: planned from scratch, as no case is close"),
    }
    let stored = file.store(plan);
    if let Ok(stored) = &stored {
        console.note(format_args!("note: {stored}"));
    }
    LibraryUse { mapping: mapping.cloned(), failure: stored.err().map(Failure::Library) }
}

fn adapt(
    task: &Task,
    from: &Path,
    options: &SearchOptions,
    input: &mut Input,
) -> Result<Outcome, Failure> {
    let (start, console) = (Instant::now(), input.console);
    let problem = &input.problem(task)?;
    let (old, unknown_steps) = input.old_plan(problem, from)?;
    let search = options.planner().start_adapt_actions(old.actions(), problem);
    let run = Run { problem, options, console, reading: start.elapsed() };
    let outcome = Outcome::searched(run.finish_and_improve(search));
    let repair = outcome.result.as_ref().ok().map(|plan| Repair::new(&old, unknown_steps, plan));
    Ok(Outcome { repair, ..outcome })
}

fn validate(
    task: &Task,
    plan: &Path,
    needs_plan: bool,
    input: &mut Input,
) -> Result<Outcome, Failure> {
    let problem = input.problem(task)?;
    let (plan, timed) = input.plan(&problem, plan)?;
    let outcome = Outcome::new(plan.map_err(Failure::File));
    let schedule = timed
        .filter(|_| !needs_plan)
        .map(|it| Schedule::new(spa_core::__private::instance(&problem), it));
    Ok(Outcome { schedule: schedule.or(outcome.schedule), ..outcome })
}
