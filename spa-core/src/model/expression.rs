//! Arithmetic over numbers, and comparisons of it.
//!
//! An expression is a list in postfix order, so no depth of nesting can overflow the stack. A value
//! that is undefined or not finite is NaN, which spreads to every result and meets no comparison.

use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::Pattern;

/// Two values that differ by no more than this are equal, in every comparison and range.
pub const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Negate,
    Abs,
    /// 0 if the left is 0, and otherwise the right. Only the engine writes it, for conditional effects.
    When,
}

impl Operation {
    pub const ALL: [Self; 8] = [
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Divide,
        Self::Min,
        Self::Max,
        Self::Negate,
        Self::Abs,
    ];

    #[inline]
    pub fn is_unary(self) -> bool {
        matches!(self, Self::Negate | Self::Abs)
    }

    /// A unary operation reads `b` alone.
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        let value = match self {
            Self::Add => sum(a, b),
            Self::Subtract => sum(a, -b),
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Min | Self::Max if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Negate => -b,
            Self::Abs => b.abs(),
            Self::When if a == 0.0 => 0.0,
            Self::When => b,
        };
        // Adding 0 turns -0 into 0, so that equal values have equal bits.
        if value.is_finite() { value + 0.0 } else { f64::NAN }
    }
}

/// A sum that misses a whole number of millionths only in its last bits is that number. Otherwise
/// adding and taking away tenths would lead to ever new states.
#[inline]
fn sum(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum == sum as i64 as f64 {
        return sum;
    }
    let decimal = (sum * 1e6).round() / 1e6;
    if (sum - decimal).abs() <= 2.0 * f64::EPSILON * a.abs().max(b.abs()) { decimal } else { sum }
}

/// A constant that compares by its bits.
#[derive(Clone, Copy, Debug)]
pub struct Constant(pub f64);

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.to_bits().hash(hasher);
    }
}

/// `N` names a number or an entry of a cost table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token<N> {
    Constant(Constant),
    Number(N),
    Operation(Operation),
}

impl<N> Token<N> {
    /// A value that is not finite becomes undefined.
    #[inline]
    pub fn constant(value: f64) -> Self {
        Self::Constant(Constant(if value.is_finite() { value + 0.0 } else { f64::NAN }))
    }
}

/// One part of an expression, with its operands already worked out.
pub enum Part<'a, N, T> {
    Constant(f64),
    Number(&'a N),
    Unary(Operation, T),
    Binary(Operation, T, T),
}

/// Works out a result for each part of an expression, from the inside out.
#[inline]
pub fn fold<'a, N, T>(tokens: &'a [Token<N>], mut visit: impl FnMut(Part<'a, N, T>) -> T) -> T {
    let mut stack = SmallVec::<[T; 4]>::new();
    let pop = |stack: &mut SmallVec<_>| stack.pop().expect("an expression is well formed");
    for token in tokens {
        let part = match *token {
            Token::Constant(Constant(value)) => Part::Constant(value),
            Token::Number(ref number) => Part::Number(number),
            Token::Operation(op) if op.is_unary() => Part::Unary(op, pop(&mut stack)),
            Token::Operation(op) => {
                let right = pop(&mut stack);
                Part::Binary(op, pop(&mut stack), right)
            }
        };
        stack.push(visit(part));
    }
    pop(&mut stack)
}

#[inline]
pub fn evaluate<N>(tokens: &[Token<N>], mut value: impl FnMut(&N) -> f64) -> f64 {
    match tokens {
        [Token::Constant(constant)] => constant.0,
        [Token::Number(number)] => value(number),
        [Token::Number(a), Token::Constant(b), Token::Operation(op)] => op.apply(value(a), b.0),
        _ => fold(tokens, |part| match part {
            Part::Constant(constant) => constant,
            Part::Number(number) => value(number),
            Part::Unary(op, operand) => op.apply(0.0, operand),
            Part::Binary(op, left, right) => op.apply(left, right),
        }),
    }
}

/// Well formed: each operation has its operands before it, and one value is left at the end.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expression<N = Pattern>(pub Vec<Token<N>>);

impl<N> Expression<N> {
    pub fn constant(value: f64) -> Self {
        Self(vec![Token::constant(value)])
    }

    pub fn number(number: N) -> Self {
        Self(vec![Token::Number(number)])
    }

    pub fn as_constant(&self) -> Option<f64> {
        if let [Token::Constant(Constant(value))] = self.0[..] { Some(value) } else { None }
    }

    pub fn unary(mut self, operation: Operation) -> Self {
        self.0.push(Token::Operation(operation));
        self
    }

    pub fn binary(mut self, operation: Operation, right: Self) -> Self {
        self.0.extend(right.0);
        self.unary(operation)
    }

    /// The numbers that it reads, in order and with repeats.
    pub fn numbers(&self) -> impl Iterator<Item = &N> {
        numbers(&self.0)
    }

    #[inline]
    pub fn evaluate(&self, value: impl FnMut(&N) -> f64) -> f64 {
        evaluate(&self.0, value)
    }

    /// Whether it is plain that the value is 0 or more, given the numbers of which that is known.
    pub fn is_never_negative(&self, is_known: impl Fn(&N) -> bool) -> bool {
        // A lower bound that is 0 or more, for each part that has one.
        let least = fold(&self.0, |part: Part<N, Option<f64>>| match part {
            Part::Constant(value) => Some(value).filter(|&value| value >= 0.0),
            Part::Number(number) => is_known(number).then_some(0.0),
            Part::Unary(Operation::Abs, operand) => operand,
            Part::Unary(..) | Part::Binary(Operation::Subtract, ..) => None,
            Part::Binary(Operation::Divide, a, b) => a.and(b.filter(|&b| b > 0.0)).map(|_| 0.0),
            Part::Binary(op, a, b) => Some(op.apply(a?, b?)),
        });
        least.is_some()
    }

    pub fn try_map<M, E>(
        &self,
        mut map: impl FnMut(&N) -> Result<M, E>,
    ) -> Result<Expression<M>, E> {
        let tokens = self.0.iter().map(|token| match *token {
            Token::Constant(constant) => Ok(Token::Constant(constant)),
            Token::Number(ref number) => map(number).map(Token::Number),
            Token::Operation(operation) => Ok(Token::Operation(operation)),
        });
        tokens.collect::<Result<_, E>>().map(Expression)
    }

    pub fn map<M>(&self, mut map: impl FnMut(&N) -> M) -> Expression<M> {
        let Ok(mapped) = self.try_map(|number| Ok::<_, std::convert::Infallible>(map(number)));
        mapped
    }
}

pub fn numbers<N>(tokens: &[Token<N>]) -> impl Iterator<Item = &N> + Clone {
    tokens.iter().filter_map(|token| match token {
        Token::Number(number) => Some(number),
        _ => None,
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    AtLeast,
    Above,
    AtMost,
    Below,
    Equal,
    Unequal,
}

impl Relation {
    pub const ALL: [Self; 6] =
        [Self::AtLeast, Self::Above, Self::AtMost, Self::Below, Self::Equal, Self::Unequal];

    /// `gap` is the left side less the right.
    #[inline]
    pub const fn holds(self, gap: f64) -> bool {
        match self {
            Self::AtLeast => gap >= -TOLERANCE,
            Self::Above => gap > TOLERANCE,
            Self::AtMost => gap <= TOLERANCE,
            Self::Below => gap < -TOLERANCE,
            Self::Equal => gap.abs() <= TOLERANCE,
            Self::Unequal => gap.abs() > TOLERANCE,
        }
    }

    /// What holds when this does not, provided that both sides have a value.
    pub fn negated(self) -> Self {
        match self {
            Self::AtLeast => Self::Below,
            Self::Above => Self::AtMost,
            Self::AtMost => Self::Above,
            Self::Below => Self::AtLeast,
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
        }
    }

    /// As Rust writes it.
    pub fn symbol(self) -> &'static str {
        [">=", ">", "<=", "<", "==", "!="][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison<N = Pattern> {
    pub left: Expression<N>,
    pub relation: Relation,
    pub right: Expression<N>,
}

impl<N> Comparison<N> {
    /// What an expression meets if it has any value at all.
    pub const DEFINED: (Relation, f64) = (Relation::AtLeast, f64::MIN);

    pub fn asks_only_for_a_value(&self) -> bool {
        self.right.as_constant().is_some_and(|bound| (self.relation, bound) == Self::DEFINED)
    }

    pub fn numbers(&self) -> impl Iterator<Item = &N> {
        self.left.numbers().chain(self.right.numbers())
    }

    /// The left side less the right.
    #[inline]
    pub fn gap(&self, mut value: impl FnMut(&N) -> f64) -> f64 {
        self.left.evaluate(&mut value) - self.right.evaluate(&mut value)
    }

    #[inline]
    pub fn holds(&self, value: impl FnMut(&N) -> f64) -> bool {
        self.relation.holds(self.gap(value))
    }

    pub fn try_map<M, E>(
        &self,
        mut map: impl FnMut(&N) -> Result<M, E>,
    ) -> Result<Comparison<M>, E> {
        let (left, right) = (self.left.try_map(&mut map)?, self.right.try_map(&mut map)?);
        Ok(Comparison { left, relation: self.relation, right })
    }

    pub fn map<M>(&self, mut map: impl FnMut(&N) -> M) -> Comparison<M> {
        let (left, right) = (self.left.map(&mut map), self.right.map(&mut map));
        Comparison { left, relation: self.relation, right }
    }
}

/// `number = value`, or with an operation `number += value` and so on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Assignment<N = Pattern> {
    pub number: N,
    pub operation: Option<Operation>,
    pub value: Expression<N>,
}

impl<N> Assignment<N> {
    /// Whether it is `+=` or `-=`. Two of those can be made in either order.
    pub fn is_additive(&self) -> bool {
        matches!(self.operation, Some(Operation::Add | Operation::Subtract))
    }
}

impl Assignment {
    /// With objects for its variables.
    pub fn bound(&self, args: &[super::ObjectId]) -> Self {
        let bind = |it: &Pattern| it.bind(args).pattern();
        Self { number: bind(&self.number), operation: self.operation, value: self.value.map(bind) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tenths_add_up_and_cancel_exactly() {
        let up = (0..10).fold(0.0, |value, _| Operation::Add.apply(value, 0.1));
        let down = (0..10).fold(up, |value, _| Operation::Subtract.apply(value, 0.1));
        assert_eq!((up, down.to_bits()), (1.0, 0));
        assert_eq!(Operation::Add.apply(0.0, 1e-9), 1e-9);
    }

    #[test]
    fn what_is_not_finite_is_undefined_and_meets_no_comparison() {
        let overflow = Operation::Multiply.apply(1e200, 1e200);
        for value in
            [overflow, Operation::Divide.apply(1.0, 0.0), Operation::Min.apply(overflow, 1.0)]
        {
            assert!(value.is_nan() && !Relation::ALL.iter().any(|relation| relation.holds(value)));
        }
    }

    #[test]
    fn exactly_one_of_a_relation_and_its_negation_holds() {
        for gap in [-1.0, -2e-6, -TOLERANCE, 0.0, TOLERANCE, 2e-6, 1.0] {
            assert!(Relation::ALL.iter().all(|it| it.holds(gap) != it.negated().holds(gap)));
        }
    }
}
