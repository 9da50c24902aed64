//! The translation of a world into a task, by relevance analysis (Helmert 2009).
//!
//! Each literal that a goal or a useful operator needs, and that can be false, becomes a fact. An
//! operator is useful if it makes one of those true. Leaving out the others loses no cheapest plan.

use super::bits::{self, FactId};
use super::strips::{Task, TaskOp};
use crate::Error;
use crate::collections::Lists;
use crate::meter::{Account, Meter, each, filled};
use crate::model::{Call, Instance};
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
}

/// What is known of each literal of the world.
struct Literals {
    initial: Vec<bool>,
    /// The steps that can make it true when it was false.
    makers: Lists<OpId>,
    facts: Vec<Option<FactId>>,
    /// The literals that are facts of the task, after the one that always holds.
    needed: Vec<Lit>,
}

impl Literals {
    async fn new(problem: &Instance, world: &World, meter: &Meter) -> Self {
        let (count, steps) = (2 * world.fact_count(), &world.operators);
        let initial = world.initial_state(problem, meter).await;
        let makers = Lists::gather(meter, count, steps.len(), |step, sink| {
            let op = OpId::new(step);
            steps.get(op).effects.iter().for_each(|effect| sink.put(effect.index(), op));
        });
        let (makers, facts) = (makers.await, filled(meter, count, None).await);
        Self { initial, makers, facts, needed: Vec::new() }
    }

    fn holds(&self, lit: Lit) -> bool {
        lit.holds_in(&self.initial)
    }

    fn is_possible(&self, lit: Lit) -> bool {
        self.holds(lit) || !self.makers[lit.index()].is_empty()
    }

    /// The fact for a literal, unless that is always true.
    fn need(&mut self, lit: Lit) -> Option<FactId> {
        if self.facts[lit.index()].is_none() && self.is_possible(!lit) {
            self.needed.push(lit);
            self.facts[lit.index()] = Some(FactId::new(self.needed.len()));
        }
        self.facts[lit.index()]
    }

    /// Makes facts of an operator's needs, and says whether they can all be met.
    fn admit(&mut self, needs: &[Lit]) -> bool {
        let can_run = needs.iter().all(|&need| self.is_possible(need) && !needs.contains(&!need));
        needs.iter().filter(|_| can_run).for_each(|&need| _ = self.need(need));
        can_run
    }

    /// Works back from `kept` and the literals needed so far, and marks the useful operators.
    async fn regress(&mut self, world: &World, kept: &[OpId], meter: &Meter) -> Vec<bool> {
        let (mut useful, mut done) = (filled(meter, world.operators.len(), false).await, 0);
        let mut visit = |literals: &mut Self, op: OpId| {
            if useful[op.index()] {
                return 1;
            }
            let needs = world.operators.get(op).needs;
            useful[op.index()] = literals.admit(needs);
            4 + 3 * needs.len()
        };
        each(meter, kept.len(), |nth| visit(self, kept[nth])).await;
        while let Some(&lit) = self.needed.get(done) {
            done += 1;
            each(meter, self.makers[lit.index()].len(), |nth| {
                let op = self.makers[lit.index()][nth];
                visit(self, op)
            })
            .await;
        }
        useful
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
        for goal in problem.goals() {
            match world.find(&goal.atom, goal.positive) {
                Some(lit) if literals.is_possible(lit) => goals.extend(literals.need(lit)),
                None if problem.holds(&goal.atom) == goal.positive => {}
                _ => return Err(Error::Unsolvable),
            }
            meter.tick(20).await;
        }
        let useful = literals.regress(world, &world.find_ops(kept, meter).await, meter).await;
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
        let fact = |&lit: &Lit| literals.facts[lit.index()];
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
        Ok(Self { task, problem, world, origins })
    }

    /// The steps of `calls` that are in this task, in order.
    pub async fn find_ops(&self, calls: &[Call], meter: &Meter) -> Vec<TaskOp> {
        let ops = self.world.find_ops(calls, meter).await.into_iter();
        ops.filter_map(|op| self.origins.binary_search(&op).ok().map(TaskOp::new)).collect()
    }

    pub async fn calls(&self, steps: &[TaskOp], meter: &Meter) -> Vec<Call> {
        let mut calls = Vec::with_capacity(steps.len());
        each(meter, steps.len(), |at| {
            calls.push(self.world.operators.call(self.origins[steps[at].index()]));
            10
        })
        .await;
        calls
    }

    /// Whether the operator's action is a [move](crate::model::NormalAction::is_move).
    #[inline]
    pub fn is_move(&self, op: TaskOp) -> bool {
        self.problem.schema().normal(self.world.operators.action(self.origins[op.index()])).is_move
    }
}
