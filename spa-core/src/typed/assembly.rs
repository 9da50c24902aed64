//! What `problem!` expands to: a problem put together from static tables and spliced values.

use std::borrow::Borrow;

use super::numeric::Number;
use super::source::{Typed, named};
use super::{ActionKind, CostEntry, Declared, Fact, Handle, Is, Literal, Object, Problem};
use crate::ProblemError;
use crate::model::{ActionId, Atom, Condition, Instance, Kind, ObjectId, PredicateId};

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
    /// Rows of an atom. A number, or an entry of a cost table, has the two halves of its value too.
    pub fn fact_table(&mut self, table: &[u8]) {
        self.change(|Problem { instance, .. }| {
            each_row(instance, table, |instance, atom, next| {
                let mut value = || f64::from_bits(u64::from(next()) << 32 | u64::from(next()));
                match instance.schema().predicate(atom.predicate).kind {
                    Kind::Fact | Kind::Derived => _ = instance.set(&atom, true),
                    Kind::CostTable => instance.set_cost(&atom, value())?,
                    Kind::Number(_) => instance.set_number(&atom, value())?,
                }
                Ok(())
            })
        });
    }

    /// Rows of an atom and its sign.
    pub fn goal_table(&mut self, table: &[u8]) {
        self.change(|problem| {
            each_row(&mut problem.instance, table, |instance, atom, next| {
                instance.set_goal(&Condition { atom, positive: next() == 1 }, true);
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

/// Reads rows of an atom and as many more words as `apply` takes.
fn each_row(
    instance: &mut Instance,
    table: &[u8],
    apply: impl Fn(&mut Instance, Atom, &mut dyn FnMut() -> u32) -> Result<(), ProblemError>,
) -> Result<(), ProblemError> {
    let mut words = words(table);
    while let Some(predicate) = words.next().map(PredicateId) {
        let arity = instance.schema().predicate(predicate).parameters.len();
        let args = words.by_ref().take(arity).map(ObjectId).collect();
        let mut next = || words.next().expect("a table holds whole rows");
        apply(instance, Atom { predicate, args }, &mut next)?;
    }
    Ok(())
}

/// Spliced entries. `E` says which section they are in.
impl<D: Declared> Assembly<D> {
    pub fn one<E: Entry<Domain = D>>(&mut self, value: &impl Splice<E>) {
        self.change(|problem| value.put(problem));
    }

    pub fn many<E: Entry<Domain = D>>(&mut self, values: impl IntoIterator<Item: Splice<E>>) {
        self.change(|problem| values.into_iter().try_for_each(|value| value.put(problem)));
    }
}

/// What one section of a problem is made of.
pub trait Entry {
    type Domain: Declared;
}

pub type Cost<D> = (CostEntry<D>, f64);

/// A value that can stand for an entry.
#[diagnostic::on_unimplemented(message = "expected `{E}`, found `{Self}`", label = "spliced here")]
pub trait Splice<E: Entry> {
    fn put(&self, problem: &mut Problem<E::Domain>) -> Result<(), ProblemError>;
}

/// For each entry, the types that can be spliced for it, and how they are put in a problem.
macro_rules! splices {
    ($($entry:ident { $([$($bounds:tt)*] $ty:ty => $put:expr;)* })*) => {$(
        impl<D: Declared> Entry for $entry<D> {
            type Domain = D;
        }

        $(#[diagnostic::do_not_recommend]
        impl<D: Declared, $($bounds)*> Splice<$entry<D>> for $ty {
            fn put(&self, problem: &mut Problem<D>) -> Result<(), ProblemError> {
                let put: fn(&mut Problem<D>, &Self) -> _ = $put;
                put(problem, self)
            }
        })*
    )*};
}

splices! {
    Object {
        [T: AsRef<Object<D>>] T => |problem, it| problem.add_object(it);
    }
    Fact {
        [T: Borrow<Fact<D>>] T => |problem, it| problem.set(it.borrow());
        [N: Copy + Into<f64>] (Number<D>, N) => |problem, it| problem.set_number(&it.0, it.1);
        [N: Copy + Into<f64>] &(Number<D>, N) => |problem, it| problem.set_number(&it.0, it.1);
    }
    Cost {
        [N: Copy + Into<f64>] (CostEntry<D>, N) => |problem, it| problem.set_cost(&it.0, it.1);
        [T: Splice<Cost<D>>] &T => |problem, it| T::put(it, problem);
    }
    Literal {
        [T: Clone + Into<Literal<D>>] T => |problem, it| problem.add_goal(it.clone());
    }
    ActionKind {
        [T: Borrow<ActionKind<D>>] T => |problem, it| problem.set_enabled(it.borrow(), false);
    }
}

/// Checks the type of a spliced argument.
pub fn argument<T: Handle>(handle: &impl Is<T>) -> &Object<T::Domain> {
    handle.as_ref()
}

pub fn priced<D: Declared>(entry: Fact<D>, cost: impl Into<f64>) -> Cost<D> {
    (CostEntry(entry), cost.into())
}

pub fn valued<D: Declared>(number: Fact<D>, value: impl Into<f64>) -> (Number<D>, f64) {
    (Number(number), value.into())
}
