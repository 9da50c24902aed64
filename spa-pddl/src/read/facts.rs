//! Reading a problem's `:init` and `:goal`.

use spa_core::__private::{Args, Atom, Condition, Instance};

use super::definition::Definition;
use super::formula::{self, Signed, conjuncts, is_total_cost};
use super::vocabulary::Vocabulary;
use crate::error::Result;
use crate::limits;
use crate::tree::Expr;

const SIZE: &str = "arguments in a problem's facts and goals";

/// The parts of the goal. They are listed before the tables are closed, since one may need `=`.
pub(super) fn goals<'a>(
    problem: &Definition<'a>,
    vocabulary: &mut Vocabulary<'a>,
) -> Result<Vec<Signed<'a>>> {
    let section = problem.only(":goal")?;
    let section = section.ok_or_else(|| problem.name.syntax("the problem has no `:goal`"))?;
    let [formula] = section.operands("`(:goal FACT)` or `(:goal (and FACT ..))`")?;
    let mut goals = Vec::new();
    conjuncts(formula, &mut |goal| {
        if goal.atom.head() == "=" {
            formula::compared(goal.atom)?;
            vocabulary.declare_equality(goal.atom.split("an equality")?.0)?;
        }
        goals.push(goal);
        goal.atom.within(goals.len(), limits::FACT_ARGUMENTS, SIZE)
    })?;
    Ok(goals)
}

pub(super) fn fill<'a>(
    instance: &mut Instance,
    vocabulary: &Vocabulary<'a>,
    problem: &Definition<'a>,
    goals: &[Signed<'a>],
) -> Result<()> {
    check_size(problem, goals)?;
    let mut filler = Filler { instance, vocabulary, denied: Vec::new() };
    for entry in problem.entries(":init") {
        conjuncts(entry, &mut |fact| filler.fact(fact))?;
    }
    if let Some((_, place)) = filler.denied.iter().find(|(atom, _)| filler.instance.holds(atom)) {
        return Err(place.mismatch("`:init` says that this fact is both true and false"));
    }
    goals.iter().try_for_each(|&goal| filler.goal(goal))
}

/// Refuses too many facts before any memory goes into them.
fn check_size<'a>(problem: &Definition<'a>, goals: &[Signed<'a>]) -> Result<()> {
    let mut size = 0;
    let mut count = |Signed { atom, .. }| {
        let entry = if atom.head() == "=" { atom.items().nth(1).unwrap_or(atom) } else { atom };
        size += entry.items().skip(1).count().max(1);
        atom.within(size, limits::FACT_ARGUMENTS, SIZE)
    };
    problem.entries(":init").try_for_each(|entry| conjuncts(entry, &mut count))?;
    goals.iter().copied().try_for_each(count)
}

struct Filler<'a, 'b> {
    instance: &'b mut Instance,
    vocabulary: &'b Vocabulary<'a>,
    /// What `:init` says is false. So is everything that it leaves out.
    denied: Vec<(Atom, Expr<'a>)>,
}

impl<'a> Filler<'a, '_> {
    fn fact(&mut self, Signed { atom: place, positive }: Signed<'a>) -> Result<()> {
        if place.head() == "=" {
            return if positive { self.value(place) } else { Err(place.expected("a fact")) };
        }
        let atom = self.atom(place, false)?;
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
            return formula::cost(number).map(drop);
        } else if !entry.is_list() {
            return Err(assignment.syntax(format!("expected {shape}")));
        }
        let (entry, value) = (self.atom(entry, true)?, formula::cost(number)?);
        match self.instance.cost_entry(&entry) {
            Some(earlier) if earlier != value => {
                Err(number.mismatch(format!("`:init` has already given this the value {earlier}")))
            }
            _ => self.instance.set_cost(&entry, value).map_err(|cause| number.mismatch(cause)),
        }
    }

    fn goal(&mut self, Signed { atom: place, positive }: Signed<'a>) -> Result<()> {
        let atom = self.atom(place, false)?;
        if place.head() == "=" && atom.args[0] == atom.args[1] {
            self.instance.set(&atom, true);
        }
        self.instance.set_goal(&Condition { atom, positive }, true);
        Ok(())
    }

    fn atom(&self, atom: Expr<'a>, is_function: bool) -> Result<Atom> {
        let (id, names) = self.vocabulary.applied(atom, is_function)?;
        let (schema, mut args) = (self.instance.schema(), Args::new());
        let predicate = schema.predicate(id);
        for (at, name) in names.enumerate() {
            let object = self.vocabulary.object(name)?;
            if !schema.is_a(object.ty, predicate.parameters[at].ty) {
                return Err(self.vocabulary.wrong_type(predicate, at, object.ty, name));
            }
            args.push(object.id.expect("every object has an id once there is an instance"));
        }
        Ok(Atom { predicate: id, args })
    }
}
