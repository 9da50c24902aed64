//! The store of operators, and the one place where an action's normal form is made ground.
//!
//! A repair fills it on demand, so that its size follows the plan and not the world. The grounder
//! fills it all at once.

use std::collections::BTreeSet;

use crate::model::{Condition, Fired};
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
    ends: [u32; 2],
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
    indexed: Vec<OpId>,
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
        self.indexed.clear();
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
        let (nth, is_new) = self.index.intern(action.0, args.iter().copied());
        if is_new {
            let op = self.push(problem, (action, args), preconditions, problem.cost(action, args));
            self.indexed.push(op);
        }
        self.indexed[nth as usize]
    }

    /// Adds an operator that the index will not find, for a caller that meets each one once.
    #[inline]
    pub fn push(
        &mut self,
        problem: &Instance,
        (action, args): (ActionId, &[ObjectId]),
        preconditions: &[Lit],
        cost: f64,
    ) -> OpId {
        let ends = self.build(problem, action, args, preconditions);
        let lits = self.lits.push(&self.draft);
        self.records.push(Record { action, args: self.args.push(args), lits, ends, cost });
        OpId::new(self.len() - 1)
    }

    /// Adds a step as it runs in one state: it also needs the facts that decide its formulas there, and
    /// has the conditional effects that fire. It has full detail, and the index will not find it.
    pub fn specialise(
        &mut self,
        problem: &Instance,
        call: &Call,
        reads: &[Condition],
        fired: &Fired,
    ) -> OpId {
        let (action, facts) = (problem.schema().action(call.action), &mut self.facts);
        let own = action.preconditions.iter().map(|it| (it.pattern.bind(&call.args), it.positive));
        let mut enter = |(atom, positive)| facts.enter(problem, &Condition { atom, positive });
        let mut lits: Vec<Lit> = own
            .chain(reads.iter().map(|it| (it.atom.clone(), it.positive)))
            .map(&mut enter)
            .collect();
        let mut seen = BTreeSet::new();
        lits.retain(|&lit| seen.insert(lit));
        let (needs, mut overridden) = (lits.len(), Vec::new());
        seen.clear();
        for (own, more, sign) in
            [(&action.adds, &fired.adds, true), (&action.deletes, &fired.deletes, false)]
        {
            for atom in own.iter().map(|it| it.bind(&call.args)).chain(more.iter().cloned()) {
                let lit = enter((atom, sign));
                if seen.insert(lit) {
                    if seen.contains(&!lit) { overridden.push(lit) } else { lits.push(lit) }
                }
            }
        }
        let (ends, cost) =
            ([needs as u32, lits.len() as u32], problem.cost(call.action, &call.args));
        let (args, lits) =
            (self.args.push(&call.args), self.lits.push(&[lits, overridden].concat()));
        self.records.push(Record { action: call.action, args, lits, ends, cost });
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
    ) -> [u32; 2] {
        let (action, is_full) = (problem.schema().normal(action), self.detail == Detail::Full);
        let lits = &mut self.draft;
        lits.clear();
        for (need, &lit) in action.preconditions.iter().zip(preconditions) {
            if (is_full || !need.is_static) && !has(lits, lit) {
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
        if !is_full && !action.has_conditional_effects {
            for at in (needs..lits.len()).rev() {
                if has(&lits[..needs], lits[at]) {
                    lits.remove(at);
                }
            }
        }
        let ends = [needs, lits.len()].map(|end| end as u32);
        if is_full {
            lits.append(&mut overridden);
        }
        ends
    }
}

/// `contains` is made for long lists.
#[inline]
#[expect(clippy::manual_contains)]
fn has(lits: &[Lit], lit: Lit) -> bool {
    lits.iter().any(|&other| other == lit)
}

#[inline]
fn split(lits: &[Lit], [needs, effects]: [u32; 2]) -> Operator<'_> {
    let (lits, overridden) = lits.split_at(effects as usize);
    let (needs, effects) = lits.split_at(needs as usize);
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
        paged + with_outgrown(self.facts.bytes() + self.index.bytes() + size_of_val(&*self.indexed))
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
