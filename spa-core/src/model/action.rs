//! An action as a front end declares it (section 3.1).

use super::{
    Args, Assignment, Atom, Comparison, ConditionalEffect, Expression, Formula, ObjectId,
    PredicateId, Timing, TypeId,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub ty: TypeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    /// A position among the action's parameters.
    Parameter(u8),
    Constant(ObjectId),
}

/// A predicate applied to terms.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    pub predicate: PredicateId,
    pub terms: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Precondition {
    pub pattern: Pattern,
    pub positive: bool,
}

/// `left == right`, or `left != right`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Equality {
    pub left: Term,
    pub right: Term,
    pub equal: bool,
}

/// An action. Its deletes happen before its adds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Action {
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// In [`Tables`](super::Tables) this also holds each entry of a cost table that the action reads: a
    /// step cannot run where that is not stated, and so no search has to know about cost tables.
    pub preconditions: Vec<Precondition>,
    pub equalities: Vec<Equality>,
    pub adds: Vec<Pattern>,
    pub deletes: Vec<Pattern>,
    pub comparisons: Vec<Comparison>,
    /// The preconditions that are none of the above. In `Tables`, those on derived predicates are here.
    pub formulas: Vec<Formula>,
    /// Their deletes happen with the others, and so do their adds. Their assignments come last.
    pub conditional_effects: Vec<ConditionalEffect>,
    /// Every value is read before any number is written. Those to one number are made in order.
    pub assignments: Vec<Assignment>,
    /// A step costs this, plus each of `cost_entries`, plus `variable_cost`.
    pub fixed_cost: f64,
    pub cost_entries: Vec<Pattern>,
    pub variable_cost: Option<Expression>,
    /// If it is durative. The tables then compose its conditions and effects from this.
    pub timing: Option<Box<Timing>>,
    /// The duration that plans give it, which the tables work out too.
    pub duration: Option<Expression>,
}

impl Action {
    /// Adds a precondition, with each of its conjuncts in the list for its kind.
    pub fn require(&mut self, formula: Formula) {
        match formula {
            Formula::Fact(fact) => self.preconditions.push(fact),
            Formula::Equality(equality) => self.equalities.push(equality),
            Formula::Comparison(comparison) => self.comparisons.push(comparison),
            Formula::Junction { is_all: true, parts } => {
                parts.into_iter().for_each(|it| self.require(it))
            }
            formula => self.formulas.push(formula),
        }
    }

    /// Its preconditions of every kind.
    pub fn requirements(&self) -> impl Iterator<Item = Formula> {
        (self.preconditions.iter().cloned().map(Formula::Fact))
            .chain(self.equalities.iter().copied().map(Formula::Equality))
            .chain(self.comparisons.iter().cloned().map(Formula::Comparison))
            .chain(self.formulas.iter().cloned())
    }

    /// With those of its conditional effects.
    pub fn all_assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.assignments
            .iter()
            .chain(self.conditional_effects.iter().flat_map(|it| &it.assignments))
    }

    /// With another value for each of those.
    pub fn map_values(&self, map: impl Fn(&Expression) -> Expression) -> Self {
        let mut new = self.clone();
        let conditional = new.conditional_effects.iter_mut().flat_map(|it| &mut it.assignments);
        new.assignments.iter_mut().chain(conditional).for_each(|it| it.value = map(&it.value));
        new
    }

    /// Whether it has a formula or a conditional effect.
    pub fn is_adl(&self) -> bool {
        !(self.formulas.is_empty() && self.conditional_effects.is_empty())
    }

    /// Its formulas, and the conditions of its effects.
    pub fn conditions(&self) -> impl Iterator<Item = &Formula> {
        self.formulas.iter().chain(self.conditional_effects.iter().map(|it| &it.condition))
    }

    /// The parameters that its arithmetic, formulas and conditional effects name, one bit each.
    pub fn extended_parameters(&self) -> u64 {
        let numbers = self
            .expressions()
            .flat_map(Expression::numbers)
            .chain(self.assignments.iter().map(|it| &it.number));
        let effects = self.conditional_effects.iter().flat_map(ConditionalEffect::patterns);
        let named =
            numbers.chain(&self.cost_entries).chain(effects).map(|it| Term::parameters(&it.terms));
        named.chain(self.conditions().map(Formula::parameters)).fold(0, |all, it| all | it)
    }

    /// The entries of cost tables, and the numbers, that its cost or its duration depends on.
    pub fn cost_terms(&self) -> impl Iterator<Item = &Pattern> + Clone {
        let variable = self
            .variable_cost
            .iter()
            .chain(&self.duration)
            .flat_map(|cost| super::numbers(&cost.0));
        self.cost_entries.iter().chain(variable)
    }

    /// Both sides of each comparison, the value of each assignment, the variable cost and the duration.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let sides = self.comparisons.iter().flat_map(|it| [&it.left, &it.right]);
        sides
            .chain(self.assignments.iter().map(|it| &it.value))
            .chain(&self.variable_cost)
            .chain(&self.duration)
    }
}

impl Term {
    /// The parameters among some terms, one bit each.
    pub fn parameters(terms: &[Self]) -> u64 {
        terms.iter().fold(0, |set, term| match term {
            Self::Parameter(at) => set | 1 << at,
            Self::Constant(_) => set,
        })
    }

    /// The same under `count` more variables, which come after the first `outer`.
    pub fn nested(self, outer: usize, count: usize) -> Self {
        match self {
            Self::Parameter(at) if usize::from(at) >= outer => {
                Self::Parameter(at.saturating_add(count as u8))
            }
            _ => self,
        }
    }

    #[inline]
    pub fn bind(self, args: &[ObjectId]) -> ObjectId {
        match self {
            Self::Parameter(at) => args[usize::from(at)],
            Self::Constant(object) => object,
        }
    }
}

impl Pattern {
    pub fn map_terms(&self, map: impl FnMut(Term) -> Term) -> Self {
        Self { predicate: self.predicate, terms: self.terms.iter().copied().map(map).collect() }
    }

    /// The atom that this stands for in a step with these arguments.
    #[inline]
    pub fn bind(&self, args: &[ObjectId]) -> Atom {
        let mut bound = Args::new();
        for term in &self.terms {
            bound.push(term.bind(args));
        }
        Atom { predicate: self.predicate, args: bound }
    }

    /// The arguments of that atom.
    #[inline]
    pub fn objects(&self, args: &[ObjectId]) -> impl ExactSizeIterator<Item = ObjectId> + Clone {
        self.terms.iter().map(move |term| term.bind(args))
    }
}

impl Equality {
    #[inline]
    pub fn holds(&self, args: &[ObjectId]) -> bool {
        (self.left.bind(args) == self.right.bind(args)) == self.equal
    }
}
