//! Predicates and cost tables that come from Rust functions.

use std::sync::Arc;

use super::source::named;
use super::{CostEntry, Domain, Fact, Handle, Object, Problem};
use crate::ProblemError;
use crate::model::{Function, Identity, PredicateId, Schema};

/// A function of some objects: of up to six handles such as `|from: Place, to: Place|`, or of one
/// slice, `|objects: &[Object<D>]|`.
///
/// It is not meant to be implemented by hand, and may gain items.
#[diagnostic::on_unimplemented(
    message = "this is not a function of the objects of a predicate or cost table",
    note = "state the type of each parameter, as in `|from: Place, to: Place|`"
)]
pub trait ObjectFn<D: Domain, Objects, Out> {
    /// `None` if an object is not of its parameter's type.
    #[doc(hidden)]
    fn __call(&self, args: &[&Identity]) -> Option<Out>;
}

/// Names a predicate or a cost table: by the function that `domain!` declares for it, or as a `&str`
/// beside a function of a slice.
///
/// It is not meant to be implemented by hand, and may gain items.
pub trait Symbol<D: Domain, Objects, Entry> {
    #[doc(hidden)]
    fn __find(&self, schema: &Schema, is_cost_table: bool) -> Result<PredicateId, ProblemError>;
}

/// `Fact` or `CostEntry`.
pub trait Entry<D: Domain> {
    fn fact(&self) -> &Fact<D>;
}

impl<D: Domain> Entry<D> for Fact<D> {
    fn fact(&self) -> &Self {
        self
    }
}

impl<D: Domain> Entry<D> for CostEntry<D> {
    fn fact(&self) -> &Fact<D> {
        &self.0
    }
}

/// `f64`, or `Option<f64>`.
#[diagnostic::on_unimplemented(message = "a cost is an `f64` or an `Option<f64>`, not `{Self}`")]
pub trait Cost: Into<Option<f64>> {
    const IS_TOTAL: bool;
}

impl Cost for f64 {
    const IS_TOTAL: bool = true;
}

impl Cost for Option<f64> {
    const IS_TOTAL: bool = false;
}

/// Marks a function of a slice.
pub enum Slice {}

impl<D: Domain, Out, F: Fn(&[Object<D>]) -> Out> ObjectFn<D, Slice, Out> for F {
    fn __call(&self, args: &[&Identity]) -> Option<Out> {
        Some(self(&Vec::from_iter(args.iter().map(|&arg| Object::new(arg.clone())))))
    }
}

impl<D: Domain, E> Symbol<D, Slice, E> for &str {
    fn __find(&self, schema: &Schema, is_cost_table: bool) -> Result<PredicateId, ProblemError> {
        let mut all = schema.predicates.iter();
        let at = all.position(|it| {
            it.is_cost_table() == is_cost_table && !it.is_number() && it.name == *self
        });
        let cause = match is_cost_table {
            true => "the domain has no such cost table",
            false => "the domain has no such predicate",
        };
        at.map(PredicateId::new).ok_or_else(|| refusal(self, cause))
    }
}

macro_rules! functions_of_handles {
    ($(($($handle:ident $at:tt),*))*) => {$(
        impl<D: Domain, Out, F, $($handle),*> ObjectFn<D, ($($handle,)*), Out> for F
        where
            F: Fn($($handle),*) -> Out,
            $(D: super::Declared, $handle: Handle<Domain = D>,)*
        {
            fn __call(&self, _args: &[&Identity]) -> Option<Out> {
                Some(self($(Object::<D>::new(_args[$at].clone()).downcast::<$handle>()?),*))
            }
        }

        impl<D: Domain, E: Entry<D>, F, $($handle),*> Symbol<D, ($($handle,)*), E> for F
        where
            F: Fn($($handle),*) -> E,
            $(D: super::Declared, $handle: Handle<Domain = D>,)*
        {
            fn __find(&self, _: &Schema, _: bool) -> Result<PredicateId, ProblemError> {
                let _sample = |at: &'static str, ty| Object::<D>::new(named(at, ty));
                let entry = self($($handle::__wrap(_sample(stringify!($at), $handle::__TYPE))),*);
                of_samples(entry.fact(), &[$(stringify!($at)),*])
            }
        }
    )*};
}

functions_of_handles! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, G 3)
    (A 0, B 1, C 2, G 3, H 4)
    (A 0, B 1, C 2, G 3, H 4, I 5)
}

/// The predicate of a fact that was made of objects with these names, in this order.
fn of_samples<D: Domain>(fact: &Fact<D>, names: &[&str]) -> Result<PredicateId, ProblemError> {
    if fact.args.iter().map(Object::name).eq(names.iter().map(|&name| Some(name))) {
        Ok(fact.predicate)
    } else {
        Err(refusal(fact.name(), "name it by the function that the domain declares"))
    }
}

fn refusal(name: &str, cause: &'static str) -> ProblemError {
    ProblemError::NotComputable { name: name.into(), cause }
}

/// Functions in place of tables. See "Large worlds" in the manual.
impl<D: Domain> Problem<D> {
    /// Lets `function` say where a predicate holds, in place of any facts that were set. No action
    /// may change the predicate.
    ///
    /// It is asked only about what a search reaches, and its answers are remembered until
    /// [`mark_stale`](Self::mark_stale), or until a function is given again.
    pub fn compute<Objects>(
        &mut self,
        predicate: impl Symbol<D, Objects, Fact<D>>,
        function: impl ObjectFn<D, Objects, bool> + Send + Sync + 'static,
    ) -> Result<(), ProblemError> {
        let predicate = predicate.__find(self.instance.schema(), false)?;
        self.instance
            .schema()
            .is_derived(predicate)
            .then_some(ProblemError::Inferred)
            .map_or(Ok(()), Err)?;
        if !self.instance.schema().is_static(predicate) {
            let name = &self.instance.schema().predicate(predicate).name;
            return Err(refusal(name, "an action changes it"));
        }
        let answer = Arc::new(move |args: &[&Identity]| function.__call(args)?.then_some(0.0));
        self.instance.set_function(predicate, Some(Function { answer, is_total: false }));
        Ok(())
    }

    /// As [`compute`](Self::compute), for a cost table. The function gives an `f64`, or an
    /// `Option<f64>` whose `None` keeps the step from running.
    ///
    /// An answer outside 0 to 10<sup>15</sup> ends the search that asked with
    /// [`Error::InvalidCost`](crate::Error::InvalidCost).
    pub fn compute_cost<Objects, C: Cost>(
        &mut self,
        table: impl Symbol<D, Objects, CostEntry<D>>,
        function: impl ObjectFn<D, Objects, C> + Send + Sync + 'static,
    ) -> Result<(), ProblemError> {
        let table = table.__find(self.instance.schema(), true)?;
        let answer = Arc::new(move |args: &[&Identity]| function.__call(args)?.into());
        self.instance.set_function(table, Some(Function { answer, is_total: C::IS_TOTAL }));
        Ok(())
    }

    /// Says that the functions may now answer differently. Earlier clones, plans and searches keep
    /// the answers that they have had.
    pub fn mark_stale(&mut self) {
        self.instance.mark_stale();
    }
}
