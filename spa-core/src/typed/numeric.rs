//! Numbers, and the expressions and comparisons that a program builds from them.
//!
//! A domain declares a number with `num`, and gets a function for it that gives a [`Number`]. A
//! comparison is a [`Fact`], so it goes wherever a goal does. "Numbers" in the manual has the rest.

use super::condition::Parts;
use crate::model::Formula;
use std::borrow::Borrow;
use std::{fmt, ops};

use super::object::debug_as_display;
use super::{CostEntry, Domain, Fact, Object, Problem};
use crate::ProblemError;
use crate::model::{self, Comparison, Operation, Relation};

/// A number applied to objects, such as `stock(shop)`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number<D: Domain>(pub(crate) Fact<D>);

impl<D: Domain> Number<D> {
    /// The name that the domain declares.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The objects, in the order of the number's parameters.
    pub fn arguments(&self) -> &[Object<D>] {
        self.0.arguments()
    }
}

/// Arithmetic over numbers and entries of cost tables, made with `+`, `-`, `*`, `/` and the methods
/// below. It reads at least one of them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Expression<D: Domain>(model::Expression<Fact<D>>);

/// What a number can be combined or compared with: a [`Number`], a [`CostEntry`], an [`Expression`],
/// or any Rust number that converts to `f64` without loss.
pub trait Operand<D: Domain> {
    #[doc(hidden)]
    fn __tokens(self) -> model::Expression<Fact<D>>;
}

macro_rules! constants {
    ($($ty:ty)*) => {$(
        impl<D: Domain> Operand<D> for $ty {
            fn __tokens(self) -> model::Expression<Fact<D>> {
                // Not `constant`, so that an error can show a value that is not finite as it was given.
                let value = model::Constant(f64::from(self) + 0.0);
                model::Expression(vec![model::Token::Constant(value)])
            }
        }
    )*};
}
constants!(f64 f32 i32 u32 i16 u16 i8 u8);

impl<D: Domain> Operand<D> for Number<D> {
    fn __tokens(self) -> model::Expression<Fact<D>> {
        model::Expression::number(self.0)
    }
}

impl<D: Domain> Operand<D> for CostEntry<D> {
    fn __tokens(self) -> model::Expression<Fact<D>> {
        model::Expression::number(self.0)
    }
}

impl<D: Domain> Operand<D> for Expression<D> {
    fn __tokens(self) -> model::Expression<Fact<D>> {
        self.0
    }
}

impl<D: Domain, T: Operand<D> + Clone> Operand<D> for &T {
    fn __tokens(self) -> model::Expression<Fact<D>> {
        self.clone().__tokens()
    }
}

fn binary<D: Domain>(
    left: impl Operand<D>,
    op: Operation,
    right: impl Operand<D>,
) -> Expression<D> {
    Expression(left.__tokens().binary(op, right.__tokens()))
}

fn compare<D: Domain>(
    left: impl Operand<D>,
    relation: Relation,
    right: impl Operand<D>,
) -> Fact<D> {
    let comparison = Comparison { left: left.__tokens(), relation, right: right.__tokens() };
    let first = comparison.numbers().next().expect("an expression reads a number");
    let mut parts = Parts::new(&first.schema);
    let pattern = |number: &Fact<D>| match parts.formula(number) {
        Formula::Fact(fact) => fact.pattern,
        // It is of another domain, which the parts have noted.
        _ => model::Pattern { predicate: number.predicate, terms: Vec::new() },
    };
    let formula = Formula::Comparison(comparison.map(pattern));
    parts.finish(&formula)
}

macro_rules! arithmetic {
    ($($ty:ident)*) => {$(
        impl<D: Domain> $ty<D> {
            arithmetic!(@compare at_least AtLeast ">=", above Above ">", at_most AtMost "<=",
                below Below "<", equals Equal "==", differs_from Unequal "!=");

            /// The lesser of the two.
            pub fn min(&self, other: impl Operand<D>) -> Expression<D> {
                binary(self, Operation::Min, other)
            }

            /// The greater of the two.
            pub fn max(&self, other: impl Operand<D>) -> Expression<D> {
                binary(self, Operation::Max, other)
            }

            /// The distance from 0.
            pub fn abs(&self) -> Expression<D> {
                Expression(self.__tokens().unary(Operation::Abs))
            }
        }

        impl<D: Domain> ops::Neg for $ty<D> {
            type Output = Expression<D>;

            fn neg(self) -> Expression<D> {
                Expression(self.__tokens().unary(Operation::Negate))
            }
        }

        arithmetic!(@operators $ty: Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);
    )*};
    (@compare $($method:ident $relation:ident $symbol:literal),*) => {$(
        #[doc = concat!("The comparison `self ", $symbol, " other`.")]
        pub fn $method(&self, other: impl Operand<D>) -> Fact<D> {
            compare(self, Relation::$relation, other)
        }
    )*};
    (@operators $ty:ident: $($operator:ident $method:ident $operation:ident),*) => {$(
        impl<D: Domain, T: Operand<D>> ops::$operator<T> for $ty<D> {
            type Output = Expression<D>;

            fn $method(self, right: T) -> Expression<D> {
                binary(self, Operation::$operation, right)
            }
        }

        impl<D: Domain> ops::$operator<$ty<D>> for f64 {
            type Output = Expression<D>;

            fn $method(self, right: $ty<D>) -> Expression<D> {
                binary(self, Operation::$operation, right)
            }
        }
    )*};
}
arithmetic!(Number Expression);

/// Numbers. See "Numbers" in the manual.
impl<D: Domain> Problem<D> {
    /// Gives a number a value, which must be finite and in its range.
    pub fn set_number(
        &mut self,
        number: impl Borrow<Number<D>>,
        value: impl Into<f64>,
    ) -> Result<(), ProblemError> {
        self.instance.set_number(&self.instance.to_atom(&number.borrow().0)?, value.into())
    }

    /// A number's value now, which is 0 unless it has been set. `None` if it names an object that is
    /// not there, or comes from PDDL and has no value.
    pub fn number(&self, number: impl Borrow<Number<D>>) -> Option<f64> {
        let value = self.instance.value(&self.instance.to_atom(&number.borrow().0).ok()?);
        value.is_finite().then_some(value)
    }

    /// The numbers that have been set, with their values.
    pub fn numbers(&self) -> impl Iterator<Item = (Number<D>, f64)> {
        self.instance.numbers().map(|(atom, value)| (Number(self.instance.to_fact(&atom)), value))
    }
}

impl<D: Domain> fmt::Display for Number<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<D: Domain> fmt::Display for Expression<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let notation = self.0.numbers().next().map(|first| first.schema.notation);
        f.pad(&notation.unwrap_or_default().expression(&self.0, Fact::to_string))
    }
}

debug_as_display!(Number, Expression);
