//! What `problem!` expands to: a problem put together from static tables and spliced values.

use std::borrow::Borrow;

use super::source::{Typed, named};
use super::{ActionKind, CostEntry, Declared, Fact, Handle, Is, Literal, Object, Problem};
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
        let named: Vec<Object<D>> = all.map(Object::new).collect();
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
    pub fn disabled_table(&mut self, table: &[u8]) {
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

/// Spliced entries. `E` says which section they are in.
impl<D: Declared> Assembly<D> {
    pub fn one<E: Entry<D>>(&mut self, value: &impl Splice<E>) {
        self.change(|problem| value.entry().put(problem));
    }

    pub fn many<E: Entry<D>>(&mut self, values: impl IntoIterator<Item: Splice<E>>) {
        self.change(|problem| values.into_iter().try_for_each(|value| value.entry().put(problem)));
    }
}

/// What one section of a problem is made of.
pub trait Entry<D: Declared> {
    fn put(self, problem: &mut Problem<D>) -> Result<(), ProblemError>;
}

pub type Cost<D> = (CostEntry<D>, f64);

impl<D: Declared> Entry<D> for Object<D> {
    fn put(self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
        problem.add_object(self)
    }
}

impl<D: Declared> Entry<D> for Fact<D> {
    fn put(self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
        problem.set(self)
    }
}

impl<D: Declared> Entry<D> for Cost<D> {
    fn put(self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
        problem.set_cost(self.0, self.1)
    }
}

impl<D: Declared> Entry<D> for Literal<D> {
    fn put(self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
        problem.add_goal(self)
    }
}

impl<D: Declared> Entry<D> for ActionKind<D> {
    fn put(self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
        problem.set_enabled(self, false)
    }
}

/// A value that can stand for an entry.
#[diagnostic::on_unimplemented(message = "expected `{E}`, found `{Self}`", label = "spliced here")]
pub trait Splice<E> {
    fn entry(&self) -> E;
}

#[diagnostic::do_not_recommend]
impl<D: Declared, T: AsRef<Object<D>>> Splice<Object<D>> for T {
    fn entry(&self) -> Object<D> {
        self.as_ref().clone()
    }
}

#[diagnostic::do_not_recommend]
impl<D: Declared, T: Borrow<Fact<D>>> Splice<Fact<D>> for T {
    fn entry(&self) -> Fact<D> {
        self.borrow().clone()
    }
}

#[diagnostic::do_not_recommend]
impl<D: Declared, N: Copy + Into<f64>> Splice<Cost<D>> for (CostEntry<D>, N) {
    fn entry(&self) -> Cost<D> {
        (self.0.clone(), self.1.into())
    }
}

#[diagnostic::do_not_recommend]
impl<D: Declared, T: Splice<Cost<D>>> Splice<Cost<D>> for &T {
    fn entry(&self) -> Cost<D> {
        T::entry(self)
    }
}

#[diagnostic::do_not_recommend]
impl<D: Declared, T: Clone + Into<Literal<D>>> Splice<Literal<D>> for T {
    fn entry(&self) -> Literal<D> {
        self.clone().into()
    }
}

#[diagnostic::do_not_recommend]
impl<D: Declared, T: Borrow<ActionKind<D>>> Splice<ActionKind<D>> for T {
    fn entry(&self) -> ActionKind<D> {
        self.borrow().clone()
    }
}

/// Checks the type of a spliced argument.
pub fn argument<T: Handle>(handle: &impl Is<T>) -> &Object<T::Domain> {
    handle.as_ref()
}

pub fn priced<D: Declared>(entry: Fact<D>, cost: impl Into<f64>) -> Cost<D> {
    (CostEntry(entry), cost.into())
}
