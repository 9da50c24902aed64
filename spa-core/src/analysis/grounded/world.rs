//! A world is every ground step that may run in a problem, whatever the goals.

use super::reached::Row;
use super::{Table, grounder};
use crate::Error;
use crate::analysis::Lit;
use crate::meter::Meter;
use crate::model::{ActionId, Atom, Call, Instance, ObjectId};
use crate::paged::{Pages, Strips};

/// The states that a world must serve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Those that the problem's initial state leads to. This gives the fewest steps.
    InitialState,
    /// All, so that the world serves every problem with [`Instance::same_world`].
    AnyState,
}

#[derive(Debug)]
pub(crate) struct World {
    pub(super) facts: Table<u32>,
    /// How many of the first facts are of predicates that no action changes.
    pub(super) fixed: usize,
    pub steps: Steps,
}

#[derive(Debug, Default)]
pub(crate) struct Steps {
    /// Rows of action and arguments.
    pub(super) calls: Strips<u32>,
    /// Preconditions on facts that actions change, each once.
    pub needs: Strips<Lit>,
    /// What is true after each step because of it, with each fact once, and none of its needs.
    pub effects: Strips<Lit>,
    pub costs: Pages<f64>,
}

/// A step that is being put together.
#[derive(Debug, Default)]
pub(super) struct Draft {
    call: Vec<u32>,
    pub needs: Vec<Lit>,
    pub effects: Vec<Lit>,
}

impl Draft {
    pub fn start(&mut self, action: ActionId, args: &[ObjectId]) {
        self.call.clear();
        self.call.push(action.0);
        self.call.extend(args.iter().map(|arg| arg.0));
        self.needs.clear();
        self.effects.clear();
    }

    /// Adds an effect, unless there is one on its fact.
    #[inline]
    pub fn add_effect(&mut self, fact: usize, positive: bool) {
        if self.effects.iter().all(|other| other.fact() != fact) {
            self.effects.push(Lit::of(fact, positive));
        }
    }
}

impl Steps {
    pub fn len(&self) -> usize {
        self.costs.len()
    }

    pub fn call(&self, step: usize) -> Call {
        let row = &self.calls[step];
        let mut call = Call { action: ActionId(row[0]), args: Default::default() };
        row[1..].iter().for_each(|&arg| call.args.push(ObjectId(arg)));
        call
    }

    pub(super) fn push(&mut self, draft: &mut Draft, cost: f64) {
        draft.effects.retain(|effect| !draft.needs.contains(effect));
        self.calls.push(&draft.call);
        self.needs.push(&draft.needs);
        self.effects.push(&draft.effects);
        self.costs.push(cost);
    }

    pub(super) fn bytes(&self) -> usize {
        self.calls.bytes() + self.needs.bytes() + self.effects.bytes() + self.costs.bytes()
    }
}

impl World {
    /// Grounds a problem, or fails before that passes the memory limit.
    pub async fn new(problem: &Instance, reach: Reach, meter: &Meter) -> Result<Self, Error> {
        grounder::ground(problem, reach, meter).await
    }

    pub fn fact_count(&self) -> usize {
        self.facts.len()
    }

    pub fn bytes(&self) -> usize {
        self.facts.bytes() + self.steps.bytes()
    }

    /// `None` is a fact that no step changes.
    #[inline]
    pub fn find(&self, atom: &Atom, positive: bool) -> Option<Lit> {
        let fact = self.facts.find(Row::new().of(atom.predicate, &atom.args))?;
        (fact >= self.fixed).then(|| Lit::of(fact, positive))
    }
}
