//! The readers and the writer, through their public interface.

mod check;
mod durative;
mod errors;
mod features;
mod limits;
mod meaning;
mod mutation;
mod plans;
mod saved_files;
mod writing;

use spa_core::{Dynamic, Problem};
use spa_pddl::{Error, Source, read_plan, read_problem};

const DOMAIN: &str = include_str!("../files/domain.pddl");
const PROBLEM: &str = include_str!("../files/problem.pddl");
const PLAN: &str = include_str!("../files/plain.plan");
const TIMED: [&str; 2] =
    [include_str!("../files/timed/domain.pddl"), include_str!("../files/timed/problem.pddl")];
/// The steps of `PLAN`.
const STEPS: &str = "[(Load Letter Red), (Drive Red Depot Mill), (Drop Letter Red Mill)]";

fn source(name: &str, content: impl AsRef<[u8]>) -> Source {
    Source::new(name, content.as_ref()).unwrap()
}

fn read(domain: impl AsRef<[u8]>, problem: impl AsRef<[u8]>) -> Result<Problem<Dynamic>, Error> {
    read_problem(&source("domain.pddl", domain), &source("problem.pddl", problem))
}

fn post() -> Problem<Dynamic> {
    read(DOMAIN, PROBLEM).unwrap()
}

/// The cost of a plan, if it is valid.
fn cost(problem: &Problem<Dynamic>, plan: &str) -> Option<f64> {
    read_plan(problem, &source("plan", plan)).ok().map(|plan| plan.cost())
}

/// Reads the fixture with `from` changed to `to`, in the one file that has it.
fn edited(from: &str, to: &str) -> Result<Problem<Dynamic>, Error> {
    assert_ne!(DOMAIN.contains(from), PROBLEM.contains(from), "{from}");
    read(DOMAIN.replacen(from, to, 1), PROBLEM.replacen(from, to, 1))
}

/// A test writes `¦` where an error is to point. This gives the text
/// without it, and the line and column that it stood at.
fn unmarked(text: &str) -> (String, Option<usize>, Option<usize>) {
    let before = &text[..text.find('¦').expect("the text has a mark")];
    let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
    (text.replace('¦', ""), Some(before.matches('\n').count() + 1), Some(column))
}
