//! Numbers for random problems. They stay whole and in small ranges, so brute force ends and is exact.

use fastrand::Rng;

use super::oracle::State;
use super::random::{TABLE, parameters, term};
use crate::model::{
    Assignment, Atom, Comparison, Declarations, Expression, Instance, Kind, ObjectId, Operation,
    Pattern, Predicate, PredicateId, Range, Relation,
};

/// The arity and range of each number. They follow the cost table, and the last is never changed.
const NUMBERS: [(usize, f64, f64); 4] =
    [(0, 0.0, 5.0), (0, -2.0, 2.0), (1, 0.0, 2.0), (1, 0.0, 3.0)];

fn number(random: &mut Rng, parameters: u8, count: usize) -> Pattern {
    let at = random.usize(..count);
    let terms = (0..NUMBERS[at].0).map(|_| term(random, parameters)).collect();
    Pattern { predicate: PredicateId::new(TABLE + 1 + at), terms }
}

/// Only with `is_free` may it be a fraction, or undefined.
fn expression(random: &mut Rng, parameters: u8, is_free: bool) -> Expression {
    match random.u8(..14) {
        0..=5 => Expression::constant(random.i8(0..=2).into()),
        6..=9 => Expression::number(number(random, parameters, NUMBERS.len())),
        10 if is_free => Expression::number(Pattern {
            predicate: PredicateId::new(TABLE),
            terms: vec![term(random, parameters)],
        }),
        _ => {
            let op = Operation::ALL[random.usize(..Operation::ALL.len())];
            let left = expression(random, parameters, is_free);
            match op {
                _ if op.is_unary() => left.unary(op),
                // Halves are exact, and 0 has no quotient.
                Operation::Divide if is_free => left.binary(
                    op,
                    Expression::number(number(random, parameters, 2))
                        .binary(Operation::Min, Expression::constant(2.0)),
                ),
                Operation::Divide => left,
                _ => left.binary(op, expression(random, parameters, is_free)),
            }
        }
    }
}

fn relation(random: &mut Rng) -> Relation {
    Relation::ALL[[0, 0, 0, 1, 2, 2, 3, 4, 5][random.usize(..9)]]
}

pub(super) fn comparison(random: &mut Rng, count: u8) -> Comparison {
    let left = Expression::number(number(random, count, NUMBERS.len()));
    Comparison { left, relation: relation(random), right: expression(random, count, true) }
}

pub(super) fn assignment(random: &mut Rng, count: u8) -> Assignment {
    let (operation, value) = match random.u8(..10) {
        0..=3 => (Some(Operation::Add), Expression::constant(random.i8(1..=2).into())),
        4 | 5 => (Some(Operation::Subtract), Expression::constant(1.0)),
        6 => (Some(Operation::Divide), Expression::constant([0.5, -1.0][random.usize(..2)])),
        _ => (
            [None, None, Some(Operation::Add), Some(Operation::Multiply)][random.usize(..4)],
            expression(random, count, false),
        ),
    };
    Assignment { number: number(random, count, NUMBERS.len() - 1), operation, value }
}

pub(super) fn enrich(random: &mut Rng, declarations: &mut Declarations) {
    declarations.predicates.extend(NUMBERS.iter().enumerate().map(
        |(at, &(arity, least, most))| Predicate {
            name: format!("n{at}"),
            parameters: parameters((0..arity).map(|_| 0)),
            kind: Kind::Number(Range::new(least, most)),
        },
    ));
    for action in &mut declarations.actions {
        let count = action.parameters.len() as u8;
        if random.u8(..3) == 0 {
            (action.adds, action.deletes) = Default::default();
            action.preconditions.truncate(random.usize(..2));
        }
        for _ in 0..random.usize(..=1) {
            action.comparisons.push(comparison(random, count));
        }
        for _ in 0..random.usize(usize::from(action.adds.is_empty())..=2) {
            action.assignments.push(assignment(random, count));
        }
        action.variable_cost = (random.u8(..6) == 0).then(|| expression(random, count, true));
    }
}

/// Any number of a problem with a value in its range, if the problem has numbers.
pub(crate) fn any_value(random: &mut Rng, problem: &Instance) -> Option<(Atom, f64)> {
    problem.schema().predicates.get(TABLE + 1).filter(|it| it.is_number())?;
    let at = random.usize(..NUMBERS.len());
    let (arity, least, most) = NUMBERS[at];
    let objects: Vec<ObjectId> = problem.objects().collect();
    let args = (0..arity).map(|_| objects[random.usize(..objects.len())]).collect();
    Some((
        Atom { predicate: PredicateId::new(TABLE + 1 + at), args },
        random.i8(least as i8..=most as i8).into(),
    ))
}

pub(super) fn set_numbers(random: &mut Rng, problem: &mut Instance, count: usize) {
    for _ in 0..count {
        any_value(random, problem)
            .into_iter()
            .for_each(|(number, value)| problem.set_number(&number, value).unwrap());
    }
}

/// Any comparison of a number with a constant, if the problem has numbers.
pub(crate) fn any_comparison(random: &mut Rng, problem: &Instance) -> Option<Comparison<Atom>> {
    let (number, value) = any_value(random, problem)?;
    Some(Comparison {
        left: Expression::number(number),
        relation: relation(random),
        right: Expression::constant(value),
    })
}

/// Adds comparisons that hold in `far`, and now and then one that may be out of reach.
pub(super) fn add_goals(random: &mut Rng, problem: &mut Instance, far: &State) {
    for _ in 0..3 {
        let Some(mut goal) = any_comparison(random, problem) else { return };
        if let Some((other, _)) = any_value(random, problem).filter(|_| random.u8(..4) == 0) {
            goal.left = goal.left.binary(
                [Operation::Add, Operation::Multiply][random.usize(..2)],
                Expression::number(other),
            );
        }
        if far.holds(problem, &goal.atom()) && !problem.holds(&goal.atom()) || random.u8(..12) == 0
        {
            problem.set_goal(&goal.condition(), true);
        }
    }
}
