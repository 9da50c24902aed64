//! From the trees of a domain and a problem to the model's tables.
//!
//! The two are read together, because the problem decides part of the domain: its `:metric` says
//! whether costs count, and its objects may be named by actions or have several types.

mod action;
mod definition;
mod facts;
mod formula;
mod types;
mod vocabulary;

use spa_core::__private as model;
use spa_core::{Dynamic, Problem};

use self::definition::{Definition, Role};
pub(crate) use self::types::OBJECT;
use self::vocabulary::Vocabulary;
use crate::Source;
use crate::error::Result;
use crate::tree::Tree;

/// Reads a problem with its domain.
///
/// Without a `:metric` every step costs 1. With one, a step costs what it adds to `total-cost`.
/// Names match in any letter case, and keep the spelling of their declaration.
///
/// # Errors
/// At the first thing that is malformed, undeclared, unsupported or past a limit.
pub fn read_problem(domain: &Source, problem: &Source) -> Result<Problem<Dynamic>> {
    let trees = (Tree::parse(domain)?, Tree::parse(problem)?);
    let domain = Definition::new(domain, &trees.0, Role::Domain)?;
    let problem = Definition::new(problem, &trees.1, Role::Problem)?;
    problem.check_is_for(&domain)?;

    let mut vocabulary = Vocabulary::new(&domain, &problem)?;
    let actions = action::read_all(&domain, &mut vocabulary, problem.has_metric()?)?;
    let goals = facts::goals(&problem, &mut vocabulary)?;
    let mut instance = vocabulary.instantiate(domain.name, actions)?;
    facts::fill(&mut instance, &vocabulary, &problem, &goals)?;
    Ok(model::problem(instance))
}
