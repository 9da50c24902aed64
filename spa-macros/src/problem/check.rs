//! Checks a problem against its domain's signature, and turns its names into ids.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;

use super::ast::{self, Arg, Entry, Number, Rust};
use crate::limits;
use crate::name::Name;
use crate::report::{Report, suggest};
use crate::scope::Scope;
use crate::signature::{Kind, Signature, TypeId, Typed};
use crate::syntax::Call;

/// A problem as ids. After a mistake it lacks the parts that were wrong.
pub struct Problem<'a> {
    pub named: Typed,
    /// The named objects are in `named`, so every entry is a splice.
    pub objects: Vec<Checked<'a, Infallible>>,
    pub facts: Vec<Checked<'a, Atom<'a>>>,
    pub costs: Vec<Checked<'a, (Atom<'a>, &'a Number)>>,
    pub goals: Vec<Checked<'a, (Atom<'a>, bool)>>,
    pub disabled: Vec<Checked<'a, usize>>,
}

pub enum Checked<'a, T> {
    Written(T),
    One(&'a Rust),
    Many(&'a Rust),
}

pub struct Atom<'a> {
    pub predicate: usize,
    pub args: Vec<Term<'a>>,
}

pub enum Term<'a> {
    /// A position among the constants and then the named objects.
    Object(usize),
    /// A handle, which must be of this type.
    Spliced(&'a Rust, TypeId),
}

impl Atom<'_> {
    /// The predicate and then the objects, unless one is spliced.
    pub fn ids(&self) -> Option<Vec<usize>> {
        let objects = self.args.iter().map(|arg| match arg {
            Term::Object(id) => Some(*id),
            Term::Spliced(..) => None,
        });
        [Some(self.predicate)].into_iter().chain(objects).collect()
    }
}

pub fn check<'a>(
    problem: &'a ast::Problem,
    signature: &Signature,
    report: &mut Report,
) -> Problem<'a> {
    let mut scope = Scope::new(signature);
    let mut spans = Vec::new();
    let objects = section(&problem.objects, |group| {
        let ty = signature.resolve_type(&group.ty, report);
        group.names.iter().for_each(|name| scope.declare(name, ty, report));
        spans.extend(group.names.iter().map(Name::span));
        None
    });
    let room = limits::OBJECTS - signature.constants.rows.len();
    report.limit(spans.into_iter(), room, "objects beside the domain's constants");

    let is_partial = problem.is_partial;
    let mut checker = Checker { signature, scope, report, is_partial };
    Problem {
        objects,
        facts: section(&problem.facts, |fact| checker.atom(fact, Kind::Predicate)),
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

struct Checker<'s> {
    signature: &'s Signature,
    scope: Scope<'s>,
    report: &'s mut Report,
    is_partial: bool,
}

impl Checker<'_> {
    fn object(&mut self, name: &Name) -> Option<usize> {
        if self.scope.find(name).is_none() && !self.is_partial {
            self.report.unknown(name, || {
                let advice =
                    format!("list it under `objects:`, or write `{{{name}}}` for a Rust value");
                let hint = suggest(&name.text, self.scope.names(), &advice);
                format!("unknown object `{name}`{hint}")
            });
        }
        self.scope.typed(name).map(|(id, _)| id)
    }

    fn atom<'a>(&mut self, call: &'a Call<Arg>, kind: Kind) -> Option<Atom<'a>> {
        let predicate = self.signature.resolve_call(call, kind, self.report);
        let args = call.args.iter().enumerate().map(|(at, arg)| match arg {
            Arg::Spliced(value) => {
                Some(Term::Spliced(value, self.signature.wanted(predicate?, at)?))
            }
            Arg::Object(name) => self.object(name).map(Term::Object),
        });
        let args: Vec<_> = args.collect();
        let named = call.args.iter().enumerate().filter_map(|(at, arg)| match arg {
            Arg::Object(name) => Some((at, name)),
            Arg::Spliced(_) => None,
        });
        self.scope.check_types(predicate?, named, self.report);
        Some(Atom { predicate: predicate?, args: args.into_iter().collect::<Option<_>>()? })
    }

    fn costs<'a>(
        &mut self,
        costs: &'a [Entry<ast::Cost>],
    ) -> Vec<Checked<'a, (Atom<'a>, &'a Number)>> {
        let mut stated = HashSet::new();
        section(costs, |ast::Cost { entry, value }| {
            let atom = self.atom(entry, Kind::CostTable)?;
            if atom.ids().is_some_and(|ids| !stated.insert(ids)) {
                self.report.error(entry.name.span(), format!("`{entry}` is given a cost twice"));
            }
            Some((atom, value))
        })
    }

    fn goals<'a>(&mut self, goals: &'a [Entry<ast::Goal>]) -> Vec<Checked<'a, (Atom<'a>, bool)>> {
        let mut signs = HashMap::new();
        section(goals, |&ast::Goal { positive, ref fact }| {
            let atom = self.atom(fact, Kind::Predicate)?;
            if atom.ids().and_then(|ids| signs.insert(ids, positive)) == Some(!positive) {
                let message = format!("the goals `{fact}` and `!{fact}` can never both hold");
                self.report.error(fact.name.span(), message);
            }
            Some((atom, positive))
        })
    }
}
