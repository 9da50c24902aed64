//! A search's verdict is in doubt once the world has changed in a way that could overturn it.

use std::collections::HashMap;

use crate::model::{Atom, Instance};
use crate::operators::{Change, Relevance};

/// Whether the world has changed, since a search began, in a way that could help it.
#[derive(Debug)]
pub(super) struct Doubt {
    relevance: Relevance,
    /// Relevant facts that differ, and whether that helps. One that changes back is no change.
    flipped: HashMap<Atom, bool>,
    helpful_flips: usize,
    is_lasting: bool,
}

impl Doubt {
    /// For a search on `problem`.
    pub fn new(problem: &Instance) -> Self {
        let relevance = Relevance::new(problem, problem.goals());
        Self { relevance, flipped: HashMap::new(), helpful_flips: 0, is_lasting: false }
    }

    pub fn is_raised(&self) -> bool {
        self.is_lasting || self.helpful_flips > 0
    }

    pub fn raise(&mut self) {
        self.is_lasting = true;
    }

    pub fn notice(&mut self, change: Change) {
        let helps = self.relevance.could_help(change);
        match change {
            Change::Fact(atom, value) if !self.is_lasting => {
                if let Some(helped) = self.flipped.remove(atom) {
                    self.helpful_flips -= usize::from(helped);
                } else if helps || self.relevance.could_help(Change::Fact(atom, !value)) {
                    self.flipped.insert(atom.clone(), helps);
                    self.helpful_flips += usize::from(helps);
                }
            }
            _ => self.is_lasting |= helps,
        }
    }

    /// Keeps later changes from cancelling those so far: a step has built on them, or ids are new.
    pub fn commit(&mut self) {
        self.is_lasting = self.is_raised();
        self.flipped.clear();
        self.helpful_flips = 0;
    }
}
