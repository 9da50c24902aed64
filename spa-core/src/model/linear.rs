//! The linear form of an expression says which way each number moves it.

use smallvec::{SmallVec, smallvec};

use super::{Operation, Part, Token, fold};

/// A constant, plus each number times its weight. No number is listed twice, and no weight is 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Linear<N> {
    pub constant: f64,
    pub terms: SmallVec<[(N, f64); 2]>,
}

impl<N: Clone + PartialEq> Linear<N> {
    /// `None` if the expression is not linear, or has no value whatever its numbers are.
    pub fn of(tokens: &[Token<N>]) -> Option<Self> {
        let linear = fold(tokens, |part: Part<N, Option<Self>>| match part {
            Part::Constant(constant) => Some(Self::constant(constant)),
            Part::Number(number) => {
                Some(Self { constant: 0.0, terms: smallvec![(number.clone(), 1.0)] })
            }
            Part::Unary(op, operand) => Self::constant(0.0).combine(op, operand?),
            Part::Binary(op, left, right) => left?.combine(op, right?),
        })?;
        let weights = linear.terms.iter().map(|term| term.1);
        weights.chain([linear.constant]).all(f64::is_finite).then_some(linear)
    }

    pub fn constant(constant: f64) -> Self {
        Self { constant, terms: SmallVec::new() }
    }

    fn combine(self, op: Operation, other: Self) -> Option<Self> {
        match (op, self.terms.is_empty(), other.terms.is_empty()) {
            (_, true, true) => Some(Self::constant(op.apply(self.constant, other.constant))),
            (Operation::Add, ..) => Some(self.plus(1.0, &other)),
            (Operation::Subtract | Operation::Negate, ..) => Some(self.plus(-1.0, &other)),
            (Operation::Multiply, true, _) => Some(Self::constant(0.0).plus(self.constant, &other)),
            (Operation::Multiply, _, true) => Some(Self::constant(0.0).plus(other.constant, &self)),
            (Operation::Divide, _, true) => {
                Some(Self::constant(0.0).plus(1.0 / other.constant, &self))
            }
            _ => None,
        }
    }

    /// This, plus so many times `other`.
    pub fn plus(mut self, times: f64, other: &Self) -> Self {
        self.constant += times * other.constant;
        for (number, weight) in &other.terms {
            match self.terms.iter_mut().find(|term| term.0 == *number) {
                Some(term) => term.1 += times * weight,
                None => self.terms.push((number.clone(), times * weight)),
            }
        }
        self.terms.retain(|term| term.1 != 0.0);
        self
    }

    pub fn weight(&self, number: &N) -> f64 {
        self.terms.iter().find(|term| term.0 == *number).map_or(0.0, |term| term.1)
    }
}
