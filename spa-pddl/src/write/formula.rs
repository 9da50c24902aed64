//! Facts and formulas as PDDL, for an action, a rule or a goal.

use spa_core::__private::{Comparison, Expression, Formula, Pattern, PredicateId, Term, TypeId};

use super::arithmetic::{self, joined};
use super::naming::variables;
use super::{Writer, list, signed};
use crate::limits;

pub(super) struct Scope<'a> {
    pub writer: &'a Writer<'a>,
    /// The names of the parameters, and then of as many variables as may follow.
    pub variables: Vec<String>,
}

impl<'a> Scope<'a> {
    pub fn new(writer: &'a Writer<'a>, parameters: impl Iterator<Item = &'a str>) -> Self {
        let more = if writer.instance.is_adl() || !writer.instance.schema().rules.is_empty() {
            limits::PARAMETERS
        } else {
            0
        };
        Self { writer, variables: variables(parameters.chain(std::iter::repeat_n("v", more))) }
    }

    pub fn term(&self, term: Term) -> &str {
        match term {
            Term::Parameter(at) => &self.variables[usize::from(at)],
            Term::Constant(object) => &self.writer.names.objects[object.index()],
        }
    }

    pub fn pattern(&self, Pattern { predicate, terms }: &Pattern) -> String {
        if *predicate == PredicateId::DURATION {
            return "?duration".into();
        }
        list(&self.writer.names.predicates[predicate.index()], terms.iter().map(|&t| self.term(t)))
    }

    pub fn comparison(&self, comparison: &Comparison) -> String {
        arithmetic::comparison(comparison, &|pattern| self.pattern(pattern))
    }

    /// The variables from position `first` on, each with its type.
    pub fn typed(&self, first: usize, types: &[TypeId]) -> Vec<String> {
        let typed = self.variables[first..].iter().zip(types);
        typed
            .map(|(name, ty)| format!("{name} - {}", self.writer.names.types[ty.index()]))
            .collect()
    }

    pub fn quantified(&self, is_all: bool, first: usize, types: &[TypeId], body: String) -> String {
        let (head, variables) =
            (if is_all { "forall" } else { "exists" }, self.typed(first, types).join(" "));
        if types.is_empty() { body } else { format!("({head} ({variables}) {body})") }
    }

    /// `bound` counts the parameters and variables around it.
    pub fn formula(&self, formula: &Formula, bound: usize) -> String {
        match formula {
            Formula::Fact(it) => signed(it.positive, self.pattern(&it.pattern)),
            Formula::Equality(it) => {
                signed(it.equal, list("=", [self.term(it.left), self.term(it.right)]))
            }
            Formula::Comparison(it) => self.comparison(it),
            Formula::Junction { is_all, parts } => joined(
                if *is_all { "and" } else { "or" },
                parts.iter().map(|it| self.formula(it, bound)).collect(),
            ),
            Formula::Quantifier { is_all, ty, body } => {
                self.quantified(*is_all, bound, &[*ty], self.formula(body, bound + 1))
            }
        }
    }
}

impl Writer<'_> {
    /// Whether a conditional effect changes a number. No precondition can then say what it becomes.
    pub(super) fn is_changed_conditionally(&self, number: PredicateId) -> bool {
        let schema = self.instance.schema();
        schema.assignments_to(number).iter().any(|&(id, _)| schema.parent(id) != id)
    }

    /// That those numbers are in their ranges. Every action and the goal need it, which leaves the same plans.
    pub(super) fn invariants(&self) -> Vec<Formula> {
        let (schema, mut invariants) = (self.instance.schema(), Vec::new());
        for (predicate, declared) in (0..)
            .map(PredicateId)
            .zip(&schema.predicates)
            .filter(|it| self.is_changed_conditionally(it.0))
        {
            let terms = (0..declared.parameters.len() as u8).map(Term::Parameter).collect();
            let left = Expression::number(Pattern { predicate, terms });
            invariants.extend(schema.range(predicate).bounds().map(|(relation, bound)| {
                let body = Formula::Comparison(Comparison {
                    left: left.clone(),
                    relation,
                    right: Expression::constant(bound),
                });
                declared.parameters.iter().rfold(body, |body, it| Formula::Quantifier {
                    is_all: true,
                    ty: it.ty,
                    body: body.into(),
                })
            }));
        }
        invariants
    }
}
