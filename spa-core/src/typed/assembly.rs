//! What `problem!` expands to: a problem put together from static tables and spliced values.

use super::source::{Typed, named};
use super::{ActionKind, CostEntry, Declared, Fact, Handle, Is, Literal, Object, Problem, raw};
use crate::ProblemError;
use crate::model::{ActionId, Atom, Condition, Instance, ObjectId, PredicateId};

/// A problem under construction. It keeps the first error, so that generated code needs no `?`.
///
/// A table is a list of little-endian 32-bit words. An atom in it is a predicate and then its
/// objects, which count the constants and then the named objects, just as a new problem's ids do.
#[derive(Debug)]
pub struct Assembly<D: Declared> {
    problem: Problem<D>,
    /// The constants and the named objects.
    named: Vec<Object<D>>,
    error: Option<ProblemError>,
}

impl<D: Declared> Assembly<D> {
    pub fn new(objects: Typed) -> Self {
        let constants = D::__tables().constants.iter().cloned();
        let all = constants.chain(objects.iter().map(|&(name, ty)| named(name, ty)));
        let named: Vec<Object<D>> = all.map(raw::object).collect();
        let mut problem = Problem::new();
        let error = named.iter().try_for_each(|object| problem.add_object(object)).err();
        Self { problem, named, error }
    }

    pub fn finish(&self) -> Result<Problem<D>, ProblemError> {
        self.error.clone().map_or_else(|| Ok(self.problem.clone()), Err)
    }

    /// For a problem without splices.
    pub fn finish_checked(&self) -> Problem<D> {
        self.finish().expect("`problem!` has checked every entry")
    }

    pub fn named(&self, id: usize) -> &Object<D> {
        &self.named[id]
    }

    fn change(&mut self, change: impl FnOnce(&mut Problem<D>) -> Result<(), ProblemError>) {
        if self.error.is_none() {
            self.error = change(&mut self.problem).err();
        }
    }
}

/// Entries that were written out.
impl<D: Declared> Assembly<D> {
    /// Rows of an atom.
    pub fn fact_table(&mut self, table: &[u8]) {
        self.change(|problem| {
            each_row(&mut problem.instance, table, |instance, atom, []| {
                instance.set(&atom, true);
                Ok(())
            })
        });
    }

    /// Rows of an atom and the two halves of a number.
    pub fn cost_table(&mut self, table: &[u8]) {
        self.change(|problem| {
            each_row(&mut problem.instance, table, |instance, atom, [high, low]| {
                instance.set_cost(&atom, f64::from_bits(u64::from(high) << 32 | u64::from(low)))
            })
        });
    }

    /// Rows of an atom and its sign.
    pub fn goal_table(&mut self, table: &[u8]) {
        self.change(|problem| {
            each_row(&mut problem.instance, table, |instance, atom, [sign]| {
                instance.set_goal(&Condition { atom, positive: sign == 1 }, true);
                Ok(())
            })
        });
    }

    /// Rows of an action.
    pub fn ban_table(&mut self, table: &[u8]) {
        for action in words(table) {
            self.problem.instance.set_enabled(ActionId(action), false);
        }
    }
}

fn words(table: &[u8]) -> impl Iterator<Item = u32> {
    table.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes))
}

/// Reads rows of an atom and `N` more words.
fn each_row<const N: usize>(
    instance: &mut Instance,
    table: &[u8],
    apply: fn(&mut Instance, Atom, [u32; N]) -> Result<(), ProblemError>,
) -> Result<(), ProblemError> {
    let mut words = words(table);
    while let Some(predicate) = words.next().map(PredicateId) {
        let arity = instance.schema().predicate(predicate).parameters.len();
        let args = words.by_ref().take(arity).map(ObjectId).collect();
        let rest = std::array::from_fn(|_| words.next().expect("a table holds whole rows"));
        apply(instance, Atom { predicate, args }, rest)?;
    }
    Ok(())
}

/// Declares what a section accepts: a trait whose failure says so in the user's words, and the
/// methods for `{value}` and for `..values`.
macro_rules! splices {
    ($($name:ident, $one:ident, $many:ident, $message:literal;)*) => {$(
        #[diagnostic::on_unimplemented(message = $message, label = "spliced here")]
        pub trait $name<D: Declared> {
            fn put(&self, problem: &mut Problem<D>) -> Result<(), ProblemError>;
        }

        #[diagnostic::do_not_recommend]
        impl<D: Declared, T: $name<D>> $name<D> for &T {
            fn put(&self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
                T::put(self, problem)
            }
        }

        impl<D: Declared> Assembly<D> {
            pub fn $one(&mut self, value: impl $name<D>) {
                self.change(|problem| value.put(problem));
            }

            pub fn $many(&mut self, values: impl IntoIterator<Item: $name<D>>) {
                self.change(|problem| values.into_iter().try_for_each(|value| value.put(problem)));
            }
        }
    )*};
}

splices! {
    SplicedFact, fact, facts, "expected a fact of `{D}`, found `{Self}`";
    SplicedGoal, goal, goals, "expected a fact of `{D}` or its negation, found `{Self}`";
    SplicedCost, cost, costs, "expected a cost entry of `{D}` paired with a number, found `{Self}`";
    SplicedBan, ban, bans, "expected an action kind of `{D}`, found `{Self}`";
}

impl<D: Declared> Assembly<D> {
    pub fn object(&mut self, object: impl AsRef<Object<D>>) {
        self.objects([object]);
    }

    pub fn objects(&mut self, objects: impl IntoIterator<Item: AsRef<Object<D>>>) {
        self.change(|problem| objects.into_iter().try_for_each(|it| problem.add_object(it)));
    }
}

#[diagnostic::do_not_recommend]
impl<D: Declared> SplicedFact<D> for Fact<D> {
    fn put(&self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
        problem.set(self)
    }
}

#[diagnostic::do_not_recommend]
impl<D: Declared> SplicedGoal<D> for Fact<D> {
    fn put(&self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
        problem.add_goal(self)
    }
}

#[diagnostic::do_not_recommend]
impl<D: Declared> SplicedGoal<D> for Literal<D> {
    fn put(&self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
        problem.add_goal(self)
    }
}

#[diagnostic::do_not_recommend]
impl<D: Declared, N: Copy + Into<f64>> SplicedCost<D> for (CostEntry<D>, N) {
    fn put(&self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
        problem.set_cost(self.0.clone(), self.1)
    }
}

#[diagnostic::do_not_recommend]
impl<D: Declared> SplicedBan<D> for ActionKind<D> {
    fn put(&self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
        problem.set_enabled(self.clone(), false)
    }
}

/// Checks the type of a spliced argument.
pub fn argument<T: Handle>(handle: &impl Is<T>) -> &Object<T::Domain> {
    handle.as_ref()
}

pub fn priced<D: Declared>(entry: Fact<D>, cost: impl Into<f64>) -> (CostEntry<D>, f64) {
    (CostEntry(entry), cost.into())
}
