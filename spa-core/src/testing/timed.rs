//! Random domains with durations, and a simulator of their starts and ends.

use fastrand::Rng;

use super::random::enriched_problem;
use super::{State, arithmetic, formulas};
use crate::model::{
    Action, Assignment, Call, Comparison, Declarations, Expression, Instance, Kind, Operation,
    Pattern, Phase, Predicate, PredicateId, Range, Relation, Span, Timing,
};

/// A quarter each are STRIPS, have numbers, have formulas, and have both with rules.
pub(crate) fn random_timed_problem(random: &mut Rng) -> Instance {
    enriched_problem(random, |random, declarations| {
        let kind = random.u8(..4);
        if kind % 2 == 1 {
            arithmetic::enrich(random, declarations);
        }
        if kind == 3 {
            formulas::add_rules(random, declarations);
        }
        if kind >= 2 {
            formulas::enrich(random, declarations);
        }
        add_durations(random, declarations);
        if kind == 1 {
            add_pool(random, declarations);
        }
    })
}

/// Deals out the parts of all actions but one among their phases.
fn add_durations(random: &mut Rng, declarations: &mut Declarations) {
    for action in &mut declarations.actions[1..] {
        let mut phases = <[Action; 3]>::default();
        action.requirements().for_each(|it| phases[random.usize(..4) % 3].require(it));
        let duration = f64::from(random.u8(1..=3));
        let lasts =
            Expression::number(Pattern { predicate: PredicateId::DURATION, terms: Vec::new() });
        let is_duration = |it: &Expression| it.as_constant() == Some(duration);
        let Action { adds, deletes, assignments, conditional_effects, .. } =
            action.map_values(|it| if is_duration(it) { lasts.clone() } else { it.clone() });
        let mut either = || 2 * random.usize(..2);
        adds.into_iter().for_each(|it| phases[either()].adds.push(it));
        deletes.into_iter().for_each(|it| phases[either()].deletes.push(it));
        assignments.into_iter().for_each(|it| phases[either()].assignments.push(it));
        conditional_effects
            .into_iter()
            .for_each(|it| phases[either()].conditional_effects.push(it));
        let constraints = vec![(Relation::Equal, Expression::constant(duration))];
        action.timing = Some(Timing { constraints, phases, lasting: Vec::new() }.into());
    }
}

/// A number from which most durative actions borrow, and which some actions compare.
fn add_pool(random: &mut Rng, Declarations { predicates, actions, .. }: &mut Declarations) {
    let number = Pattern { predicate: PredicateId::new(predicates.len()), terms: Vec::new() };
    predicates.push(Predicate {
        name: "pool".into(),
        parameters: Vec::new(),
        kind: Kind::Number(Range::new(-3.0, 0.0)),
    });
    for action in actions {
        let value = Expression::constant(random.u8(1..=2).into());
        let shift =
            |op| Assignment { number: number.clone(), operation: Some(op), value: value.clone() };
        if let Some(timing) = action.timing.as_mut().filter(|_| random.u8(..4) > 0) {
            timing.phases[0].assignments.push(shift(Operation::Subtract));
            timing.phases[2].assignments.push(shift(Operation::Add));
        }
        let (left, right) = (Expression::number(number.clone()), Expression::constant(-1.0));
        let test = Comparison {
            left,
            relation: *random
                .choice(&[Relation::AtLeast, Relation::Above, Relation::Unequal])
                .unwrap(),
            right,
        };
        let start = action
            .timing
            .as_mut()
            .map_or(&mut action.comparisons, |it| &mut it.phases[0].comparisons);
        start.extend(random.bool().then_some(test));
    }
}

/// A state, and the steps that are running in it.
#[derive(Clone)]
pub(crate) struct Run<'a> {
    problem: &'a Instance,
    pub state: State,
    running: Vec<Call>,
}

impl<'a> Run<'a> {
    pub fn new(problem: &'a Instance) -> Self {
        Self { problem, state: State::of(problem), running: Vec::new() }
    }

    /// `None` for a plain action.
    pub fn duration(&self, call: &Call) -> Option<f64> {
        self.problem.schema().action(call.action).timing.as_ref()?.constraints[0].1.as_constant()
    }

    fn after(&self, call: &Call, phase: Phase) -> Option<State> {
        let mut problem = self.problem.clone();
        problem.set_duration(self.duration(call).unwrap_or(0.0));
        Some(self.state.after(&problem, &problem.schema().phase(call, phase))?.0)
    }

    /// `None` if the step cannot start, or breaks one that is running.
    pub fn start(&mut self, call: &Call) -> Option<()> {
        self.state = self
            .after(call, Phase::Start)
            .filter(|_| self.problem.admits(call.action, &call.args))?;
        self.running.extend(self.duration(call).map(|_| call.clone()));
        self.check()
    }

    pub fn end(&mut self, call: &Call) -> Option<()> {
        if let Some(at) = self.running.iter().position(|it| it == call) {
            self.running.remove(at);
            self.state = self.after(call, Phase::End)?;
        }
        self.check()
    }

    fn check(&self) -> Option<()> {
        self.running.iter().try_for_each(|it| self.after(it, Phase::During).map(drop))
    }
}

/// The state after some steps at their times. Points that share a time are run in a random order.
pub(crate) fn simulate_timed(
    problem: &Instance,
    (steps, spans): (&[Call], &[Span]),
    random: &mut Rng,
) -> Option<State> {
    let (mut run, mut points) = (Run::new(problem), Vec::new());
    for (call, span) in steps.iter().zip(spans) {
        points.push((span.start, call, true));
        points.extend(run.duration(call).map(|duration| (span.start + duration, call, false)));
    }
    random.shuffle(&mut points);
    points.sort_by_key(|it| (it.0 * 1e5).round() as u64);
    for (_, call, is_start) in points {
        if is_start { run.start(call) } else { run.end(call) }?;
    }
    Some(run.state)
}
