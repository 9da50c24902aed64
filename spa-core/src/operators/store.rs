//! The store of operators, and the one place where an action's normal form is made ground.
//!
//! A repair fills it on demand, so that its size follows the plan and not the world. The grounder
//! fills it all at once.

use smallvec::SmallVec;

use super::facts::{Facts, Lit};
use super::interner::Interner;
use crate::collections::{Arena, PagedVec, Span};
use crate::meter::with_outgrown;
use crate::model::{ActionId, Args, Call, Instance, ObjectId, ids};

ids! {
    /// An operator in [`Operators`].
    pub(crate) OpId;
}

/// How much of its action an operator spells out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Detail {
    /// What a search needs: no static precondition, and no effect that restates a precondition.
    #[default]
    Search,
    /// Everything, as links, cases and the executor need it.
    Full,
}

/// What an operator reads and writes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator<'a> {
    /// Its preconditions, each once.
    pub needs: &'a [Lit],
    /// What is true after it because of it, with each fact once.
    pub effects: &'a [Lit],
    /// Deletes that an add of the same step beats. Empty at [`Detail::Search`].
    pub overridden: &'a [Lit],
}

#[derive(Clone, Copy, Debug)]
struct Record {
    action: ActionId,
    args: Span,
    lits: Span,
    /// Where the needs and the effects end among `lits`.
    ends: [u16; 2],
    cost: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Operators {
    pub facts: Facts,
    detail: Detail,
    records: PagedVec<Record>,
    args: Arena<ObjectId>,
    lits: Arena<Lit>,
    /// Finds an operator by its action and arguments, in a store that is filled on demand.
    index: Interner,
    /// The literals of the operator that was built last.
    draft: Vec<Lit>,
}

/// Building. `preconditions` has a literal for each precondition of the action. At
/// [`Detail::Search`] the static ones are the caller's to check, and are not read.
impl Operators {
    /// Makes the store ready for another problem.
    pub fn reset(&mut self, detail: Detail) {
        self.detail = detail;
        self.facts.clear();
        self.records.clear();
        self.args.clear();
        self.lits.clear();
        self.index.clear();
    }

    /// Enters a step. At [`Detail::Search`], one that can run in no state is refused.
    pub fn enter(&mut self, problem: &Instance, Call { action, args }: &Call) -> Option<OpId> {
        let (is_full, mut lits) = (self.detail == Detail::Full, SmallVec::<[Lit; 12]>::new());
        for need in &problem.schema().normal(*action).preconditions {
            let lit = self.facts.bind(problem, &need.pattern, args, need.positive);
            if need.is_static && !is_full && !self.facts.holds_initially(lit) {
                return None;
            }
            lits.push(lit);
        }
        (is_full || problem.admits(*action, args))
            .then(|| self.intern(problem, *action, args, &lits))
    }

    /// Finds an operator, or adds it.
    pub fn intern(
        &mut self,
        problem: &Instance,
        action: ActionId,
        args: &[ObjectId],
        preconditions: &[Lit],
    ) -> OpId {
        debug_assert_eq!(self.index.len(), self.len(), "the index has every operator");
        let (op, is_new) = self.index.intern(action.0, args.iter().copied());
        if is_new { self.push(problem, action, args, preconditions) } else { OpId(op) }
    }

    /// Adds an operator with no index, for a caller that meets each one once.
    #[inline]
    pub fn push(
        &mut self,
        problem: &Instance,
        action: ActionId,
        args: &[ObjectId],
        preconditions: &[Lit],
    ) -> OpId {
        let ends = self.build(problem, action, args, preconditions);
        let (cost, lits) = (problem.cost(action, args), self.lits.push(&self.draft));
        self.records.push(Record { action, args: self.args.push(args), lits, ends, cost });
        OpId::new(self.len() - 1)
    }

    /// An operator that is looked at once, and not kept.
    pub fn preview(&mut self, problem: &Instance, call: &Call, needs: &[Lit]) -> Operator<'_> {
        let ends = self.build(problem, call.action, &call.args, needs);
        split(&self.draft, ends)
    }

    #[inline]
    fn build(
        &mut self,
        problem: &Instance,
        action: ActionId,
        args: &[ObjectId],
        preconditions: &[Lit],
    ) -> [u16; 2] {
        let (action, is_full) = (problem.schema().normal(action), self.detail == Detail::Full);
        let lits = &mut self.draft;
        lits.clear();
        for (need, &lit) in action.preconditions.iter().zip(preconditions) {
            if (is_full || !need.is_static) && !lits.contains(&lit) {
                lits.push(lit);
            }
        }
        let (needs, mut overridden) = (lits.len(), Vec::new());
        for effect in &action.effects {
            let lit = match effect.precondition {
                Some(at) => Lit::of(preconditions[at].fact(), effect.positive),
                None => self.facts.bind(problem, &effect.pattern, args, effect.positive),
            };
            match lits[needs..].iter().find(|other| other.fact() == lit.fact()) {
                None => lits.push(lit),
                Some(&winner) if is_full && winner != lit => overridden.push(lit),
                Some(_) => {}
            }
        }
        if !is_full {
            for at in (needs..lits.len()).rev() {
                if lits[..needs].contains(&lits[at]) {
                    lits.remove(at);
                }
            }
        }
        let ends = [needs, lits.len()].map(|end| end as u16);
        lits.append(&mut overridden);
        ends
    }
}

#[inline]
fn split(lits: &[Lit], [needs, effects]: [u16; 2]) -> Operator<'_> {
    let (lits, overridden) = lits.split_at(effects.into());
    let (needs, effects) = lits.split_at(needs.into());
    Operator { needs, effects, overridden }
}

/// Reading.
impl Operators {
    #[inline]
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = OpId> + use<> {
        (0..self.len()).map(OpId::new)
    }

    /// At least the needs and effects of all operators together.
    pub fn size(&self) -> usize {
        self.lits.total()
    }

    pub fn bytes(&self) -> usize {
        let paged = self.records.bytes() + self.args.bytes() + self.lits.bytes();
        paged + with_outgrown(self.facts.bytes() + self.index.bytes())
    }

    #[inline]
    pub fn get(&self, op: OpId) -> Operator<'_> {
        let record = &self.records[op.index()];
        split(&self.lits[record.lits], record.ends)
    }

    #[inline]
    pub fn cost(&self, op: OpId) -> f64 {
        self.records[op.index()].cost
    }

    #[inline]
    pub fn action(&self, op: OpId) -> ActionId {
        self.records[op.index()].action
    }

    #[inline]
    pub fn args(&self, op: OpId) -> &[ObjectId] {
        &self.args[self.records[op.index()].args]
    }

    pub fn call(&self, op: OpId) -> Call {
        Call { action: self.action(op), args: Args::from_slice(self.args(op)) }
    }
}
