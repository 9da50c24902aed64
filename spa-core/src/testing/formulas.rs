//! Formulas, conditional effects and rules for random problems.

use fastrand::Rng;

use super::arithmetic;
use super::oracle::State;
use super::random::{FLUENTS, TABLE, parameters, pattern, term};
use crate::model::{
    Condition, ConditionalEffect, Declarations, Equality, Formula, Instance, Kind, ObjectId,
    Pattern, Predicate, PredicateId, Rule, Term, TypeId,
};

/// The arities of the derived predicates. The last two may depend on each other.
const DERIVED: [usize; 3] = [0, 1, 1];

fn any_type(random: &mut Rng) -> TypeId {
    TypeId::new(random.usize(..6).saturating_sub(3))
}

/// It reads the first `readable` derived predicates, and negates only the first `negatable`.
#[derive(Clone, Copy)]
struct Language<'a> {
    predicates: &'a [Predicate],
    readable: usize,
    negatable: usize,
}

impl<'a> Language<'a> {
    fn of(predicates: &'a [Predicate]) -> Self {
        let count = predicates.iter().filter(|it| it.kind == Kind::Derived).count();
        Self { predicates, readable: count, negatable: count }
    }

    fn formula(self, random: &mut Rng, bound: u8, depth: u8) -> Formula {
        let is_all = random.bool();
        match random.u8(..if depth == 0 { 8 } else { 16 }) {
            0 | 1 if self.readable > 0 => {
                let at = random.usize(..self.readable);
                let terms = (0..DERIVED[at]).map(|_| term(random, bound)).collect();
                let predicate = PredicateId::new(self.predicates.len() - DERIVED.len() + at);
                Formula::fact(Pattern { predicate, terms }, at >= self.negatable || is_all)
            }
            2 if bound > 0 && is_all => Formula::Equality(Equality {
                left: Term::Parameter(bound - 1),
                right: term(random, bound),
                equal: random.bool(),
            }),
            3 | 4 if self.predicates.iter().any(Predicate::is_number) => {
                Formula::Comparison(arithmetic::comparison(random, bound))
            }
            0..8 => Formula::fact(pattern(random, bound, 0..TABLE), random.u8(..3) > 0),
            8..13 => Formula::junction(
                random.u8(..3) == 0,
                [(); 2].map(|()| self.formula(random, bound, depth - 1)),
            ),
            _ => Formula::Quantifier {
                is_all,
                ty: any_type(random),
                body: self.formula(random, bound + 1, depth - 1).into(),
            },
        }
    }
}

pub(super) fn add_rules(
    random: &mut Rng,
    Declarations { predicates, rules, .. }: &mut Declarations,
) {
    predicates.extend(DERIVED.iter().enumerate().map(|(at, &arity)| Predicate {
        name: format!("d{at}"),
        parameters: parameters((0..arity).map(|_| 0)),
        kind: Kind::Derived,
    }));
    for (at, &arity) in DERIVED.iter().enumerate() {
        let language = Language { predicates, readable: [0, 3, 3][at], negatable: at.min(1) };
        for _ in 0..random.usize(1..=2) {
            let (predicate, types) = (
                PredicateId::new(predicates.len() - DERIVED.len() + at),
                (0..arity).map(|_| any_type(random)).collect(),
            );
            rules.push(Rule { predicate, types, body: language.formula(random, arity as u8, 2) });
        }
    }
}

pub(super) fn enrich(
    random: &mut Rng,
    Declarations { predicates, actions, .. }: &mut Declarations,
) {
    let language = Language::of(predicates);
    for action in actions {
        let count = action.parameters.len() as u8;
        if random.u8(..3) == 0 {
            action.preconditions.truncate(1);
            action.require(language.formula(random, count, 2));
        }
        for _ in 0..random.usize(..=2) {
            let variables = Vec::from_iter(random.bool().then(|| any_type(random)));
            let bound = count + variables.len() as u8;
            let condition = if random.u8(..6) == 0 {
                Formula::default()
            } else {
                language.formula(random, bound, 1)
            };
            let mut effect = ConditionalEffect { variables, condition, ..Default::default() };
            while effect.is_empty() || random.u8(..3) == 0 {
                match random.u8(..5) {
                    0 | 1 => effect.adds.push(pattern(random, bound, 0..FLUENTS)),
                    2 if predicates.iter().any(Predicate::is_number) => {
                        effect.assignments.push(arithmetic::assignment(random, bound))
                    }
                    _ => effect.deletes.push(pattern(random, bound, 0..FLUENTS)),
                }
            }
            action.conditional_effects.push(effect);
        }
    }
}

/// Any formula about the objects of a problem.
pub(crate) fn any_formula(random: &mut Rng, problem: &Instance) -> Condition {
    let objects: Vec<ObjectId> = problem.objects().collect();
    let args = [(); 2].map(|()| objects[random.usize(..objects.len())]);
    Language::of(&problem.schema().predicates).formula(random, 2, 2).bound(&args).condition()
}

/// Adds formulas that hold in `far`, and now and then one that may be out of reach.
pub(super) fn add_goals(random: &mut Rng, problem: &mut Instance, far: &State) {
    for _ in 0..if problem.schema().is_adl() { 4 } else { 0 } {
        let goal = any_formula(random, problem);
        let holds = |state: &State| state.holds(problem, &goal.atom) == goal.positive;
        if holds(far) && !holds(&State::of(problem)) || random.u8(..16) == 0 {
            problem.set_goal(&goal, true);
        }
    }
}
