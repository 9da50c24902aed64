//! The orderings and bindings that each decision puts on a closure, and how they come off again.
//!
//! Decisions go on and come off as on a stack. Nothing can be subtracted from the middle, so a
//! retraction takes off the decisions above its own and puts them back.

use super::bindings::{Bindings, Nogood};
use super::closure::{
    Condition, Frame, LiftedStep, Link, Mentions, Postcondition, effects, symbols,
};
use super::order::Order;
use super::{
    Closure, Decision, Effect, Expansion, Expansions, Need, Position, Protection, Source, StepId,
    Symbol, Threat, Threats,
};
use crate::model::{ActionId, Instance, NormalAction, PredicateId};

impl<'a> Closure<'a> {
    /// The closure of the null plan.
    pub(super) fn new(problem: &'a Instance, expansions: &'a Expansions, counted: Threats) -> Self {
        let goals = problem.goals().map(|goal| Condition {
            predicate: goal.atom.predicate,
            positive: goal.positive,
            args: goal.atom.args.iter().map(|&object| object.into()).collect(),
            link: None,
            demands: 1,
        });
        let mut conditions: Vec<Condition> = match &expansions.goal {
            Some(goal) => conditions(&goal.action, Some(goal), 0).collect(),
            None => goals.collect(),
        };
        if expansions.goal.as_ref().is_some_and(|goal| goal.root.is_false) {
            conditions.push(Condition {
                predicate: PredicateId::FORMULA,
                positive: true,
                args: Default::default(),
                link: None,
                demands: 1,
            });
        }
        let goals = 0..conditions.len() as u32;
        let mut order = Order::default();
        order.reserve(1);
        Self {
            problem,
            steps: vec![Some(LiftedStep { conditions: goals.clone(), ..LiftedStep::default() })],
            expansions,
            assumptions: Default::default(),
            open: goals
                .filter(|&at| conditions[at as usize].demands > 0)
                .map(|index| Need { step: StepId::GOAL, index })
                .collect(),
            conditions,
            mentions: vec![Mentions::default(); problem.schema().predicates.len()],
            frames: Vec::new(),
            bindings: Bindings::new(problem),
            order,
            counted,
            scans: Vec::new(),
            spare_threats: Vec::new(),
            has_bars: problem.barred().next().is_some(),
        }
    }

    /// Puts a decision in force, unless its constraints contradict the others.
    pub(super) fn push(&mut self, decision: &Decision, position: Position) -> bool {
        let (bindings, order) = (self.bindings.mark(), self.order.mark());
        let demands = self.demands(decision);
        let is_consistent = demands.as_ref().is_none_or(|it| self.bind_demands(it))
            && match *decision {
                Decision::AddStep { step, action, origin } => self.add_step(
                    step,
                    LiftedStep { action, origin, position, ..LiftedStep::default() },
                ),
                Decision::Establish(need, ref source) => self.establish(need, source, position),
                Decision::Protect(threat, protection) => self.protect(threat, protection),
            };
        if is_consistent {
            demands.iter().for_each(|it| self.count_demands(it, 1));
            self.frames.push(Frame { decision: decision.clone(), position, bindings, order });
        } else {
            self.bindings.undo(bindings);
            self.order.undo(order);
        }
        is_consistent
    }

    /// Takes back the newest decision.
    pub(super) fn pop(&mut self) {
        let Some(frame) = self.frames.pop() else { return };
        self.scans.pop_if(|scan| scan.frames > self.frames.len());
        self.bindings.undo(frame.bindings);
        self.order.undo(frame.order);
        self.demands(&frame.decision).iter().for_each(|it| self.count_demands(it, -1));
        match frame.decision {
            Decision::AddStep { step, .. } => self.remove_step(step),
            Decision::Establish(need, source) => {
                let slot = self.slot(need);
                self.conditions[slot].link = None;
                self.mentions
                    .get_mut(self.conditions[slot].predicate.index())
                    .and_then(|it| it.links.pop());
                self.update_open(need);
                self.count_link(need, &source, -1);
            }
            Decision::Protect(threat, _) => self.count_protection(threat, -1),
        }
    }

    fn step_mut(&mut self, id: StepId) -> &mut LiftedStep {
        self.steps[id.index()].as_mut().expect("a decision names only steps of its plan")
    }

    /// Adds a step's variables, with the constraints that its action puts on them.
    fn add_variables(&mut self, id: ActionId) -> bool {
        let (action, first) = (self.problem.schema().normal(id), self.bindings.len());
        let variables = (first..first + action.types.len()).map(Symbol::variable);
        action.types.iter().all(|&ty| self.bindings.add_variable(ty))
            && self.bind_equalities(first as u32, &action.equalities)
            && self.expansions.actions.get(id.index()).is_none_or(|it| {
                !it.root.is_false && self.bind_equalities(first as u32, &it.root.equalities)
            })
            && (!self.has_bars || self.bindings.forbid(Nogood::Barred(id), variables))
    }

    /// The paper's `AddStep`.
    fn add_step(&mut self, id: StepId, mut step: LiftedStep) -> bool {
        let (action, first) =
            (self.expansions.action(self.problem, step.action), self.bindings.len() as u32);
        if !self.add_variables(step.action) {
            return false;
        }
        step.variables = first..self.bindings.len() as u32;
        step.conditions.start = self.conditions.len() as u32;
        self.conditions.extend(conditions(
            action,
            self.expansions.actions.get(step.action.index()),
            first,
        ));
        step.conditions.end = self.conditions.len() as u32;
        for (effect, pattern) in effects(action) {
            let effect = Postcondition { step: id, effect, args: symbols(first, pattern) };
            self.mentions[pattern.predicate.index()].effects.push(effect);
        }
        self.bindings.work += 10 * (step.conditions.len() + effects(action).count());
        self.steps.resize(id.index(), None);
        let demanded = self.conditions[step.conditions.start as usize..]
            .iter()
            .zip(0..)
            .filter(|it| it.0.demands > 0);
        self.open.extend(demanded.map(|(_, index)| Need { step: id, index }));
        self.steps.push(Some(step));
        self.order.reserve(self.steps.len());
        true
    }

    fn remove_step(&mut self, id: StepId) {
        for (_, pattern) in effects(self.action(id)) {
            self.mentions[pattern.predicate.index()].effects.pop();
        }
        let conditions = self.step(id).conditions.clone();
        self.conditions.truncate(conditions.start as usize);
        self.open.truncate(self.open.partition_point(|open| open.step < id));
        self.steps.pop();
        while self.steps.pop_if(|step| step.is_none()).is_some() {}
    }

    /// The paper's `Support`, for one set of bindings.
    fn establish(&mut self, need: Need, source: &Source, position: Position) -> bool {
        let slot = self.slot(need);
        let Condition { predicate, positive, ref args, .. } = self.conditions[slot];
        let (is_consistent, producer) = match *source {
            Source::Part(at) => ((at as usize) < self.parts(need), None),
            Source::Initial(ref fact) if positive => {
                let mut pairs = args.iter().zip(fact);
                (pairs.all(|(&arg, &object)| self.bindings.equate(arg, object.into())), None)
            }
            Source::Initial(_) => {
                (self.bindings.forbid(Nogood::Initial(predicate), args.iter().copied()), None)
            }
            Source::Step(step, effect) => (
                self.assert_through(step, effect, slot) && self.put_before(step, need.step),
                Some((step, effect)),
            ),
        };
        if is_consistent {
            self.conditions[slot].link = Some(Link { producer, position, protections: 0 });
            self.mentions.get_mut(predicate.index()).into_iter().for_each(|it| it.links.push(need));
            self.update_open(need);
            self.count_link(need, source, 1);
        }
        is_consistent
    }

    /// Makes `effect` the first of the step's effects, adds before deletes, that is about the
    /// condition's fact. So two links from one step never overlap, and an add beats a delete. An
    /// earlier effect that is conditional is left as a threat.
    fn assert_through(&mut self, step: StepId, effect: Effect, slot: usize) -> bool {
        let (action, first) = (self.action(step), self.step(step).variables.start);
        let Condition { predicate, ref args, .. } = self.conditions[slot];
        for (other, pattern) in effects(action).filter(|(_, p)| p.predicate == predicate) {
            if other == effect {
                return self.bindings.unify(&symbols(first, pattern), args);
            }
            if self.case_of(step, other).is_none()
                && !self.bindings.separate(&symbols(first, pattern), args)
            {
                break;
            }
        }
        false
    }

    /// One of the children of the paper's `ResolveThreat`.
    fn protect(&mut self, threat: Threat, protection: Protection) -> bool {
        let (step, producer) = (threat.step, self.producer(threat.link));
        let is_consistent = match protection {
            Protection::Demote => producer.is_some_and(|producer| self.put_before(step, producer)),
            Protection::Promote => self.put_before(threat.link.step, step),
            Protection::Separate(_) | Protection::Confront => {
                let (effect, args) = (
                    self.effect_args(step, threat.effect),
                    &self.conditions[self.slot(threat.link)].args,
                );
                let at =
                    if let Protection::Separate(at) = protection { at.into() } else { args.len() };
                self.bindings.unify(&effect[..at], &args[..at])
                    && (at == args.len()
                        || self.bindings.separate(&effect[at..=at], &args[at..=at]))
                    && producer
                        .is_none_or(|producer| producer == step || self.put_before(producer, step))
                    && self.put_before(step, threat.link.step)
            }
        };
        if is_consistent {
            self.count_protection(threat, 1);
        }
        is_consistent
    }

    fn put_before(&mut self, early: StepId, late: StepId) -> bool {
        self.order.add(early, late, self.steps.len())
    }

    fn count_link(&mut self, need: Need, source: &Source, change: i32) {
        adjust(&mut self.step_mut(need.step).consumes, change);
        if let Some(producer) = source.step() {
            adjust(&mut self.step_mut(producer).produces, change);
        }
    }

    fn count_protection(&mut self, threat: Threat, change: i32) {
        adjust(&mut self.step_mut(threat.step).protections, change);
        let slot = self.slot(threat.link);
        let link = self.conditions[slot].link.as_mut().expect("a protected link is in the plan");
        adjust(&mut link.protections, change);
    }
}

fn adjust(count: &mut u32, change: i32) {
    *count = count.wrapping_add_signed(change);
}

fn conditions(
    action: &NormalAction,
    expansion: Option<&Expansion>,
    first_variable: u32,
) -> impl Iterator<Item = Condition> {
    action.preconditions.iter().zip(0..).map(move |(needed, index)| Condition {
        predicate: needed.pattern.predicate,
        positive: needed.positive,
        args: symbols(first_variable, &needed.pattern),
        link: None,
        demands: expansion.is_none_or(|it| it.root.needs.binary_search(&index).is_ok()).into(),
    })
}
