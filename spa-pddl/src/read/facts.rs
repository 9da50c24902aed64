//! Reading a problem's `:init` and `:goal`.

use super::condition::Scope;
use std::collections::BTreeSet;

use spa_core::__private::{Args, Atom, Condition, Formula, Instance, Measure, Metric, PredicateId};

use super::arithmetic::{self, Functions};
use super::definition::Definition;
use super::formula::{self, Signed, conjuncts, is_total_cost, warn_if_bare};
use super::types::OBJECT;
use super::vocabulary::{Use, Vocabulary};
use crate::derived::redeclared;
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::tree::Expr;

const SIZE: &str = "arguments in a problem's facts and goals";

/// A part of the goal, with what it says if it is no plain fact.
pub(super) type Goal<'a> = (Signed<'a>, Option<Formula>);

/// They are read before the tables are closed, since one may need `=` or a new union of types.
pub(super) fn goals<'a>(
    problem: &Definition<'a>,
    vocabulary: &mut Vocabulary<'a>,
) -> Result<Vec<Goal<'a>>> {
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
        let is_plain =
            vocabulary.connective(goal.atom).is_none() && !vocabulary.is_arithmetic(goal.atom);
        if is_plain && goal.atom.head() == "=" {
            goal.atom.operands::<2>("`(= A B)`")?;
            vocabulary.declare_equality(goal.atom.split("an equality")?.0)?;
        }
        let formula =
            (!is_plain).then(|| Scope::new(vocabulary, true).condition(goal)).transpose()?;
        goal.atom.within(
            formula.as_ref().map_or(0, |it| it.depth().0),
            limits::DEPTH,
            "levels of nesting in a goal",
        )?;
        goals.push((goal, formula));
        goal.atom.within(goals.len(), limits::FACT_ARGUMENTS, SIZE)
    })?;
    Ok(goals)
}

/// States the facts, the goals and the metric, and gives each goal with its place.
pub(super) fn fill<'a>(
    instance: &mut Instance,
    vocabulary: &Vocabulary<'a>,
    problem: &Definition<'a>,
    goals: &[Goal<'a>],
    metric: Option<(bool, Expr<'a>)>,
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
    for (goal, formula) in goals {
        let mut conditions = Vec::new();
        match formula {
            Some(formula) => {
                conditions.extend(formula.conjuncts().iter().map(|it| filler.compound_goal(it)))
            }
            None => conditions.extend(goal.atom.recover(filler.goal(*goal))?.flatten()),
        }
        conditions.retain(|it| filler.instance.set_goal(it, true));
        placed.extend(conditions.into_iter().map(|condition| (condition, goal.atom)));
    }
    if let Some((is_maximised, place)) = metric {
        place.recover(filler.metric(is_maximised, place))?;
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
    let is_value = |atom: &Atom| schema.predicate(atom.predicate).is_cost_table();
    // `=` is a predicate only for the sake of a goal.
    let is_stated = |atom: &Atom| schema.predicate(atom.predicate).name != "=";
    let stated = || instance.fluent_facts().chain(instance.static_facts()).filter(is_stated);
    let values = stated().filter(is_value).count();
    vec![
        ("object", instance.object_count()),
        ("fact", stated().count() - values),
        ("value", values + instance.numbers().count()),
        ("goal", instance.goals().count()),
    ]
}

/// Refuses too many facts before any memory goes into them.
fn check_size<'a>(problem: &Definition<'a>, goals: &[Goal<'a>]) -> Result<()> {
    let mut size = 0;
    let lists = problem.entries(":init").chain(goals.iter().map(|goal| goal.0.atom));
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
        self.vocabulary.refuse_derived(place)?;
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
        if is_total_cost(entry) && !self.vocabulary.is_numeric {
            warn_if_bare(entry);
            return formula::cost(number).map(drop);
        } else if !entry.is_list() && !self.vocabulary.is_bare_function(entry) {
            return Err(assignment.syntax(format!("expected {shape}")));
        }
        let Some(entry) = self.atom(entry, true)? else { return Ok(()) };
        let is_numeric = self.vocabulary.is_numeric;
        let value = if is_numeric { arithmetic::value(number) } else { formula::cost(number) }?;
        let earlier = if is_numeric {
            self.instance.stated(&entry)
        } else {
            self.instance.cost_entry(&entry)
        };
        match earlier {
            Some(earlier) if earlier != value => {
                return Err(
                    number.mismatch(format!("`:init` has already given this the value {earlier}"))
                );
            }
            _ if is_numeric => self.instance.set_number(&entry, value),
            _ => self.instance.set_cost(&entry, value),
        }
        .map_err(|cause| number.mismatch(cause))
    }

    fn metric(&mut self, is_maximised: bool, place: Expr<'a>) -> Result<()> {
        if !self.vocabulary.is_numeric {
            warn_if_bare(place);
            return Ok(());
        }
        let expression = arithmetic::expression(place, &mut Measures(self))?;
        let metric = Metric::new(self.instance, expression, is_maximised);
        if metric.weights.is_none() {
            let cause = "no strategy can optimise this metric, since it is not linear or a step might improve it; plans are valid, and each step counts 1";
            place.warn(|| place.error(ErrorKind::Unsupported, cause));
        }
        self.instance.set_metric(Some(metric));
        Ok(())
    }

    fn goal(&mut self, Signed { atom: place, positive }: Signed<'a>) -> Result<Option<Condition>> {
        let Some(atom) = self.atom(place, false)? else { return Ok(None) };
        if place.head() == "=" && atom.args[0] == atom.args[1] {
            self.instance.set(&atom, true);
        }
        Ok(Some(Condition { atom, positive }))
    }

    fn compound_goal(&self, formula: &Formula) -> Condition {
        let Condition { atom, positive } = formula.condition();
        Condition {
            atom: atom.map(|at| self.vocabulary.objects[at.index()].id.unwrap_or(at)),
            positive,
        }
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

/// A metric may read `total-time` too.
struct Measures<'a, 'b, 'f>(&'f mut Filler<'a, 'b>);

impl<'a> Functions<'a> for Measures<'a, '_, '_> {
    type Number = Measure;

    fn vocabulary(&self) -> &Vocabulary<'a> {
        self.0.vocabulary
    }

    fn function(&mut self, entry: Expr<'a>) -> Result<Option<Measure>> {
        let name = entry.items().next().unwrap_or(entry);
        if name.word() == "total-time" && !self.0.vocabulary.is_bare_function(name) {
            return Ok(Some(Measure::Time));
        }
        Ok(self.0.atom(entry, true)?.map(Measure::Number))
    }
}
