//! A move turns a ground plan into a child: it inserts steps, retracts steps, or both.

use crate::collections::PagedLists;
use crate::operators::{Lit, OpId};

/// A part of a move. Positions are those after the edits before it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Edit {
    Insert(u32, OpId),
    Retract(u32, OpId),
}

impl Edit {
    pub(super) fn inverse(self) -> Self {
        match self {
            Self::Insert(position, op) => Self::Retract(position, op),
            Self::Retract(position, op) => Self::Insert(position, op),
        }
    }
}

/// The moves that mend one flaw.
#[derive(Debug, Default)]
pub(crate) struct Moves {
    pub edits: PagedLists<Edit>,
    /// For each move, what the conditions that it leaves open are expected to cost.
    pub expected: PagedLists<(Lit, u8)>,
}

impl Moves {
    pub fn clear(&mut self) {
        self.edits.clear();
        self.expected.clear();
    }

    pub fn len(&self) -> usize {
        self.edits.len()
    }

    pub fn push(&mut self, edits: &[Edit], expected: &[(Lit, u8)]) {
        self.edits.push(edits);
        self.expected.push(expected);
    }
}
