//! An action as a front end declares it (section 3.1).

use super::{Args, Atom, ObjectId, PredicateId, TypeId};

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// In [`Tables`](super::Tables) this also holds each of `cost_entries`: a step whose cost is not stated cannot
    /// run, and so no search has to know about cost tables.
    pub preconditions: Vec<Precondition>,
    pub equalities: Vec<Equality>,
    pub adds: Vec<Pattern>,
    pub deletes: Vec<Pattern>,
    /// A step costs this, plus each of `cost_entries`.
    pub fixed_cost: f64,
    pub cost_entries: Vec<Pattern>,
}

impl Term {
    /// The parameters among some terms, one bit each.
    pub fn parameters(terms: &[Self]) -> u64 {
        terms.iter().fold(0, |set, term| match term {
            Self::Parameter(at) => set | 1 << at,
            Self::Constant(_) => set,
        })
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
