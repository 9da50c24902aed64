//! Checks a problem against its domain's signature, and turns its names into ids.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;

use super::ast::{self, Entry, Number};
use crate::condition::{self, Condition};
use crate::limits;
use crate::name::Name;
use crate::report::Report;
use crate::resolve::{Atom, Place, Resolver};
use crate::signature::{Kind, Signature, Typed};
use crate::syntax::Rust;
use crate::word::Word;

/// A problem as ids. After a mistake it lacks the parts that were wrong.
pub struct Problem<'a> {
    pub named: Typed,
    /// The named objects are in `named`, so every entry is a splice.
    pub objects: Vec<Checked<'a, Infallible>>,
    pub facts: Vec<Checked<'a, (Atom, Option<&'a Number>)>>,
    pub costs: Vec<Checked<'a, (Atom, &'a Number)>>,
    pub goals: Vec<Checked<'a, Goal>>,
    pub disabled: Vec<Checked<'a, usize>>,
}

pub enum Checked<'a, T> {
    Written(T),
    One(&'a Rust),
    Many(&'a Rust),
}

pub enum Goal {
    Fact(Atom, bool),
    Compound(Vec<Word>),
}

pub fn check<'a>(
    problem: &'a ast::Problem,
    signature: &Signature,
    report: &mut Report,
) -> Problem<'a> {
    let mut checker =
        Resolver::new(signature, Place::Problem { is_partial: problem.is_partial }, report);
    let Resolver { scope, report, .. } = &mut checker;
    let mut spans = Vec::new();
    let objects = section(&problem.objects, |group| {
        let ty = signature.resolve_type(&group.ty, report);
        group.names.iter().for_each(|name| scope.declare(name, ty, report));
        spans.extend(group.names.iter().map(Name::span));
        None
    });
    let room = limits::OBJECTS - signature.constants.rows.len();
    report.limit(spans.into_iter(), room, "objects beside the domain's constants");

    Problem {
        objects,
        facts: checker.facts(&problem.facts),
        costs: checker.costs(&problem.costs),
        goals: checker.goals(&problem.goals),
        disabled: section(&problem.disabled, |name| {
            signature.actions.resolve(name, "action", checker.report)
        }),
        named: checker.scope.locals,
    }
}

fn section<'a, T, U>(
    entries: &'a [Entry<T>],
    mut check: impl FnMut(&'a T) -> Option<U>,
) -> Vec<Checked<'a, U>> {
    let checked = entries.iter().filter_map(|entry| match entry {
        Entry::Written(written) => check(written).map(Checked::Written),
        Entry::One(value) => Some(Checked::One(value)),
        Entry::Many(values) => Some(Checked::Many(values)),
    });
    checked.collect()
}

/// The sections of a problem.
impl Resolver<'_> {
    fn costs<'a>(&mut self, costs: &'a [Entry<ast::Cost>]) -> Vec<Checked<'a, (Atom, &'a Number)>> {
        let mut stated = HashSet::new();
        section(costs, |ast::Cost { entry, value }| {
            let atom = self.atom(entry, Kind::CostTable)?;
            if atom.ids().is_some_and(|ids| !stated.insert(ids)) {
                self.report.error(entry.name.span(), format!("`{entry}` is given a cost twice"));
            }
            Some((atom, value))
        })
    }

    fn facts<'a>(
        &mut self,
        facts: &'a [Entry<ast::Initial>],
    ) -> Vec<Checked<'a, (Atom, Option<&'a Number>)>> {
        let mut stated = HashSet::new();
        section(facts, |ast::Initial { atom: call, value }| {
            let declared = self.signature.predicates.find(&call.name.text).map(|it| it.1.kind);
            if value.is_some() && declared.is_some_and(|kind| kind != Kind::Number) {
                let message =
                    "only a `num` takes a value here; the entries of cost tables go under `cost:`";
                self.report.error(call.name.span(), message);
                return None;
            }
            self.refuse_derived(&call.name);
            let atom =
                self.atom(call, if value.is_some() { Kind::Number } else { Kind::Predicate })?;
            if value.is_some() && atom.ids().is_some_and(|ids| !stated.insert(ids)) {
                self.report
                    .error(call.name.span(), format!("`{}` is given a value twice", call.name));
            }
            Some((atom, value.as_ref()))
        })
    }

    fn goals<'a>(&mut self, goals: &'a [Entry<Condition>]) -> Vec<Checked<'a, Goal>> {
        let mut signs = HashMap::new();
        section(goals, |goal| {
            let Some((fact, positive)) =
                goal.literal().filter(|it| !it.0.args.iter().any(|arg| self.is_wildcard(arg)))
            else {
                self.scope.most_variables = 0;
                let words = condition::words(goal, self);
                self.report.limit(
                    words.iter().map(|_| goal.span()),
                    limits::TOKENS,
                    "operands and operations in a goal",
                );
                let variables = std::iter::repeat_n(goal.span(), self.scope.most_variables);
                self.report.limit(variables, limits::PARAMETERS, "variables at one place");
                return Some(Goal::Compound(words));
            };
            let atom = self.atom(fact, Kind::Predicate)?;
            if atom.ids().and_then(|ids| signs.insert(ids, positive)) == Some(!positive) {
                let message = format!("the goals `{fact}` and `!{fact}` can never both hold");
                self.report.error(fact.name.span(), message);
            }
            Some(Goal::Fact(atom, positive))
        })
    }
}
