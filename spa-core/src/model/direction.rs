//! Which way a number must move to raise an expression, or to bring a comparison nearer to holding.

use smallvec::{SmallVec, smallvec};

use super::{Comparison, Expression, Operation, Part, Relation, fold};

/// Up, down, both or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Direction(u8);

impl Direction {
    pub const UP: Self = Self(1);
    pub const DOWN: Self = Self(2);
    pub const BOTH: Self = Self(3);

    /// That of a change. An undefined one may go either way.
    #[inline]
    pub fn of(change: f64) -> Self {
        if change.is_nan() {
            Self::BOTH
        } else {
            Self(u8::from(change > 0.0) | u8::from(change < 0.0) << 1)
        }
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn reversed(self) -> Self {
        Self(self.0 >> 1 | (self.0 & 1) << 1)
    }

    /// The way to move a number that raises an expression this way, to move that the `wanted` way.
    pub fn toward(self, wanted: Self) -> Self {
        let up = if wanted.meets(Self::UP) { self } else { Self(0) };
        if wanted.meets(Self::DOWN) { up.or(self.reversed()) } else { up }
    }
}

/// One entry for each time that a number is read.
pub type Directions<N> = SmallVec<[(N, Direction); 2]>;

impl<N: Clone> Expression<N> {
    /// The ways in which its numbers can move it the `wanted` way. In doubt they are both.
    pub fn directions(&self, wanted: Direction) -> Directions<N> {
        let turned = |mut all: Directions<N>, way| {
            all.iter_mut().for_each(|it| it.1 = it.1.toward(way));
            all
        };
        // Each part also has the sign of its value, if that is a constant.
        let (all, _) = fold(&self.0, |part: Part<N, (Directions<N>, Direction)>| match part {
            Part::Constant(0.0) => (smallvec![], Direction::BOTH),
            Part::Constant(value) => (smallvec![], Direction::of(value)),
            Part::Number(number) => (smallvec![(number.clone(), Direction::UP)], Direction::BOTH),
            Part::Unary(Operation::Negate, (all, sign)) => {
                (turned(all, Direction::DOWN), sign.reversed())
            }
            Part::Unary(_, (all, _)) => (turned(all, Direction::BOTH), Direction::BOTH),
            Part::Binary(op, (left, left_sign), (right, right_sign)) => {
                let ways = match op {
                    Operation::Subtract => (Direction::UP, Direction::DOWN),
                    Operation::Multiply => (right_sign, left_sign),
                    Operation::When => (Direction::BOTH, Direction::UP),
                    Operation::Divide => (right_sign, Direction::BOTH),
                    _ => (Direction::UP, Direction::UP),
                };
                let mut all = turned(left, ways.0);
                all.extend(turned(right, ways.1));
                (all, Direction::BOTH)
            }
        });
        turned(all, wanted)
    }
}

impl Relation {
    /// The way in which the gap must move if this does not hold.
    pub fn direction(self) -> Direction {
        match self {
            Self::AtLeast | Self::Above => Direction::UP,
            Self::AtMost | Self::Below => Direction::DOWN,
            Self::Equal | Self::Unequal => Direction::BOTH,
        }
    }
}

impl<N: Clone> Comparison<N> {
    /// The ways in which its numbers can move to make it hold, if both sides have a value.
    pub fn directions(&self) -> Directions<N> {
        let mut all = self.left.directions(self.relation.direction());
        all.extend(self.right.directions(self.relation.direction().reversed()));
        all
    }
}
