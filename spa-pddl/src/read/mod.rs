//! From the trees of a domain and a problem to the model's tables.
//!
//! The two are read together, because the problem decides part of the domain: its `:metric` says
//! whether costs count, and its objects may be named by actions or have several types.

mod action;
mod arithmetic;
mod condition;
mod definition;
mod durative;
mod facts;
mod features;
mod formula;
mod rules;
mod survey;
mod types;
mod unreachable;
mod vocabulary;

use spa_core::__private::{self as model, Instance};
use spa_core::{Dynamic, Problem};

use self::definition::{Definition, Role};
pub(crate) use self::types::OBJECT;
use self::vocabulary::Vocabulary;
use crate::Source;
use crate::error::Result;
use crate::findings::Findings;
use crate::report::{Report, Sizes, read_problem_with_warnings};
use crate::tree::Tree;

/// Reads a problem with its domain.
///
/// Without a `:metric` every step costs 1. With one that no step can make better, such as
/// `total-cost`, a step costs what it adds to that. A step cannot run if it reads an undefined value.
/// Names match in any letter case, and
/// keep the spelling of their declaration. [`check`](crate::check) gives the warnings.
///
/// # Errors
/// At the first thing that is malformed, undeclared, unsupported or past a limit. The message also
/// names every other unsupported feature that the files use.
pub fn read_problem(domain: &Source, problem: &Source) -> Result<Problem<Dynamic>> {
    read_problem_with_warnings(domain, problem).0
}

/// How far a pass looks for faults.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Reading,
    /// Also for actions that can never run, and goals that nothing gives.
    Reachability,
}

pub(crate) fn read(domain: &Source, problem: Option<&Source>, depth: Depth) -> Report {
    let (findings, mut sizes) = (Findings::default(), Sizes::default());
    let trees = [Some(domain), problem].map(|file| findings.settle(Tree::parse(file?, &findings)));
    let [domain, problem] = [(&trees[0], Role::Domain), (&trees[1], Role::Problem)]
        .map(|(tree, role)| findings.settle(Definition::new(tree.as_ref()?, role)));
    let instance = domain
        .and_then(|domain| findings.settle(instance(&domain, problem.as_ref(), depth, &mut sizes)));
    let (errors, warnings) = findings.finish();
    Report { errors, warnings, sizes, problem: instance.map(model::problem) }
}

fn instance<'a>(
    domain: &Definition<'a>,
    problem: Option<&Definition<'a>>,
    depth: Depth,
    sizes: &mut Sizes,
) -> Result<Instance> {
    if let Some(problem) = problem {
        problem.name.recover(problem.check_is_for(domain))?;
    }
    let mut vocabulary = Vocabulary::new(domain, problem)?;
    let metric = problem.map(Definition::metric).transpose()?;
    let has_metric = metric.is_none_or(|it| it.is_some()) && !vocabulary.is_numeric;
    let rules = rules::read_all(domain, &mut vocabulary)?;
    let (action_names, actions) = action::read_all(domain, &mut vocabulary, has_metric)?;
    let goals = problem.map_or(Ok(Vec::new()), |it| facts::goals(it, &mut vocabulary))?;
    let mut instance = vocabulary.instantiate(domain.name, actions, rules)?;
    let goals = match problem {
        Some(problem) => {
            facts::fill(&mut instance, &vocabulary, problem, &goals, metric.flatten())?
        }
        None => Vec::new(),
    };
    let unread = [domain].into_iter().chain(problem).flat_map(|file| file.name.tree().unread());
    let unread: Vec<_> = unread.collect();
    features::refuse_all_within(&unread, &vocabulary)?;
    if depth == Depth::Reachability {
        sizes.domain = vocabulary.sizes();
        sizes.domain.push(("action", domain.actions().count()));
        sizes.problem = problem.map(|_| facts::sizes(&instance)).unwrap_or_default();
        let task = unreachable::Task { instance: &instance, action_names, goals };
        task.warn(problem.is_some(), &unread, &vocabulary);
    }
    Ok(instance)
}
