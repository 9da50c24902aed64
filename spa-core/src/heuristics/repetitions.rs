//! Counting repetitions in a relaxed plan, so that 64 of something is as easy to see as 4.
//!
//! A comparison costs the repetitions of its best achiever (subgoaling: Scala, Haslum, Thiébaux and
//! Ramírez 2020). The relaxed plan is then balanced: where its steps together use more of a stock
//! than there is, producers are added, with what they need in turn.

use super::ff::{DEAREST, Frontier, RelaxedStep, UNREACHED};
use crate::operators::Variable;
use crate::task::{FactId, Gain, Numeric, Task, TaskOp, Test, bits, repetitions};

/// The passes of balancing. Each follows a chain of stocks to its end, so more matter only where
/// producers use up what others made.
const PASSES: usize = 3;
/// What a step that gains nothing yet costs beyond the repetitions that it would take at a gain of 1.
const IDLE_PENALTY: u32 = 2;

pub(super) struct Repetitions<'a> {
    task: &'a Task<'a>,
    numeric: &'a Numeric,
    /// Those of the state that is being estimated.
    values: Vec<u64>,
    /// By operator, how often the relaxed plan has it, and the operators that it has.
    pub times: Vec<u32>,
    used: Vec<TaskOp>,
    /// By variable, what all of the relaxed plan adds to it.
    net: Vec<f64>,
    /// The facts that are still to be given, and whether stocks among them are left to balancing.
    agenda: Vec<(FactId, bool)>,
    pub work: usize,
}

impl<'a> Repetitions<'a> {
    pub fn new(task: &'a Task<'a>, numeric: &'a Numeric) -> Self {
        let (values, used, agenda, work) = Default::default();
        let (times, net) = (vec![0; task.op_count()], vec![0.0; numeric.variable_count()]);
        Self { task, numeric, values, times, used, net, agenda, work }
    }

    pub fn start(&mut self, state: &[u64]) {
        self.values.clear();
        self.values.extend(self.numeric.values(state));
    }

    /// Offers the adds of a step whose needs are all reached. `cost` includes one run of it.
    #[inline]
    pub fn offer(&mut self, frontier: &mut Frontier, step: TaskOp, cost: u32, weight: u32) {
        let (adds, gains) = (self.task.adds(step), &self.numeric.op(step).gains);
        adds[..adds.len() - gains.len()].iter().for_each(|&add| frontier.offer(add, cost, step));
        self.work += gains.len() / 2;
        for gain in gains {
            if let Some(test) =
                self.numeric.test(gain.fact).filter(|_| cost < frontier.costs[gain.fact.index()])
            {
                let deficit = test.deficit(test.slack(&self.values));
                let times = self
                    .times_for(step, gain, deficit)
                    .unwrap_or_else(|| IDLE_PENALTY + repetitions(deficit, 1.0));
                frontier.offer(
                    gain.fact,
                    cost.saturating_add(weight.saturating_mul(times - 1)).min(DEAREST),
                    step,
                );
                self.work += 10;
            }
        }
    }

    /// `None` if the step gains nothing in this state.
    fn times_for(&self, step: TaskOp, gain: &Gain, deficit: f64) -> Option<u32> {
        let dynamic = || {
            self.numeric.gain(
                step,
                self.numeric.test(gain.fact).expect("a gain is for a test"),
                &self.values,
            )
        };
        let amount = gain.amount.unwrap_or_else(dynamic);
        if amount.is_nan() { Some(1) } else { (amount > 0.0).then(|| repetitions(deficit, amount)) }
    }

    fn gain_of(&self, step: TaskOp, fact: FactId) -> Option<&'a Gain> {
        let gains = &self.numeric.op(step).gains;
        gains.binary_search_by_key(&fact, |gain| gain.fact).ok().map(|at| &gains[at])
    }

    /// Makes the relaxed plan, and gives its weight. `given` starts as the state's facts.
    pub fn extract(&mut self, mut draft: Draft, goals: &[FactId], weights: &[u32]) -> u32 {
        self.used.drain(..).for_each(|step| self.times[step.index()] = 0);
        self.net.fill(0.0);
        self.agenda.extend(goals.iter().map(|&goal| (goal, false)));
        self.support(&mut draft);
        for _ in 0..PASSES {
            let (mut is_balanced, mut next) = (true, 0);
            for (fact, test) in self.numeric.tests(goals) {
                is_balanced &= self.balance(&mut draft, (fact, test), None, weights);
            }
            while let Some(&step) = self.used.get(next) {
                for need in self.numeric.tests(self.task.needs(step)).filter(|it| it.1.is_stock) {
                    is_balanced &= self.balance(&mut draft, need, Some(step), weights);
                }
                next += 1;
            }
            if is_balanced {
                break;
            }
        }
        let weigh = |step: &TaskOp| weights[step.index()].saturating_mul(self.times[step.index()]);
        self.used.iter().map(weigh).fold(0, |sum, weight| sum.saturating_add(weight).min(DEAREST))
    }

    /// Gives each fact on the agenda by its best achiever.
    fn support(&mut self, draft: &mut Draft) {
        while let Some((fact, leaves_stocks)) = self.agenda.pop() {
            let (test, depth) = (self.numeric.test(fact), draft.frontier.costs[fact.index()]);
            if bits::has(draft.given, fact)
                || depth == UNREACHED
                || leaves_stocks && test.is_some_and(|it| it.is_stock)
            {
                continue;
            }
            bits::insert(draft.given, fact);
            let (step, mut times) = (draft.frontier.achievers[fact.index()], 1);
            if let Some((test, gain)) = test.zip(self.gain_of(step, fact)) {
                let deficit = test.deficit(test.slack(&self.values));
                times = self.times_for(step, gain, deficit).unwrap_or_else(|| {
                    self.agenda.extend(gain.enabler.map(|enabler| (enabler, false)));
                    IDLE_PENALTY + repetitions(deficit, 1.0)
                });
            }
            let more = times.saturating_sub(self.times[step.index()]);
            self.add(draft, RelaxedStep { step, fact, depth }, more, false);
        }
    }

    fn add(&mut self, draft: &mut Draft, entry: RelaxedStep, more: u32, leaves_stocks: bool) {
        let step = entry.step;
        if self.times[step.index()] == 0 {
            self.used.push(step);
            self.agenda.extend(self.task.needs(step).iter().map(|&need| (need, leaves_stocks)));
        }
        self.times[step.index()] = self.times[step.index()].saturating_add(more);
        let read = |it: &Variable| f64::from_bits(self.values[it.index()]);
        for update in &self.numeric.op(step).updates {
            let change = update.change.as_ref().map_or(f64::NAN, |change| change.evaluate(read));
            // How much an assignment gives depends on when it is made, so its stock is not balanced.
            self.net[update.variable.index()] += change * f64::from(more);
        }
        draft.plan.push(entry);
        self.work += 25;
    }

    /// Adds a producer if a test would not hold at the end of the relaxed plan, or just before the last
    /// run of `consumer`. Says whether none was added.
    fn balance(
        &mut self,
        draft: &mut Draft,
        (fact, test): (FactId, &Test),
        consumer: Option<TaskOp>,
        weights: &[u32],
    ) -> bool {
        let Some(linear) = &test.linear else { return true };
        let net: f64 = linear.terms.iter().map(|(it, weight)| weight * self.net[it.index()]).sum();
        let own = consumer.map_or(0.0, |step| self.numeric.gain(step, test, &self.values));
        let slack = test.slack(&self.values) + net - own;
        self.work += 12;
        if slack.is_nan() || test.deficit(slack) == 0.0 {
            return true;
        }
        let achievers = self.task.achievers(fact);
        self.work += 8 * achievers.len();
        let offers = achievers.iter().filter(|&&step| Some(step) != consumer).filter_map(|&step| {
            let gain = self.gain_of(step, fact)?;
            let is_additive = gain.amount.is_some() || gain.enabler.is_some();
            let times =
                if is_additive { self.times_for(step, gain, test.deficit(slack))? } else { 1 };
            let needs = self.task.needs(step).iter().filter(|&&need| !bits::has(draft.given, need));
            let mut costs = needs.map(|need| u64::from(draft.frontier.costs[need.index()]));
            let setup = costs
                .try_fold(0, |sum, cost| (cost != u64::from(UNREACHED)).then_some(sum + cost))?;
            Some((setup + u64::from(times) * u64::from(weights[step.index()]), step, times))
        });
        let Some((_, step, times)) = offers.min() else { return true };
        let needs = self.task.needs(step).iter().map(|need| draft.frontier.costs[need.index()]);
        let depth = needs.fold(weights[step.index()], |sum, cost| (sum + cost).min(DEAREST));
        self.add(draft, RelaxedStep { step, fact, depth }, times, true);
        self.support(draft);
        false
    }
}

/// A relaxed plan that is being made.
pub(super) struct Draft<'d> {
    pub frontier: &'d Frontier,
    /// The facts that hold, or that the plan gives.
    pub given: &'d mut [u64],
    pub plan: &'d mut Vec<RelaxedStep>,
}
