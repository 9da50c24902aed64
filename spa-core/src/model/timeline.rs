//! A timeline places the steps of a plan in turn, each as early as it can be. Of two points that
//! [interfere](super::access), that of the earlier step comes first, so the schedule does what the steps
//! would do one after another (Gerevini, Saetti and Serina 2003).

use std::collections::HashMap;

use super::{Access, Atom, Call, Evaluator, Expression, Instance, Loan, Measure, Phase, Role};
use crate::collections::sort_by;

/// The time between points that interfere, in plans that are written as PDDL.
pub const EPSILON: f64 = 0.001;

/// The steps that are compared with each access, in putting overlapping steps in order.
const MOST_COMPARED: usize = 64;

/// When a step runs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    pub start: f64,
    pub duration: f64,
}

impl Span {
    pub fn end(self) -> f64 {
        self.start + self.duration
    }

    /// When a phase is over.
    fn until(self, phase: Phase) -> f64 {
        if phase == Phase::Start { self.start } else { self.end() }
    }
}

/// A step that is running before the plan begins, and whose effects the problem already has.
#[derive(Clone, Debug)]
pub struct Underway {
    pub accesses: Vec<Access>,
    pub loans: Vec<Loan>,
    pub time_left: f64,
}

/// Numbers the things that steps access.
#[derive(Debug, Default)]
pub(crate) struct Keys {
    numbers: HashMap<Atom, u32>,
    /// The accesses of a domain without durations, whose tables have no other use for them.
    untimed: Option<Vec<Vec<Access<super::Pattern>>>>,
}

impl Keys {
    pub fn demand(&mut self, problem: &Instance, call: &Call) -> Demand {
        let schema = problem.schema();
        let all = if schema.is_timed() {
            &schema.accesses
        } else {
            &*self.untimed.get_or_insert_with(|| schema.find_accesses())
        };
        Demand::new(super::access::bound(all, call), problem.loans(call), &mut self.numbers)
    }
}

/// All that a timeline needs to know of a step, but for its duration.
#[derive(Debug)]
pub(crate) struct Demand {
    pub accesses: Vec<Access<u32>>,
    loans: Vec<Loan<u32>>,
}

impl Demand {
    fn new(
        accesses: impl Iterator<Item = Access>,
        loans: Vec<Loan>,
        numbers: &mut HashMap<Atom, u32>,
    ) -> Self {
        let mut number = |key| {
            let next = numbers.len() as u32;
            *numbers.entry(key).or_insert(next)
        };
        let accesses = accesses.map(|it| it.with(()).with(number(it.key))).collect();
        let loans = loans.into_iter().map(|Loan { key, amount, room }| Loan {
            key: number(key),
            amount,
            room,
        });
        Self { accesses, loans: loans.collect() }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Timeline {
    /// By key and role, the earliest time for another access.
    free: Vec<[f64; 3]>,
    /// What is lent, each with its key and the time when it is back.
    lent: Vec<(u32, f64, f64)>,
    gap: f64,
    pub makespan: f64,
}

impl Timeline {
    /// One with the steps that are under way. Points that interfere will be `gap` apart.
    pub fn new(problem: &Instance, keys: &mut Keys, gap: f64) -> Self {
        let mut timeline = Self { gap, ..Self::default() };
        for Underway { accesses, loans, time_left } in problem.underway() {
            let span = Span { start: 0.0, duration: *time_left };
            timeline.place(
                &Demand::new(accesses.iter().cloned(), loans.clone(), &mut keys.numbers),
                span,
            );
        }
        timeline
    }

    pub fn earliest(&self, Demand { accesses, loans }: &Demand, duration: f64) -> Span {
        let bound = |it: &Access<u32>| {
            let free = self.free.get(it.key as usize).map_or(0.0, |free| free[it.role as usize]);
            if it.phase == Phase::End { free - duration } else { free }
        };
        let mut start = self.rounded(accesses.iter().map(bound).fold(0.0, f64::max));
        while let Some(later) = loans.iter().find_map(|loan| self.wait_for(loan, start)) {
            start = self.rounded(later + self.gap).max(later + self.gap / 2.0);
        }
        Span { start, duration }
    }

    /// Up to a whole number of gaps, so that it prints as it is.
    fn rounded(&self, time: f64) -> f64 {
        if self.gap > 0.0 { (time / self.gap - 1e-3).ceil().abs() / self.gap.recip() } else { time }
    }

    /// The next end of a loan, if a step cannot start before it or at the same time.
    fn wait_for(&self, loan: &Loan<u32>, start: f64) -> Option<f64> {
        let out = self.lent.iter().filter(|it| it.0 == loan.key && it.2 + self.gap / 2.0 > start);
        let (amount, next) =
            out.fold((0.0, f64::INFINITY), |all, it| (all.0 + it.1, all.1.min(it.2)));
        (next.is_finite() && (amount > loan.room + 1e-9 || next < start + self.gap / 2.0))
            .then_some(next)
    }

    pub fn place(&mut self, Demand { accesses, loans }: &Demand, span: Span) {
        for loan in loans.iter().filter(|it| it.amount > 0.0) {
            // No step that reads the pool can start before this one any more.
            self.lent.retain(|it| it.0 != loan.key || it.2 + self.gap > span.start);
            self.lent.push((loan.key, loan.amount, span.end()));
        }
        for it in accesses {
            if self.free.len() <= it.key as usize {
                self.free.resize(it.key as usize + 1, [0.0; 3]);
            }
            let (free, time) = (&mut self.free[it.key as usize], span.until(it.phase) + self.gap);
            for other in [1, 2].map(|shift| (it.role as usize + shift) % 3) {
                free[other] = free[other].max(time);
            }
        }
        self.makespan = self.makespan.max(span.end());
    }
}

impl Instance {
    /// How long a step lasts from the state that `value` reads. One that has no duration lasts no time
    /// beside those that have, and otherwise 1. So does one that cannot run.
    pub(crate) fn duration_in(&self, call: &Call, mut value: impl FnMut(&Atom) -> f64) -> f64 {
        let duration = self.schema().action(call.action).duration.as_ref();
        let duration = duration.map(|it| it.evaluate(|number| value(&number.bind(&call.args))));
        duration.filter(|&it| it >= 0.0).unwrap_or(f64::from(!self.schema().is_timed()))
    }

    /// Whether a step's duration may depend on those before it.
    pub(crate) fn durations_vary(&self) -> bool {
        let durations = self.schema().actions.iter().flat_map(|it| &it.duration);
        durations.flat_map(Expression::numbers).any(|it| self.schema().is_assigned(it.predicate))
    }

    /// When each step runs, and the makespan. With a `gap`, no durative step is shorter than that.
    pub fn schedule(&self, steps: &[Call], gap: f64) -> (Vec<Span>, f64) {
        let (mut keys, mut state, vary) = (Keys::default(), self.clone(), self.durations_vary());
        let mut timeline = Timeline::new(self, &mut keys, gap);
        let spans = steps.iter().map(|call| {
            let least = if self.schema().action(call.action).timing.is_some() { gap } else { 0.0 };
            let duration = self.duration_in(call, |it| state.value(it)).max(least);
            if vary {
                state.apply(call, &Evaluator::new(&state).fired(call));
            }
            let demand = keys.demand(self, call);
            let span = timeline.earliest(&demand, duration);
            timeline.place(&demand, span);
            span
        });
        (spans.collect(), timeline.makespan)
    }

    /// What a unit of makespan counts for in the aim, if that depends on it, and whether steps' costs
    /// count too. They then include the same for each unit of their own durations.
    pub(crate) fn time_weight(&self) -> Option<(f64, bool)> {
        let weights = self.metric().and_then(|it| it.weights.as_ref());
        let weight = weights.map_or(1.0, |it| it.weight(&Measure::Time));
        (self.schema().is_timed() && weight > 0.0).then_some((weight, weights.is_some()))
    }

    /// The positions of steps that may overlap, in an order in which they have the same effect one after
    /// another, as far as there is one. `spans` is sorted by start.
    pub fn sequence(&self, steps: &[Call], spans: &[Span]) -> Vec<usize> {
        let (mut keys, mut points) = (Keys::default(), Vec::new());
        for (step, (call, span)) in steps.iter().zip(spans).enumerate() {
            for Access { key, phase, role } in keys.demand(self, call).accesses {
                let time = if phase == Phase::During {
                    span.start + span.duration / 2.0
                } else {
                    span.until(phase)
                };
                points.push((key, time, step, role));
            }
        }
        sort_by(&mut points, |a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let (mut before, mut recent) =
            (vec![Vec::<usize>::new(); steps.len()], <[Vec<usize>; 3]>::default());
        for same_key in points.chunk_by(|a, b| a.0 == b.0) {
            recent.iter_mut().for_each(Vec::clear);
            for &(_, _, step, role) in same_key {
                for other in
                    [Role::Reads, Role::Adds, Role::Deletes].into_iter().filter(|&it| it != role)
                {
                    before[step].extend(recent[other as usize].iter().rev().take(MOST_COMPARED));
                }
                recent[role as usize].push(step);
            }
        }
        // Depth first, so that a step comes just after those that it has to wait for.
        let (mut order, mut is_met) = (Vec::new(), vec![false; steps.len()]);
        for first in 0..steps.len() {
            let mut path =
                Vec::from_iter((!std::mem::replace(&mut is_met[first], true)).then_some(first));
            while let Some(&step) = path.last() {
                match before[step].pop() {
                    Some(earlier) => path.extend(
                        (!std::mem::replace(&mut is_met[earlier], true)).then_some(earlier),
                    ),
                    None => order.extend(path.pop()),
                }
            }
        }
        order
    }
}
