//! Reading a problem's `:init` and `:goal`.

use std::collections::BTreeSet;

use spa_core::__private::{Args, Atom, Condition, Instance, PredicateId};

use super::definition::Definition;
use super::formula::{self, Signed, conjuncts, is_total_cost, warn_if_bare};
use super::types::OBJECT;
use super::vocabulary::{Use, Vocabulary};
use crate::derived::redeclared;
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::tree::Expr;

const SIZE: &str = "arguments in a problem's facts and goals";

/// The parts of the goal. They are listed before the tables are closed, since one may need `=`.
pub(super) fn goals<'a>(
    problem: &Definition<'a>,
    vocabulary: &mut Vocabulary<'a>,
) -> Result<Vec<Signed<'a>>> {
    let section = problem.only(":goal")?;
    let formula = match section {
        Some(section) => section.operands("`(:goal FACT)` or `(:goal (and FACT ..))`"),
        None => Err(problem.name.syntax("the problem has no `:goal`")),
    };
    let Some([formula]) = section.unwrap_or(problem.name).recover(formula)? else {
        return Ok(Vec::new());
    };
    let mut goals = Vec::new();
    conjuncts(formula, &mut |goal| {
        if goal.atom.head() == "=" {
            formula::compared(goal.atom, vocabulary)?;
            vocabulary.declare_equality(goal.atom.split("an equality")?.0)?;
        }
        goals.push(goal);
        goal.atom.within(goals.len(), limits::FACT_ARGUMENTS, SIZE)
    })?;
    Ok(goals)
}

/// States the facts and the goals, and gives each goal with its place.
pub(super) fn fill<'a>(
    instance: &mut Instance,
    vocabulary: &Vocabulary<'a>,
    problem: &Definition<'a>,
    goals: &[Signed<'a>],
) -> Result<Vec<(Condition, Expr<'a>)>> {
    check_size(problem, goals)?;
    let mut filler = Filler { instance, vocabulary, denied: Vec::new(), misfits: BTreeSet::new() };
    for entry in problem.entries(":init") {
        conjuncts(entry, &mut |fact| filler.fact(fact))?;
    }
    for (_, place) in filler.denied.iter().filter(|(atom, _)| filler.instance.holds(atom)) {
        let cause = "`:init` says that this fact is both true and false";
        place.recover::<()>(Err(place.mismatch(cause)))?;
    }
    let mut placed = Vec::new();
    for &goal in goals {
        let condition = goal.atom.recover(filler.goal(goal))?.flatten();
        placed.extend(condition.map(|condition| (condition, goal.atom)));
    }
    let Filler { misfits, .. } = filler;
    if !misfits.is_empty() {
        let widened = redeclared(instance, |declarations| {
            for (predicate, at) in misfits {
                declarations.predicates[predicate.index()].parameters[at].ty = OBJECT;
            }
        });
        *instance = widened.map_err(|cause| problem.name.error(ErrorKind::TooLarge, cause))?;
    }
    Ok(placed)
}

pub(super) fn sizes(instance: &Instance) -> Vec<(&'static str, usize)> {
    let schema = instance.schema();
    let is_value = |atom: &Atom| schema.predicate(atom.predicate).is_cost_table;
    // `=` is a predicate only for the sake of a goal.
    let is_stated = |atom: &Atom| schema.predicate(atom.predicate).name != "=";
    let stated = || instance.fluent_facts().chain(instance.static_facts()).filter(is_stated);
    let values = stated().filter(is_value).count();
    vec![
        ("object", instance.object_count()),
        ("fact", stated().count() - values),
        ("value", values),
        ("goal", instance.goals().count()),
    ]
}

/// Refuses too many facts before any memory goes into them.
fn check_size<'a>(problem: &Definition<'a>, goals: &[Signed<'a>]) -> Result<()> {
    let mut size = 0;
    let lists = problem.entries(":init").chain(goals.iter().map(|goal| goal.atom));
    let is_atom = |list: &Expr<'_>| !matches!(list.head(), "and" | "not" | "=");
    lists.flat_map(Expr::lists).filter(is_atom).try_for_each(|atom| {
        size += atom.items().skip(1).count().max(1);
        atom.within(size, limits::FACT_ARGUMENTS, SIZE)
    })
}

struct Filler<'a, 'b> {
    instance: &'b mut Instance,
    vocabulary: &'b Vocabulary<'a>,
    /// What `:init` says is false. So is everything that it leaves out.
    denied: Vec<(Atom, Expr<'a>)>,
    /// The positions of predicates that were given an object of another type.
    misfits: BTreeSet<(PredicateId, usize)>,
}

impl<'a> Filler<'a, '_> {
    fn fact(&mut self, Signed { atom: place, positive }: Signed<'a>) -> Result<()> {
        if place.head() == "=" {
            return if positive { self.value(place) } else { Err(place.expected("a fact")) };
        }
        let Some(atom) = self.atom(place, false)? else { return Ok(()) };
        if positive {
            self.instance.set(&atom, true);
        } else {
            self.denied.push((atom, place));
        }
        Ok(())
    }

    fn value(&mut self, assignment: Expr<'a>) -> Result<()> {
        let shape = "`(= (FUNCTION OBJECT ..) NUMBER)`";
        let [entry, number] = assignment.operands(shape)?;
        // Where the total starts makes no plan better than another.
        if is_total_cost(entry) {
            warn_if_bare(entry);
            return formula::cost(number).map(drop);
        } else if !entry.is_list() && !self.vocabulary.is_bare_function(entry) {
            return Err(assignment.syntax(format!("expected {shape}")));
        }
        let Some(entry) = self.atom(entry, true)? else { return Ok(()) };
        let value = formula::cost(number)?;
        match self.instance.cost_entry(&entry) {
            Some(earlier) if earlier != value => {
                Err(number.mismatch(format!("`:init` has already given this the value {earlier}")))
            }
            _ => self.instance.set_cost(&entry, value).map_err(|cause| number.mismatch(cause)),
        }
    }

    fn goal(&mut self, Signed { atom: place, positive }: Signed<'a>) -> Result<Option<Condition>> {
        let Some(atom) = self.atom(place, false)? else { return Ok(None) };
        if place.head() == "=" && atom.args[0] == atom.args[1] {
            self.instance.set(&atom, true);
        }
        let goal = Condition { atom, positive };
        Ok(self.instance.set_goal(&goal, true).then_some(goal))
    }

    /// `None` after errors in the arguments, which are recorded.
    fn atom(&mut self, atom: Expr<'a>, is_function: bool) -> Result<Option<Atom>> {
        let (id, names) = self.vocabulary.applied(atom, is_function)?;
        let (schema, mut args) = (self.instance.schema(), Args::new());
        let predicate = schema.predicate(id);
        for (at, name) in names.enumerate() {
            let Some(object) = atom.recover(self.vocabulary.object(name))? else { continue };
            let declared = self.vocabulary.declared_type(id, at);
            if !schema.is_a(object.ty, declared) {
                self.vocabulary.warn_of_type(Use {
                    predicate: id,
                    position: at,
                    ty: object.ty,
                    place: name,
                });
                self.misfits.insert((id, at));
            }
            args.push(object.id.expect("every object has an id once there is an instance"));
        }
        Ok((args.len() == predicate.parameters.len()).then_some(Atom { predicate: id, args }))
    }
}
