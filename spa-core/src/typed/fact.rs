//! Facts, their negations, and entries of cost tables.

use super::condition::Compound;
use std::fmt;
use std::ops::Not;
use std::sync::Arc;

use smallvec::SmallVec;

use super::object::debug_as_display;
use super::{Domain, Object};
use crate::model::{Formula, Identity, PredicateId, Schema};

/// A predicate applied to objects, such as `on(a, b)`. `!fact` is its negation.
///
/// A comparison of [numbers](crate::numeric) such as `wood >= 3`, or a [condition](crate::condition)
/// such as `a || b`, is a [compound](Self::is_compound) fact. Like a derived one, it can be a goal and
/// be asked about, but not be set.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Fact<D: Domain> {
    pub(crate) schema: Schema,
    pub(crate) predicate: PredicateId,
    pub(crate) args: SmallVec<[Object<D>; 2]>,
    pub(crate) compound: Option<Arc<Compound>>,
}

impl<D: Domain> Fact<D> {
    pub(crate) fn new(
        schema: Schema,
        predicate: PredicateId,
        args: impl IntoIterator<Item = Identity>,
    ) -> Self {
        let args = args.into_iter().map(Object::new).collect();
        Self { schema, predicate, args, compound: None }
    }

    /// The predicate's name. For a compound fact it is the outermost operator, such as `>=`, `||` or `all`.
    pub fn name(&self) -> &str {
        match self.compound.as_deref() {
            None => &self.schema.predicate(self.predicate).name,
            Some(Compound::Formula(Formula::Comparison(it))) => it.relation.symbol(),
            Some(Compound::Formula(Formula::Equality(it))) => ["!=", "=="][usize::from(it.equal)],
            Some(Compound::Formula(Formula::Quantifier { is_all, .. })) => {
                ["any", "all"][usize::from(*is_all)]
            }
            Some(Compound::Formula(Formula::Junction { is_all: false, .. })) => "||",
            Some(_) => "&&",
        }
    }

    /// Whether it is a comparison or a formula, and not a predicate applied to objects.
    pub fn is_compound(&self) -> bool {
        self.compound.is_some()
    }

    /// The objects, in the order of the predicate's parameters. A compound fact has each that it names, once.
    pub fn arguments(&self) -> &[Object<D>] {
        &self.args
    }
}

/// A fact that is to be true, or to be false. The negation of a compound fact is another
/// compound fact, so such a literal is always positive.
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
        !Literal::from(self)
    }
}

impl<D: Domain> Not for Literal<D> {
    type Output = Self;

    fn not(self) -> Self {
        let Self { mut fact, positive } = self;
        match fact.compound.as_mut().map(Arc::make_mut) {
            None => return Self { fact, positive: !positive },
            Some(Compound::Formula(formula)) => *formula = std::mem::take(formula).negated(),
            Some(_) => {}
        }
        fact.into()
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
        let notation = self.schema.notation;
        match self.compound.as_deref() {
            Some(Compound::Formula(formula)) => f.write_str(&self.schema.show_formula(
                formula,
                &|at| self.args[at.index()].to_string(),
                0,
            )),
            Some(_) => f.write_str("(a condition that no problem takes)"),
            None if self.schema.predicate(self.predicate).is_number() => {
                f.write_str(&notation.number(self.name(), self.args.iter()))
            }
            None => notation.applied(self.name(), self.args.iter()).fmt(f),
        }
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
