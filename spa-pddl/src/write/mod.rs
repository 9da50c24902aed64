//! Writing a problem and its domain as PDDL.

mod action;
mod arithmetic;
mod domain;
mod formula;
mod naming;
mod problem;
mod sum;
mod tabulation;

use std::fmt;

use spa_core::__private::{self as model, ActionId, Args, Atom, Instance, PredicateId};
use spa_core::{Domain, Problem};

pub(crate) use self::naming::Naming;
use self::naming::Scope;
use self::sum::Sum;
use crate::derived::needed_values;

/// Writes a problem and its domain as PDDL with the same plans, at the same costs.
///
/// An action that is switched off is left out. A name or key that PDDL cannot spell, or that differs
/// from another only in letter case, is replaced by a like one: room `3` becomes `Room-3`. For a
/// problem of a `domain!`, [`read_plan`](crate::read_plan) knows these names, and so turns another
/// planner's plan into the domain's own actions.
///
/// A number's range becomes preconditions, and `min`, `max` and `abs` are written by cases. With
/// durations and no metric, none is written, so the aim stays the makespan and each step read back costs 1.
/// A [function](Problem::compute) is written as a table of its answers; see [`Written::omitted`].
pub fn write<D: Domain>(problem: &Problem<D>) -> Written {
    let (tables, omitted) = tabulation::tabulated(model::instance(problem));
    Writer::new(&tables).finish(omitted)
}

/// The text of a domain file and a problem file, from [`write()`]. They belong together: the domain
/// depends on which actions the problem allows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    domain: String,
    problem: String,
    omitted: Vec<String>,
}

impl Written {
    /// The domain file.
    pub fn domain(&self) -> &str {
        &self.domain
    }

    /// The problem file.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// The computed predicates and cost tables, and the numbers, with over 2<sup>20</sup> entries to write.
    /// The problem file has none of their facts, and so may have other plans. Its first line says so.
    pub fn omitted(&self) -> impl Iterator<Item = &str> {
        self.omitted.iter().map(String::as_str)
    }
}

struct Writer<'a> {
    instance: &'a Instance,
    name: String,
    names: Naming,
    actions: Vec<Enabled>,
    /// Otherwise every step costs 1, which is what PDDL means without a metric.
    has_metric: bool,
    /// Without a metric too, an action may add a value to `total-cost`, and so need it defined.
    has_costs: bool,
    invariants: Vec<model::Formula>,
}

/// An action that is written, with the tables that are made for it and their names.
struct Enabled {
    id: ActionId,
    barred: Option<(String, Vec<Args>)>,
    cost: Option<(String, Sum)>,
}

impl<'a> Writer<'a> {
    fn new(instance: &'a Instance) -> Self {
        let (schema, mut names) = (instance.schema(), Naming::new(instance));
        let mut barred = vec![Vec::new(); schema.actions.len()];
        for call in instance.barred() {
            barred[call.action.index()].push(call.args);
        }
        let enabled = schema.action_ids().zip(barred).filter(|&(id, _)| instance.is_enabled(id));
        let actions = enabled.map(|(id, steps)| {
            let action = &names.actions[id.index()];
            let mut table = |what: &str| names.symbols.claim(&format!("{action}-{what}"), what);
            let barred = (!steps.is_empty()).then(|| (table("barred"), steps));
            let cost = Sum::new(instance, schema.action(id)).map(|sum| (table("cost"), sum));
            Enabled { id, barred, cost }
        });
        let actions = actions.collect();
        let has_metric = schema.actions.iter().any(|a| {
            a.fixed_cost != 1.0 || !a.cost_entries.is_empty() || a.variable_cost.is_some()
        });
        let needs_value = |action| needed_values(schema, action).next().is_some();
        let has_costs = has_metric || !schema.is_timed() && schema.actions.iter().any(needs_value);
        let writer = Self {
            invariants: Vec::new(),
            instance,
            name: Scope::new().claim(&schema.name, "world"),
            names,
            actions,
            has_metric,
            has_costs,
        };
        Self { invariants: writer.invariants(), ..writer }
    }

    fn finish(&self, omitted: Vec<String>) -> Written {
        let warning = match omitted.is_empty() {
            true => String::new(),
            false => format!("; Incomplete: too many answers of {omitted:?} to write.\n"),
        };
        Written {
            domain: fmt::from_fn(|f| self.domain(f)).to_string(),
            problem: warning + &fmt::from_fn(|f| self.problem(f)).to_string(),
            omitted,
        }
    }

    /// The cost tables that are written. Without costs they would mean nothing.
    fn cost_tables(&self) -> impl Iterator<Item = PredicateId> {
        let schema = self.instance.schema();
        let all = (0..schema.predicates.len()).map(PredicateId::new);
        all.filter(move |&id| {
            (self.has_costs || self.instance.is_numeric()) && schema.predicate(id).is_cost_table()
        })
    }

    /// A section of objects, one line to each.
    fn objects(
        &self,
        f: &mut fmt::Formatter<'_>,
        keyword: &str,
        objects: impl Iterator<Item = model::ObjectId>,
    ) -> fmt::Result {
        let Naming { objects: names, types, .. } = &self.names;
        let ty = |id| &types[self.instance.object(id).ty.index()];
        section(f, keyword, objects.map(|id| format!("{} - {}", names[id.index()], ty(id))))
    }
}

/// Writes a section with one line for each entry, or nothing if there are none.
fn section(
    f: &mut fmt::Formatter<'_>,
    keyword: &str,
    entries: impl Iterator<Item = String>,
) -> fmt::Result {
    let mut entries = entries.peekable();
    if entries.peek().is_none() { Ok(()) } else { write!(f, "\n  {}", block(keyword, entries)) }
}

fn block(keyword: &str, entries: impl Iterator<Item = String>) -> String {
    entries.fold(format!("({keyword}"), |text, entry| text + "\n    " + &entry) + ")"
}

fn list(head: &str, items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    items.into_iter().fold(format!("({head}"), |text, item| text + " " + item.as_ref()) + ")"
}

fn signed(positive: bool, fact: String) -> String {
    if positive { fact } else { list("not", [fact]) }
}

/// The rows of a cost table.
fn entries(instance: &Instance, predicate: PredicateId) -> impl Iterator<Item = (Args, f64)> {
    instance.facts_of(predicate).filter_map(move |args| {
        let entry = Atom { predicate, args };
        instance.cost_entry(&entry).map(|cost| (entry.args, cost))
    })
}
