//! The translation of a world into a task, by relevance analysis (Helmert 2009).
//!
//! Each literal that a goal or a useful operator needs, and that can be false, becomes a fact. An
//! operator is useful if it makes one of those true. Leaving out the others loses no cheapest plan.

use super::bits::{self, FactId};
use super::literals::Literals;
use super::strips::{Task, TaskOp};
use super::wiring::Wiring;
use crate::Error;
use crate::meter::{Account, Meter, each, filled};
use crate::model::{ActionId, Call, Instance, PredicateId};
use crate::operators::{Lit, OpId, Operator, World};

/// Operators that are entered between two looks at the meter.
const BATCH: usize = 16;

#[derive(Debug)]
pub(crate) struct Translation<'a> {
    pub task: Task<'a>,
    pub problem: &'a Instance,
    world: &'a World,
    /// For each operator, its number in the world. They ascend.
    origins: Vec<OpId>,
    /// The literals that are facts, after the fact that always holds.
    literals: Vec<Lit>,
}

/// Works back from `kept` and the literals needed so far, and marks the useful operators.
async fn regress(
    world: &World,
    literals: &mut Literals,
    mut wiring: Option<&mut Wiring<'_>>,
    kept: &[OpId],
    meter: &Meter,
) -> Vec<bool> {
    let (mut useful, mut done) = (filled(meter, world.operators.len(), false).await, 0);
    let mut visit = |literals: &mut Literals, wiring: &mut Option<&mut Wiring>, op: OpId| {
        if useful[op.index()] || world.extensions.as_ref().is_some_and(|it| it.of(op).is_none()) {
            return 1;
        }
        let needs = world.operators.get(op).needs;
        useful[op.index()] = literals.admit(needs);
        wiring.iter_mut().filter(|_| useful[op.index()]).for_each(|it| it.admit(op));
        4 + 3 * needs.len()
    };
    each(meter, kept.len(), |nth| visit(literals, &mut wiring, kept[nth])).await;
    loop {
        while let Some(&lit) = literals.needed.get(done) {
            done += 1;
            each(meter, literals.makers[lit.index()].len(), |nth| {
                let op = literals.makers[lit.index()][nth];
                visit(literals, &mut wiring, op)
            })
            .await;
        }
        let Some(more) = wiring.as_mut().and_then(|it| it.advance(literals)) else { return useful };
        each(meter, more.len(), |nth| visit(literals, &mut wiring, more[nth])).await;
        meter.charge(4);
    }
}

impl<'a> Translation<'a> {
    /// Fails with `Unsolvable` if no operator can make some goal true. The steps in `kept` count as
    /// useful whatever they do.
    pub async fn new(
        problem: &'a Instance,
        world: &'a World,
        kept: &[Call],
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let operators = &world.operators;
        let _literals = Account::of(meter, 30 * world.fact_count() + 4 * operators.size())?;
        let mut literals = Literals::new(problem, world, meter).await;
        let mut goals = Vec::new();
        for goal in problem.fact_goals() {
            match world.find(&goal.atom, goal.positive) {
                Some(lit) if literals.is_possible(lit) => goals.extend(literals.need(lit)),
                None if problem.holds(&goal.atom) == goal.positive => {}
                _ => return Err(Error::Unsolvable),
            }
            meter.tick(20).await;
        }
        let wiring =
            world.extensions.as_deref().map(|it| Wiring::new(it, operators, meter).map(Box::new));
        let (mut wiring, kept) = (wiring.transpose()?, world.find_ops(kept, meter).await);
        let useful = regress(world, &mut literals, wiring.as_deref_mut(), &kept, meter).await;
        let facts = 1 + literals.needed.len();
        let mut task = Task::empty(vec![0; bits::words(facts)], goals, meter);
        let mut origins = Vec::with_capacity(operators.len());
        task.reserve(operators.len(), operators.len() + operators.size());
        each(meter, literals.needed.len(), |at| {
            if literals.holds(literals.needed[at]) {
                bits::insert(&mut task.initial, FactId::new(1 + at));
            }
            1
        })
        .await;
        if let Some(wiring) = wiring {
            origins.extend(operators.ids().filter(|op| useful[op.index()]));
            let facts =
                Box::pin(wiring.build(&mut task, (operators, &origins), &literals, meter)).await?;
            task.index(facts, meter).await?;
            return Ok(Self { task, problem, world, origins, literals: literals.needed });
        }
        let fact = |&lit: &Lit| literals.fact(lit);
        for op in operators.ids() {
            if useful[op.index()] {
                let Operator { needs, effects, .. } = operators.get(op);
                task.push(
                    needs.iter().filter_map(fact),
                    effects.iter().filter_map(fact),
                    effects.iter().filter_map(|&lit| fact(&!lit)),
                    operators.cost(op),
                );
                origins.push(op);
                meter.charge(8 + 2 * (needs.len() + 2 * effects.len()));
            }
            if op.index() % BATCH == 0 {
                task.report()?;
                meter.tick(BATCH).await;
            }
        }
        task.index(facts, meter).await?;
        Ok(Self { task, problem, world, origins, literals: literals.needed })
    }

    /// The steps of `calls` that are in this task, in order.
    pub async fn find_ops(&self, calls: &[Call], meter: &Meter) -> Vec<TaskOp> {
        let ops = self.world.find_ops(calls, meter).await.into_iter();
        ops.filter_map(|op| self.origins.binary_search(&op).ok().map(TaskOp::new)).collect()
    }

    pub fn call(&self, step: TaskOp) -> Call {
        self.world.operators.call(self.origins[step.index()])
    }

    pub async fn calls(&self, steps: &[TaskOp], meter: &Meter) -> Vec<Call> {
        let mut calls = Vec::with_capacity(steps.len());
        each(meter, steps.len(), |at| {
            calls.push(self.call(steps[at]));
            10
        })
        .await;
        calls
    }

    /// Whether the operator's action is a [move](crate::model::NormalAction::is_move). An axiom counts as one.
    #[inline]
    pub fn is_move(&self, op: TaskOp) -> bool {
        let action = self.task.step_of(op).and_then(|step| self.action(step));
        action.is_none_or(|action| self.problem.schema().normal(action).is_move)
    }

    /// The steps that are not moves.
    pub fn errand_count(&self, steps: &[TaskOp]) -> usize {
        steps.iter().filter(|&&step| !self.is_move(step)).count()
    }

    /// `None` unless the operator is a step.
    #[inline]
    pub fn action(&self, op: TaskOp) -> Option<ActionId> {
        self.origins.get(op.index()).map(|&op| self.world.operators.action(op))
    }

    /// The predicate and sign of a fact that is a literal.
    #[inline]
    pub fn kind(&self, fact: FactId) -> Option<(PredicateId, bool)> {
        let &lit = self.literals.get(fact.index().checked_sub(1)?)?;
        Some((self.world.operators.facts.atom(lit).0, lit.is_positive()))
    }
}
