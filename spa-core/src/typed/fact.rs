//! Facts, their negations, and entries of cost tables.

use std::fmt;
use std::ops::Not;

use smallvec::SmallVec;

use super::object::debug_as_display;
use super::{Domain, Object};
use crate::model::{Identity, PredicateId, Schema};

/// A predicate applied to objects, such as `on(a, b)`. `!fact` is its negation.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Fact<D: Domain> {
    pub(crate) schema: Schema,
    pub(crate) predicate: PredicateId,
    pub(crate) args: SmallVec<[Object<D>; 2]>,
}

impl<D: Domain> Fact<D> {
    pub(crate) fn new(
        schema: Schema,
        predicate: PredicateId,
        args: impl IntoIterator<Item = Identity>,
    ) -> Self {
        Self { schema, predicate, args: args.into_iter().map(Object::new).collect() }
    }

    /// The predicate's name.
    pub fn name(&self) -> &str {
        &self.schema.predicate(self.predicate).name
    }

    /// The objects, in the order of the predicate's parameters.
    pub fn arguments(&self) -> &[Object<D>] {
        &self.args
    }
}

/// A fact that is to be true, or to be false.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Literal<D: Domain> {
    pub(crate) fact: Fact<D>,
    pub(crate) positive: bool,
}

impl<D: Domain> Literal<D> {
    /// The fact, without its sign.
    pub fn fact(&self) -> &Fact<D> {
        &self.fact
    }

    /// Whether the fact is to be true.
    pub fn is_positive(&self) -> bool {
        self.positive
    }
}

/// A place in a cost table, such as `distance(home, shop)`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct CostEntry<D: Domain>(pub(crate) Fact<D>);

impl<D: Domain> CostEntry<D> {
    /// The table's name.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The objects, in the order of the table's parameters.
    pub fn arguments(&self) -> &[Object<D>] {
        self.0.arguments()
    }
}

impl<D: Domain> From<Fact<D>> for Literal<D> {
    fn from(fact: Fact<D>) -> Self {
        Self { fact, positive: true }
    }
}

impl<D: Domain> From<&Fact<D>> for Literal<D> {
    fn from(fact: &Fact<D>) -> Self {
        fact.clone().into()
    }
}

impl<D: Domain> From<&Self> for Literal<D> {
    fn from(literal: &Self) -> Self {
        literal.clone()
    }
}

impl<D: Domain> Not for &Fact<D> {
    type Output = Literal<D>;

    fn not(self) -> Literal<D> {
        !self.clone()
    }
}

impl<D: Domain> Not for Fact<D> {
    type Output = Literal<D>;

    fn not(self) -> Literal<D> {
        Literal { fact: self, positive: false }
    }
}

impl<D: Domain> Not for Literal<D> {
    type Output = Self;

    fn not(self) -> Self {
        Self { fact: self.fact, positive: !self.positive }
    }
}

impl<D: Domain> Not for &Literal<D> {
    type Output = Literal<D>;

    fn not(self) -> Literal<D> {
        !self.clone()
    }
}

impl<D: Domain> fmt::Display for Fact<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.schema.notation.applied(self.name(), self.args.iter()).fmt(f)
    }
}

impl<D: Domain> fmt::Display for Literal<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fact.schema.notation.signed(self.positive, &self.fact).fmt(f)
    }
}

impl<D: Domain> fmt::Display for CostEntry<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

debug_as_display!(Fact, Literal, CostEntry);
