//! Conditions with `and`, `or` and quantifiers, the effects that have one, and derived predicates.
//!
//! A variable is a [`Term::Parameter`] whose position follows those that are bound around it.

use super::{
    Assignment, Comparison, Equality, ObjectId, Pattern, Precondition, PredicateId, Term, TypeId,
};

/// Negations stand on facts alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Fact(Precondition),
    Equality(Equality),
    Comparison(Comparison),
    /// A conjunction, or else a disjunction.
    Junction {
        is_all: bool,
        parts: Vec<Self>,
    },
    /// It binds one variable.
    Quantifier {
        is_all: bool,
        ty: TypeId,
        body: Box<Self>,
    },
}

/// Effects that a step has for each choice of the variables under which the condition holds before it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ConditionalEffect {
    pub variables: Vec<TypeId>,
    pub condition: Formula,
    pub adds: Vec<Pattern>,
    pub deletes: Vec<Pattern>,
    pub assignments: Vec<Assignment>,
}

/// A derived predicate holds of objects of these types where the body does. Of the ways to read a
/// recursive one, that with the fewest facts counts.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub predicate: PredicateId,
    pub types: Vec<TypeId>,
    pub body: Formula,
}

/// True.
impl Default for Formula {
    fn default() -> Self {
        Self::Junction { is_all: true, parts: Vec::new() }
    }
}

impl Formula {
    pub fn fact(pattern: Pattern, positive: bool) -> Self {
        Self::Fact(Precondition { pattern, positive })
    }

    /// Parts of the same kind are merged, and a single part stands for itself.
    pub fn junction(is_all: bool, given: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for part in given {
            match part {
                Self::Junction { is_all: same, parts: more } if same == is_all => {
                    parts.extend(more)
                }
                part => parts.push(part),
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { Self::Junction { is_all, parts } }
    }

    /// What has to hold together for it to hold.
    pub fn conjuncts(&self) -> &[Self] {
        match self {
            Self::Junction { is_all: true, parts } => parts,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Fact(it) => Self::fact(it.pattern, !it.positive),
            Self::Equality(it) => Self::Equality(Equality { equal: !it.equal, ..it }),
            Self::Comparison(it) => {
                Self::Comparison(Comparison { relation: it.relation.negated(), ..it })
            }
            Self::Junction { is_all, parts } => Self::Junction {
                is_all: !is_all,
                parts: parts.into_iter().map(Self::negated).collect(),
            },
            Self::Quantifier { is_all, ty, body } => {
                Self::Quantifier { is_all: !is_all, ty, body: body.negated().into() }
            }
        }
    }

    pub fn map_terms(&self, map: &mut impl FnMut(Term) -> Term) -> Self {
        match self {
            Self::Fact(it) => Self::fact(it.pattern.map_terms(&mut *map), it.positive),
            Self::Equality(it) => Self::Equality(Equality {
                left: map(it.left),
                right: map(it.right),
                equal: it.equal,
            }),
            Self::Comparison(it) => Self::Comparison(it.map(|number| number.map_terms(&mut *map))),
            Self::Junction { is_all, parts } => Self::Junction {
                is_all: *is_all,
                parts: parts.iter().map(|it| it.map_terms(map)).collect(),
            },
            Self::Quantifier { is_all, ty, body } => {
                Self::Quantifier { is_all: *is_all, ty: *ty, body: body.map_terms(map).into() }
            }
        }
    }

    /// With objects for its first variables.
    pub fn bound(&self, args: &[ObjectId]) -> Self {
        self.map_terms(&mut |term| match term {
            Term::Parameter(at) if usize::from(at) >= args.len() => {
                Term::Parameter(at - args.len() as u8)
            }
            _ => Term::Constant(term.bind(args)),
        })
    }

    /// The same under `count` more variables, which come after the first `outer`.
    pub fn nested(&self, outer: usize, count: usize) -> Self {
        self.map_terms(&mut |term| term.nested(outer, count))
    }

    /// Itself and all its parts, outer ones first.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            match next {
                Self::Junction { parts, .. } => pending.extend(parts.iter().rev()),
                Self::Quantifier { body, .. } => pending.push(body),
                _ => {}
            }
            Some(next)
        })
    }

    pub fn facts(&self) -> impl Iterator<Item = &Precondition> {
        self.walk().filter_map(|part| if let Self::Fact(fact) = part { Some(fact) } else { None })
    }

    pub fn comparisons(&self) -> impl Iterator<Item = &Comparison> {
        self.walk().filter_map(|part| if let Self::Comparison(it) = part { Some(it) } else { None })
    }

    /// The facts and the numbers that it reads.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.facts()
            .map(|fact| &fact.pattern)
            .chain(self.comparisons().flat_map(Comparison::numbers))
    }

    /// The variables that it names, one bit each.
    pub fn parameters(&self) -> u64 {
        let equalities =
            self.walk().filter_map(|it| if let Self::Equality(it) = it { Some(it) } else { None });
        let equalities = equalities.map(|it| Term::parameters(&[it.left, it.right]));
        self.patterns()
            .map(|it| Term::parameters(&it.terms))
            .chain(equalities)
            .fold(0, |all, it| all | it)
    }

    /// How deeply its parts are nested, and how deeply its quantifiers.
    pub fn depth(&self) -> (usize, usize) {
        match self {
            Self::Junction { parts, .. } => {
                parts.iter().map(Self::depth).fold((1, 0), |a, b| (a.0.max(b.0 + 1), a.1.max(b.1)))
            }
            Self::Quantifier { body, .. } => {
                let (parts, variables) = body.depth();
                (parts + 1, variables + 1)
            }
            _ => (1, 0),
        }
    }
}

impl ConditionalEffect {
    /// One without effects yet, that is written inside this one, in an action with so many parameters.
    pub fn inner(&self, parameters: usize, variables: &[TypeId], condition: Formula) -> Self {
        let outer = self.condition.nested(parameters + self.variables.len(), variables.len());
        Self {
            variables: [&self.variables, variables].concat(),
            condition: Formula::junction(true, [outer, condition]),
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.adds.is_empty() && self.deletes.is_empty() && self.assignments.is_empty()
    }

    /// What must hold for it to change anything. A lone delete changes only a fact that is true.
    pub fn scope(&self) -> Formula {
        match &self.deletes[..] {
            [only] if self.adds.is_empty() && self.assignments.is_empty() => {
                Formula::junction(true, [self.condition.clone(), Formula::fact(only.clone(), true)])
            }
            _ => self.condition.clone(),
        }
    }

    /// Every fact and number that it reads or writes.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        let numbers = self.assignments.iter().flat_map(|it| it.value.numbers().chain([&it.number]));
        self.condition.patterns().chain(&self.adds).chain(&self.deletes).chain(numbers)
    }
}
