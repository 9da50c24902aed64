//! Conditions that a program builds from facts: `a & b`, `a | b`, `!a`, [`all`] and [`any`].
//!
//! Each is a [`Literal`], and so can be a goal. "Conditions and effects" in the manual has an example.

use std::ops::{BitAnd, BitOr};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::source::handle;
use super::{Domain, Fact, Handle, Literal, Object};
use crate::model::{Formula, Key, ObjectId, PredicateId, Schema, Term, TypeId, limits};

/// What a fact stands for if it is no plain one. A constant in it is a position among the fact's arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Compound {
    Formula(Formula),
    /// Parts of it belong to different domains.
    Mixed,
    TooDeep,
}

/// Gathers the objects of several facts into one list.
pub(super) struct Parts<D: Domain> {
    schema: Schema,
    objects: Vec<Object<D>>,
    flaw: Option<Compound>,
}

impl<D: Domain> Parts<D> {
    pub fn new(schema: &Schema) -> Self {
        Self { schema: schema.clone(), objects: Vec::new(), flaw: None }
    }

    pub fn object(&mut self, object: &Object<D>) -> Term {
        let at = self.objects.iter().position(|it| it == object).unwrap_or_else(|| {
            self.objects.push(object.clone());
            self.objects.len() - 1
        });
        Term::Constant(ObjectId::new(at))
    }

    /// A fact as a formula over this list.
    pub fn formula(&mut self, fact: &Fact<D>) -> Formula {
        let plain = || {
            let terms = (0..fact.args.len()).map(|at| Term::Constant(ObjectId::new(at))).collect();
            Formula::fact(crate::model::Pattern { predicate: fact.predicate, terms }, true)
        };
        let formula = match fact.compound.as_deref() {
            _ if fact.schema != self.schema => Err(Compound::Mixed),
            None => Ok(plain()),
            Some(Compound::Formula(formula)) => Ok(formula.clone()),
            Some(flaw) => Err(flaw.clone()),
        };
        formula
            .unwrap_or_else(|flaw| {
                self.flaw = Some(flaw);
                Formula::default()
            })
            .map_terms(&mut |term| match term {
                Term::Constant(at) => self.object(&fact.args[at.index()]),
                variable => variable,
            })
    }

    fn literal(&mut self, Literal { fact, positive }: &Literal<D>) -> Formula {
        if *positive { self.formula(fact) } else { self.formula(fact).negated() }
    }

    /// Equal conditions give equal facts: the objects are listed as the formula first names them.
    pub fn finish(self, formula: &Formula) -> Fact<D> {
        let mut tidy = Self::new(&self.schema);
        let formula = formula.map_terms(&mut |term| match term {
            Term::Constant(at) => tidy.object(&self.objects[at.index()]),
            variable => variable,
        });
        let (depth, variables) = formula.depth();
        let is_too_deep = depth > limits::DEPTH || variables > limits::PARAMETERS;
        let compound = self
            .flaw
            .or(is_too_deep.then_some(Compound::TooDeep))
            .unwrap_or(Compound::Formula(formula));
        Fact {
            schema: self.schema,
            predicate: PredicateId::FORMULA,
            args: tidy.objects.into(),
            compound: Some(compound.into()),
        }
    }
}

fn join<D: Domain>(is_all: bool, both: [Literal<D>; 2]) -> Literal<D> {
    let mut parts = Parts::new(&both[0].fact.schema);
    let formula = Formula::junction(is_all, both.each_ref().map(|it| parts.literal(it)));
    parts.finish(&formula).into()
}

macro_rules! connectives {
    ($($ty:ident)*) => {$(
        impl<D: Domain, T: Into<Literal<D>>> BitAnd<T> for $ty<D> {
            type Output = Literal<D>;

            fn bitand(self, other: T) -> Literal<D> {
                join(true, [self.into(), other.into()])
            }
        }

        impl<D: Domain, T: Into<Literal<D>>> BitOr<T> for $ty<D> {
            type Output = Literal<D>;

            fn bitor(self, other: T) -> Literal<D> {
                join(false, [self.into(), other.into()])
            }
        }
    )*};
}
connectives!(Fact Literal);

/// The key of the object that stands for a variable while a quantifier's body is built.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Variable(u64);

fn quantify<T: Handle>(
    is_all: bool,
    body: impl FnOnce(T) -> Literal<T::Domain>,
) -> Literal<T::Domain> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let variable: T = handle(Key::new(Variable(COUNT.fetch_add(1, Relaxed))));
    let object = variable.as_ref().clone();
    let body = body(variable);
    let mut parts = Parts::new(&body.fact.schema);
    let stand_in = parts.object(&object);
    let inner = parts.literal(&body).nested(0, 1);
    let body = inner
        .map_terms(&mut |term| if term == stand_in { Term::Parameter(0) } else { term })
        .into();
    parts.finish(&Formula::Quantifier { is_all, ty: TypeId(T::__TYPE), body }).into()
}

/// That a condition holds of every object of a type, among those that a problem has at the time.
///
/// `body` is called once, with a handle that stands for any of them and has no key of yours.
pub fn all<T: Handle, C: Into<Literal<T::Domain>>>(
    body: impl FnOnce(T) -> C,
) -> Literal<T::Domain> {
    quantify(true, |variable| body(variable).into())
}

/// As [`all`], for at least one object.
pub fn any<T: Handle, C: Into<Literal<T::Domain>>>(
    body: impl FnOnce(T) -> C,
) -> Literal<T::Domain> {
    quantify(false, |variable| body(variable).into())
}
