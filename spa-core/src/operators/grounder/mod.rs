//! The grounder lists every operator that may ever run, whatever the goals.

mod reached;
mod rule;
mod saturation;

pub(crate) use self::rule::Reach;
use super::{Lit, Operators};
use crate::Error;
use crate::meter::Meter;
use crate::model::{Atom, Instance};

/// A problem, grounded. It may serve several initial states, so its facts' own `holds_initially`
/// is not to be used.
#[derive(Debug)]
pub(crate) struct World {
    pub operators: Operators,
    /// How many of the first facts are of predicates that no action changes.
    fixed: usize,
}

impl World {
    /// Grounds a problem, or fails before that passes the memory limit.
    pub async fn new(problem: &Instance, reach: Reach, meter: &Meter) -> Result<Self, Error> {
        let (operators, fixed) = saturation::ground(problem, reach, meter).await?;
        Ok(Self { operators, fixed })
    }

    pub fn fact_count(&self) -> usize {
        self.operators.facts.len()
    }

    pub fn bytes(&self) -> usize {
        self.operators.bytes()
    }

    /// `None` is a fact that no operator changes.
    #[inline]
    pub fn find(&self, atom: &Atom, positive: bool) -> Option<Lit> {
        let fact = self.operators.facts.find(atom.predicate, atom.args.iter().copied())?;
        (fact >= self.fixed).then(|| Lit::of(fact, positive))
    }
}
