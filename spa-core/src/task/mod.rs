//! A task is the part of a world that bears on the goals, as STRIPS without negation.
//!
//! Each literal that a goal or a useful step needs, and that can be false, becomes a fact. A step is
//! useful if it makes one of those true. Leaving out the others loses no plan worth having.

pub(crate) mod bits;

use crate::Error;
use crate::collections::Lists;
use crate::meter::{Account, Meter, each, filled};
use crate::model::{Call, Instance, ids};
use crate::operators::{Interner, Lit, OpId, Operator, World};

ids! {
    /// A fact of a [`Task`].
    pub(crate) FactId;
    /// A ground step of a [`Task`].
    pub(crate) TaskOp;
}

/// Holds in every state, and is the precondition of each step that has no other.
const ALWAYS: FactId = FactId(0);

/// Steps that are entered between two looks at the meter.
const BATCH: usize = 16;

#[derive(Debug)]
pub(crate) struct Task<'a> {
    world: &'a World,
    account: Account<'a>,
    pub initial: Vec<u64>,
    pub goals: Vec<FactId>,
    /// For each step, its number in the world.
    origins: Vec<OpId>,
    costs: Vec<f64>,
    /// For each step, its preconditions, adds and deletes in three lists.
    parts: Lists<FactId>,
    achievers: Lists<TaskOp>,
    /// Each step is listed under one of its preconditions.
    watchers: Lists<TaskOp>,
}

/// What is known of each literal of the world.
struct Literals {
    initial: Vec<bool>,
    /// The steps that can make it true when it was false.
    makers: Lists<OpId>,
    facts: Vec<Option<FactId>>,
    /// The literals that are facts of the task, after [`ALWAYS`].
    needed: Vec<Lit>,
}

impl Literals {
    async fn new(problem: &Instance, world: &World, meter: &Meter) -> Self {
        let (count, steps) = (2 * world.fact_count(), &world.operators);
        let mut initial = filled(meter, world.fact_count(), false).await;
        for atom in problem.fluent_facts() {
            world.find(&atom, true).into_iter().for_each(|lit| initial[lit.fact()] = true);
            meter.tick(12).await;
        }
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

    /// Works back from the literals needed so far, and marks the useful steps.
    async fn regress(&mut self, world: &World, meter: &Meter) -> Vec<bool> {
        let (mut useful, mut done) = (filled(meter, world.operators.len(), false).await, 0);
        while let Some(&lit) = self.needed.get(done) {
            done += 1;
            each(meter, self.makers[lit.index()].len(), |nth| {
                let step = self.makers[lit.index()][nth].index();
                if useful[step] {
                    return 1;
                }
                let needs = world.operators.get(OpId::new(step)).needs;
                if needs.iter().all(|&need| self.is_possible(need) && !needs.contains(&!need)) {
                    useful[step] = true;
                    needs.iter().for_each(|&need| _ = self.need(need));
                }
                4 + 3 * needs.len()
            })
            .await;
        }
        useful
    }
}

impl<'a> Task<'a> {
    /// Fails with `Unsolvable` if no step can make some goal true.
    pub async fn new(
        problem: &Instance,
        world: &'a World,
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let steps = &world.operators;
        let _literals = Account::of(meter, 30 * world.fact_count() + 4 * steps.size())?;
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
        let useful = literals.regress(world, meter).await;
        let mut task =
            Self::empty(world, vec![0; bits::words(1 + literals.needed.len())], goals, meter);
        task.reserve(steps.len(), steps.len() + steps.size());
        bits::insert(&mut task.initial, ALWAYS);
        each(meter, literals.needed.len(), |at| {
            if literals.holds(literals.needed[at]) {
                bits::insert(&mut task.initial, FactId::new(1 + at));
            }
            1
        })
        .await;
        for (step, &is_useful) in useful.iter().enumerate() {
            if is_useful {
                meter.charge(task.translate(OpId::new(step), &literals.facts));
            }
            if step % BATCH == 0 {
                task.report()?;
                meter.tick(BATCH).await;
            }
        }
        task.report()?;
        task.index(1 + literals.needed.len(), meter).await?;
        Ok(task)
    }

    fn empty(world: &'a World, initial: Vec<u64>, goals: Vec<FactId>, meter: &'a Meter) -> Self {
        Self {
            world,
            account: Account::new(meter),
            initial,
            goals,
            origins: Vec::new(),
            costs: Vec::new(),
            parts: Lists::default(),
            achievers: Lists::default(),
            watchers: Lists::default(),
        }
    }

    fn reserve(&mut self, steps: usize, parts: usize) {
        self.origins.reserve(steps);
        self.costs.reserve(steps);
        self.parts.reserve(3 * steps, parts);
    }

    /// The same task with only some of the steps, which are numbered afresh.
    pub async fn with_only(&self, kept: &[bool], meter: &'a Meter) -> Result<Self, Error> {
        let mut task = Self::empty(self.world, self.initial.clone(), self.goals.clone(), meter);
        task.reserve(self.op_count(), self.parts.total());
        for (step, &is_kept) in kept.iter().enumerate() {
            if is_kept {
                (0..3).for_each(|part| task.parts.push_list(&self.parts[3 * step + part]));
                task.origins.push(self.origins[step]);
                task.costs.push(self.costs[step]);
                task.report()?;
            }
            meter.tick(if is_kept { 15 } else { 1 }).await;
        }
        task.index(self.fact_count(), meter).await?;
        Ok(task)
    }

    /// The number here of a step of `part`, which came from [`with_only`](Self::with_only).
    pub fn same_op(&self, part: &Self, step: TaskOp) -> TaskOp {
        TaskOp::new(self.origins.partition_point(|&origin| origin < part.origins[step.index()]))
    }

    /// Enters a step of the world, and returns the work done.
    fn translate(&mut self, op: OpId, facts: &[Option<FactId>]) -> usize {
        let Operator { needs, effects, .. } = self.world.operators.get(op);
        let (parts, fact) = (&mut self.parts, |lit: Lit| facts[lit.index()]);
        needs.iter().filter_map(|&lit| fact(lit)).for_each(|fact| parts.push(fact));
        if parts.open().is_empty() {
            parts.push(ALWAYS);
        }
        parts.close();
        effects.iter().filter_map(|&lit| fact(lit)).for_each(|fact| parts.push(fact));
        parts.close();
        effects.iter().filter_map(|&lit| fact(!lit)).for_each(|fact| parts.push(fact));
        parts.close();
        self.origins.push(op);
        self.costs.push(self.world.operators.cost(op));
        8 + 2 * (needs.len() + 2 * effects.len())
    }

    async fn index(&mut self, facts: usize, meter: &Meter) -> Result<(), Error> {
        let mut demand = filled(meter, facts, 0u32).await;
        let mut entries = 2 * facts;
        each(meter, self.op_count(), |step| {
            let step = TaskOp::new(step);
            self.needs(step).iter().for_each(|fact| demand[fact.index()] += 1);
            entries += 2 + self.adds(step).len();
            1 + self.needs(step).len()
        })
        .await;
        let room = Account::of(meter, 4 * entries)?;
        self.achievers = self.ops_by_fact(facts, meter, |step| self.adds(step)).await;
        // The precondition that the fewest steps share is the one most often false.
        let mut rarest = Vec::with_capacity(self.op_count());
        each(meter, self.op_count(), |step| {
            let needs = self.needs(TaskOp::new(step));
            let rarer =
                |a: FactId, &b: &FactId| if demand[b.index()] < demand[a.index()] { b } else { a };
            rarest.push(needs[1..].iter().fold(needs[0], rarer));
            1
        })
        .await;
        let watched = |step: TaskOp| std::slice::from_ref(&rarest[step.index()]);
        self.watchers = self.ops_by_fact(facts, meter, watched).await;
        drop(room);
        self.report()
    }

    /// For each of `count` facts, the steps for which `facts` gives it.
    pub(crate) async fn ops_by_fact<'s>(
        &self,
        count: usize,
        meter: &Meter,
        facts: impl Fn(TaskOp) -> &'s [FactId],
    ) -> Lists<TaskOp> {
        Lists::gather(meter, count, self.op_count(), |step, sink| {
            let step = TaskOp::new(step);
            facts(step).iter().for_each(|fact| sink.put(fact.index(), step));
        })
        .await
    }

    fn report(&mut self) -> Result<(), Error> {
        let lists = self.parts.bytes() + self.achievers.bytes() + self.watchers.bytes();
        self.account.set(lists + 12 * self.costs.len())
    }

    /// The steps of `calls` that are in this task, in order.
    pub async fn find_ops(&self, calls: &[Call], meter: &Meter) -> Vec<TaskOp> {
        let (mut wanted, mut ids) = (Interner::default(), Vec::new());
        each(meter, calls.len(), |at| {
            ids.push(wanted.intern(calls[at].action.0, calls[at].args.iter().copied()).0 as usize);
            15
        })
        .await;
        let mut found = filled(meter, wanted.len(), None).await;
        each(meter, if calls.is_empty() { 0 } else { self.op_count() }, |step| {
            let (operators, op) = (&self.world.operators, self.origins[step]);
            if let Some(id) =
                wanted.find(operators.action(op).0, operators.args(op).iter().copied())
            {
                found[id as usize] = Some(TaskOp::new(step));
            }
            5
        })
        .await;
        ids.into_iter().filter_map(|id| found[id]).collect()
    }
}

/// Reading.
impl Task<'_> {
    #[inline]
    pub fn fact_count(&self) -> usize {
        self.achievers.len()
    }

    #[inline]
    pub fn op_count(&self) -> usize {
        self.costs.len()
    }

    /// About the work of one relaxed plan with its lookahead, the unit in which budgets are stated.
    pub fn estimate_work(&self) -> u64 {
        1000 + self.size() as u64
    }

    /// The facts, and the preconditions and effects of all steps, together.
    pub fn size(&self) -> usize {
        self.parts.total() + self.fact_count()
    }

    /// Some facts as a row of bits.
    pub fn row(&self, facts: impl IntoIterator<Item = FactId>) -> Vec<u64> {
        let mut row = vec![0; self.initial.len()];
        facts.into_iter().for_each(|fact| bits::insert(&mut row, fact));
        row
    }

    pub fn call(&self, step: TaskOp) -> Call {
        self.world.operators.call(self.origins[step.index()])
    }

    #[inline]
    pub fn cost(&self, step: TaskOp) -> f64 {
        self.costs[step.index()]
    }

    /// Never empty.
    #[inline]
    pub fn needs(&self, step: TaskOp) -> &[FactId] {
        &self.parts[3 * step.index()]
    }

    /// None of them is among the step's needs or deletes.
    #[inline]
    pub fn adds(&self, step: TaskOp) -> &[FactId] {
        &self.parts[3 * step.index() + 1]
    }

    #[inline]
    pub fn deletes(&self, step: TaskOp) -> &[FactId] {
        &self.parts[3 * step.index() + 2]
    }

    #[inline]
    pub fn achievers(&self, fact: FactId) -> &[TaskOp] {
        &self.achievers[fact.index()]
    }

    #[inline]
    pub fn can_run(&self, step: TaskOp, state: &[u64]) -> bool {
        bits::has_all(state, self.needs(step))
    }

    #[inline]
    pub fn run(&self, step: TaskOp, state: &mut [u64]) {
        self.deletes(step).iter().for_each(|&fact| bits::remove(state, fact));
        self.adds(step).iter().for_each(|&fact| bits::insert(state, fact));
    }

    #[inline]
    pub fn is_goal(&self, state: &[u64]) -> bool {
        bits::has_all(state, &self.goals)
    }

    /// Of the steps that can run in a state and achieve a fact, the first of those with the least
    /// `rank`. One that has no rank is left out.
    pub async fn best_achiever<R: PartialOrd>(
        &self,
        fact: FactId,
        state: &[u64],
        rank: impl Fn(TaskOp) -> Option<R>,
        meter: &Meter,
    ) -> Option<TaskOp> {
        let (achievers, mut best) = (self.achievers(fact), None);
        each(meter, achievers.len(), |nth| {
            let step = achievers[nth];
            if self.can_run(step, state)
                && let Some(rank) = rank(step)
                && best.as_ref().is_none_or(|(least, _)| rank < *least)
            {
                best = Some((rank, step));
            }
            3
        })
        .await;
        best.map(|(_, step)| step)
    }

    /// Appends the steps that can run in a state.
    pub async fn runnable(&self, state: &[u64], steps: &mut Vec<TaskOp>, meter: &Meter) {
        each(meter, state.len(), |word| {
            let mut work = 1;
            for fact in bits::members(&state[word..=word]) {
                let watchers = &self.watchers[64 * word + fact.index()];
                steps.extend(watchers.iter().filter(|&&step| self.can_run(step, state)));
                work += 2 + 2 * watchers.len();
            }
            work
        })
        .await;
    }
}
