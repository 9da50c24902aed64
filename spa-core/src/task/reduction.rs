//! A reduction is a task whose plans stand for plans of another, its parent. It may have fewer
//! operators, other costs, another start and other goals, and facts of its own.

use super::bits::{self, FactId};
use super::strips::{Task, TaskOp};
use crate::Error;
use crate::collections::Lists;
use crate::meter::{Account, Meter, each, filled};

#[derive(Debug)]
pub(crate) struct Reduction<'a> {
    pub task: Task<'a>,
    /// For each operator, the steps of the parent that it stands for.
    origins: Lists<TaskOp>,
    _account: Account<'a>,
}

impl<'a> Reduction<'a> {
    /// The parent with only the operators that are `kept`. Its facts keep their numbers. It has no
    /// variables, so of a numeric task it is a relaxation.
    pub async fn of(parent: &Task<'_>, kept: &[bool], meter: &'a Meter) -> Result<Self, Error> {
        let mut task =
            Task::empty(parent.facts(&parent.initial).to_vec(), parent.goals.clone(), meter);
        let (mut origins, _account) = (Lists::default(), Account::of(meter, 8 * kept.len())?);
        task.reserve(parent.op_count(), parent.size());
        for op in parent.ops() {
            if kept[op.index()] {
                let [needs, adds, deletes] = parent.parts(op).map(|part| part.iter().copied());
                task.push(needs, adds, deletes, parent.cost(op));
                origins.push_list(&[op]);
                task.report()?;
            }
            meter.tick(if kept[op.index()] { 15 } else { 1 }).await;
        }
        task.index(parent.fact_count(), meter).await?;
        Ok(Self { task, origins, _account })
    }

    /// The steps of the parent that a plan stands for.
    pub fn expand(&self, steps: &[TaskOp]) -> Vec<TaskOp> {
        steps.iter().flat_map(|step| &self.origins[step.index()]).copied().collect()
    }
}

/// A reduction that is being put together, in the parent's facts.
pub(crate) struct Draft<'p> {
    initial: Vec<u64>,
    pub goals: Vec<FactId>,
    fact_count: usize,
    parts: Lists<FactId>,
    costs: Vec<f64>,
    origins: Lists<TaskOp>,
    /// Unless that is STRIPS: the parent, and the initial values. Each operator then stands for one step at most.
    parent: Option<(&'p Task<'p>, &'p [u64])>,
    /// Whether costs that depend on numbers are added to those that are given.
    pub is_priced: bool,
}

/// What a fact is needed for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Nothing,
    /// Every operator that needs or deletes it adds just this other fact, which nothing deletes.
    Only(FactId),
    Several,
}

impl<'p> Draft<'p> {
    pub fn new(parent: &'p Task<'p>, initial: &'p [u64], goals: &[FactId]) -> Self {
        let (parts, costs, origins) = Default::default();
        let values = &initial[parent.facts(initial).len()..];
        let (initial, goals, fact_count) =
            (parent.facts(initial).to_vec(), goals.to_vec(), parent.fact_count());
        Self {
            initial,
            goals,
            fact_count,
            parts,
            costs,
            origins,
            parent: (!parent.is_strips()).then_some((parent, values)),
            is_priced: true,
        }
    }

    pub fn add_fact(&mut self, holds: bool) -> FactId {
        let fact = FactId::new(self.fact_count);
        self.fact_count += 1;
        self.initial.resize(bits::words(self.fact_count), 0);
        if holds {
            bits::insert(&mut self.initial, fact);
        }
        fact
    }

    /// Adds an operator whose needs, adds and deletes are those of `parts` and of `more` together.
    /// Gives the work done.
    pub fn add(
        &mut self,
        parts: [&[FactId]; 3],
        more: [&[FactId]; 3],
        cost: f64,
        origin: &[TaskOp],
    ) -> usize {
        let before = self.parts.total();
        for (part, more) in parts.into_iter().zip(more) {
            part.iter().for_each(|&fact| self.parts.push(fact));
            self.parts.push_list(more);
        }
        self.costs.push(cost);
        self.origins.push_list(origin);
        6 + origin.len() + self.parts.total() - before
    }

    pub fn bytes(&self) -> usize {
        self.parts.bytes() + self.origins.bytes() + size_of_val(&*self.costs)
    }

    /// Numbers afresh the facts that can make a difference, so that states are short and few.
    ///
    /// The search must take no step that adds nothing new. So once an agent is fed, it does not
    /// matter which bush is empty: a fact goes if it holds at first, and serves one lasting result.
    pub async fn finish<'m>(self, meter: &'m Meter) -> Result<Reduction<'m>, Error> {
        let _draft = Account::of(meter, self.bytes() + 16 * self.fact_count)?;
        let part = |op: usize, nth: usize| &self.parts[3 * op + nth];
        let mut needed = vec![0; self.initial.len()];
        let mut deleted = needed.clone();
        self.goals.iter().for_each(|&goal| bits::insert(&mut needed, goal));
        each(meter, self.costs.len(), |op| {
            part(op, 0).iter().for_each(|&fact| bits::insert(&mut needed, fact));
            part(op, 2).iter().for_each(|&fact| bits::insert(&mut deleted, fact));
            2 + part(op, 0).len()
        })
        .await;
        let mut uses = filled(meter, self.fact_count, Use::Nothing).await;
        self.goals.iter().for_each(|goal| uses[goal.index()] = Use::Several);
        each(meter, self.costs.len(), |op| {
            let mut adds = part(op, 1).iter().filter(|&&fact| bits::has(&needed, fact));
            let own = match (adds.next(), adds.next()) {
                (Some(&add), None) if !bits::has(&deleted, add) => Use::Only(add),
                _ => Use::Several,
            };
            for fact in part(op, 0).iter().chain(part(op, 2)) {
                let known = &mut uses[fact.index()];
                *known = if [Use::Nothing, own].contains(known) { own } else { Use::Several };
            }
            4 + 2 * part(op, 0).len()
        })
        .await;
        let (mut numbers, mut count) = (filled(meter, self.fact_count, None).await, 1);
        if self.parent.is_some() {
            // A comparison or a gate is known by its number, and is lost without being deleted.
            count = self.fact_count;
            numbers.iter_mut().zip(0..).for_each(|(number, fact)| *number = Some(FactId(fact)));
        }
        for fact in bits::members(&needed).filter(|_| self.parent.is_none()) {
            let can_be_lost = bits::has(&deleted, fact) && uses[fact.index()] == Use::Several;
            if can_be_lost || !bits::has(&self.initial, fact) {
                numbers[fact.index()] = Some(FactId::new(count));
                count += 1;
            }
        }
        let number = |fact: &FactId| numbers[fact.index()];
        let mut initial = vec![0; bits::words(count)];
        let holding = bits::members(&self.initial).filter_map(|fact| number(&fact));
        holding.for_each(|fact| bits::insert(&mut initial, fact));
        let mut task = Task::empty(initial, self.goals.iter().filter_map(number).collect(), meter);
        task.reserve(self.costs.len(), self.parts.total() + self.costs.len());
        each(meter, self.costs.len(), |op| {
            let [needs, adds, deletes] =
                [0, 1, 2].map(|nth| part(op, nth).iter().filter_map(number));
            task.push(needs, adds, deletes, self.costs[op]);
            6 + 3 * part(op, 0).len()
        })
        .await;
        if let Some((parent, values)) = self.parent {
            let relaxed = (parent.step_count()..parent.op_count()).map(TaskOp::new);
            for op in relaxed.clone() {
                let [needs, adds, deletes] = parent.parts(op).map(|part| part.iter().copied());
                task.push(needs, adds, deletes, 0.0);
                meter.tick(15).await;
            }
            let origins = || (0..self.costs.len()).map(|op| self.origins[op].first().copied());
            task.numeric = parent
                .numeric
                .as_ref()
                .map(|it| it.reduced(origins().chain(relaxed.map(Some)), self.is_priced));
            task.logic = parent.logic.as_ref().map(|it| it.reduced(origins()));
            task.initial.extend(values);
        }
        task.index(count, meter).await?;
        let _account = Account::of(meter, self.origins.bytes())?;
        Ok(Reduction { task, origins: self.origins, _account })
    }
}
