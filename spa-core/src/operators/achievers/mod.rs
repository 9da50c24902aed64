//! The achievers of a ground condition are the steps that make it true. They are found on demand,
//! backward from the condition, so nothing is grounded that a repair does not ask about.

mod candidates;
mod focus;
mod search;

use std::ops::Range;

use smallvec::smallvec;

use self::candidates::MOST_TRIES;
pub(crate) use self::search::Scope;
use self::search::{FACT_WORK, Knowledge, Search};
use super::{Facts, Join, Lit, OpId, Operators, unify};
use crate::meter::{Meter, each};
use crate::model::{Instance, ObjectId, PredicateId, Schema, Term};

/// The work of starting a join, and of adding one operator to the store.
const JOIN_WORK: usize = 40;
const OP_WORK: usize = 30;

#[derive(Clone, Debug)]
struct List {
    ops: Range<u32>,
    /// The size of the focus when the list was made, if the focus narrowed it.
    narrowed_at: Option<u32>,
    /// The number of familiar conditions then, if an achiever with unfamiliar needs was left out.
    filtered_at: Option<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct Achievers {
    /// For each action, a join for each effect. They outlive a search.
    joins: Vec<Vec<Option<Join>>>,
    stack: Vec<ObjectId>,
    /// What the joins are for: a schema, and its computed predicates.
    schema: Option<Schema>,
    computed: Vec<PredicateId>,
    known: Knowledge,
    familiar_count: u32,
    lists: Vec<List>,
    ops: Vec<OpId>,
    /// Whether any list may lack an achiever that a wider focus would find.
    is_partial: bool,
}

impl Achievers {
    /// Forgets the last problem. Types of more than `breadth` objects are narrowed to the focus.
    pub fn reset(&mut self, problem: &Instance, breadth: usize) {
        if self.schema.as_ref() != Some(problem.schema())
            || !problem.computed_predicates().eq(self.computed.iter().copied())
        {
            self.schema = Some(problem.schema().clone());
            self.computed = problem.computed_predicates().collect();
            self.joins.clear();
            self.joins.resize_with(problem.schema().actions.len(), Default::default);
        }
        self.known.focus.reset(breadth);
        for constant in 0..problem.schema().constants.len().min(breadth) {
            self.focus_on(&[ObjectId::new(constant)]);
        }
        self.known.candidates.clear();
        self.known.entries.clear();
        self.lists.clear();
        self.ops.clear();
        (self.familiar_count, self.is_partial) = (0, false);
    }

    pub fn focus_on(&mut self, objects: &[ObjectId]) {
        self.known.focus.include(objects);
    }

    /// Takes in a step of the plan: its objects come into focus, and its effects become familiar.
    pub fn meet(&mut self, operators: &Operators, op: OpId) {
        self.focus_on(operators.args(op));
        let effects = operators.get(op).effects.iter();
        for &lit in effects.filter(|&&lit| !operators.facts.holds_initially(lit)) {
            let was_familiar = std::mem::replace(&mut self.known.entry(lit).is_familiar, true);
            self.familiar_count += u32::from(!was_familiar);
        }
    }

    pub fn is_partial(&self) -> bool {
        self.is_partial
    }

    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&*self.lists) + size_of_val(&*self.ops);
        size_of_val(&*self.known.entries) + self.known.candidates.bytes() + lists
    }

    /// The steps that make `lit` true and are not plainly impossible.
    pub async fn of(
        &mut self,
        problem: &Instance,
        operators: &mut Operators,
        (lit, scope): (Lit, Scope),
        meter: &Meter,
    ) -> &[OpId] {
        let known = self.known.entry(lit).lists[scope as usize].filter(|&at| {
            let list = &self.lists[at as usize];
            list.narrowed_at.is_none_or(|then| then == self.known.focus.len() as u32)
                && list.filtered_at.is_none_or(|then| then == self.familiar_count)
        });
        if known.is_none() {
            self.known.found.start(scope);
            self.find(problem, &mut operators.facts, lit, meter).await;
            self.list_found(problem, operators, (lit, scope), meter).await;
        }
        let ops = &self.lists[known.map_or(self.lists.len() - 1, |at| at as usize)].ops;
        &self.ops[ops.start as usize..ops.end as usize]
    }

    async fn find(&mut self, problem: &Instance, facts: &mut Facts, wanted: Lit, meter: &Meter) {
        let schema = problem.schema();
        for &(id, at) in schema.effects_on(facts.atom(wanted).0, wanted.is_positive()) {
            let (action, before) = (schema.normal(id), facts.len());
            let effect = &action.effects[at].pattern;
            let args = unify(problem, id, effect, facts.atom(wanted).1);
            if let Some(args) = args.filter(|_| problem.is_enabled(id)) {
                let joins = &mut self.joins[id.index()];
                joins.resize_with(action.effects.len(), || None);
                let join = joins[at].get_or_insert_with(|| {
                    Join::new(problem, action, Term::parameters(&effect.terms))
                });
                let (known, needs) =
                    (&mut self.known, smallvec![wanted; action.preconditions.len()]);
                let search =
                    &mut Search { problem, meter, facts, known, wanted, id, action, needs };
                self.is_partial |=
                    !join.run((action, args), search, &mut self.stack, MOST_TRIES, meter).await;
                meter.charge(JOIN_WORK + FACT_WORK * (facts.len() - before));
            }
            meter.tick(1).await;
        }
    }

    /// Makes operators of the bindings that are admitted, and a list of those that give `lit`.
    async fn list_found(
        &mut self,
        problem: &Instance,
        operators: &mut Operators,
        (lit, scope): (Lit, Scope),
        meter: &Meter,
    ) {
        let (found, start) = (&mut self.known.found, self.ops.len() as u32);
        let (mut args, mut needs) = (0..0, 0..0);
        each(meter, found.bindings.len(), |at| {
            let ((id, unfamiliar), before) = (found.bindings[at], operators.len());
            let action = problem.schema().normal(id);
            args = args.end..args.end + action.types.len();
            needs = needs.end..needs.end + action.preconditions.len();
            if !found.admits(unfamiliar) {
                return 0;
            }
            let op = operators.intern(
                problem,
                id,
                &found.args[args.clone()],
                &found.needs[needs.clone()],
            );
            // An add of the same step may beat a delete.
            if lit.is_positive() || operators.get(op).effects.contains(&lit) {
                self.ops.push(op);
            }
            8 + OP_WORK * (operators.len() - before)
        })
        .await;
        self.is_partial |= found.is_narrowed;
        let (at, is_whole) = (self.lists.len() as u32, !found.is_filtered);
        self.lists.push(List {
            ops: start..self.ops.len() as u32,
            narrowed_at: found.is_narrowed.then_some(self.known.focus.len() as u32),
            filtered_at: found.is_filtered.then_some(self.familiar_count),
        });
        let lists = &mut self.known.entry(lit).lists;
        lists[scope as usize] = Some(at);
        if is_whole {
            lists[Scope::All as usize] = Some(at);
        }
    }
}
