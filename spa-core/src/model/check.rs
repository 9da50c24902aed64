//! The plan checker: it runs the steps one by one, and shares no logic with any search.

use super::{Assignment, Evaluator, Fired, Formula};
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};

use super::{
    Atom, Call, Comparison, Condition, Instance, Measure, ObjectId, Pattern, PredicateId, limits,
};
use crate::InvalidPlan;
use crate::meter::{Meter, finish};

/// The work of looking up or changing one fact.
const FACT_WORK: usize = 10;

/// Gives the cost of `steps` if they solve the problem, or else the first thing that goes wrong.
pub fn check(problem: &Instance, steps: &[Call]) -> Result<f64, InvalidPlan> {
    finish(check_within(problem, steps, &Meter::new(usize::MAX)))
}

/// What a problem's metric reads after steps without durations that solve it.
pub fn metric_value(problem: &Instance, steps: &[Call]) -> Option<f64> {
    let mut state = problem.metric().map(|_| State::new(problem, steps.len()))?;
    finish(run(&mut state, steps, &Meter::new(usize::MAX))).ok()?;
    state.metric(steps.len() as f64)
}

/// [`check`], as a part of a search.
pub(crate) async fn check_within(
    problem: &Instance,
    steps: &[Call],
    meter: &Meter,
) -> Result<f64, InvalidPlan> {
    run(&mut State::new(problem, steps.len()), steps, meter).await
}

async fn run(state: &mut State<'_>, steps: &[Call], meter: &Meter) -> Result<f64, InvalidPlan> {
    let (problem, mut cost) = (state.problem, 0.0);
    for (step, call) in steps.iter().enumerate() {
        if let Some(cause) = obstacle(problem, call) {
            return Err(InvalidPlan::Unavailable { step, action: problem.show_call(call), cause });
        }
        cost += state.step(step, call, meter)?;
        let action = problem.schema().action(call.action);
        let facts = action.preconditions.len() + action.adds.len() + action.deletes.len();
        meter.tick(FACT_WORK * facts).await;
    }
    state.reach_goals(meter).await.map(|()| cost)
}

/// The facts that have been read or written so far. All others are as the problem states them.
pub(super) struct State<'a> {
    problem: &'a Instance,
    is_numeric: bool,
    /// Those with few arguments, each packed into one number.
    short: HashMap<u128, bool, BuildHasherDefault<KeyHasher>>,
    long: HashMap<Atom, bool>,
    /// The numbers that have been written.
    numbers: BTreeMap<Atom, f64>,
    /// The whole state, if there are formulas to read it.
    whole: Option<Instance>,
}

/// The bits of an id in a packed fact, and the arguments that fit beside the predicate.
const ID_BITS: u32 = 21;
const MOST_PACKED: usize = 5;
const _: () = assert!(limits::OBJECTS < 1 << ID_BITS && limits::PREDICATES < 1 << ID_BITS);

impl<'a> State<'a> {
    fn new(problem: &'a Instance, steps: usize) -> Self {
        let short = HashMap::with_capacity_and_hasher(4 * steps, Default::default());
        Self {
            problem,
            is_numeric: problem.is_numeric(),
            short,
            long: HashMap::new(),
            numbers: BTreeMap::new(),
            whole: problem.is_adl().then(|| problem.clone()),
        }
    }

    /// One that can be read as an [`instance`](Self::instance).
    pub fn whole(problem: &'a Instance) -> Self {
        Self { is_numeric: true, whole: Some(problem.clone()), ..Self::new(problem, 0) }
    }

    pub fn instance(&self) -> &Instance {
        self.whole.as_ref().unwrap_or(self.problem)
    }

    /// What `?duration` reads from now on.
    pub fn set_duration(&mut self, duration: f64) {
        self.numbers
            .insert(Atom { predicate: PredicateId::DURATION, args: [][..].into() }, duration);
    }

    /// Runs the step with this position, or a phase of it, and gives its cost.
    #[inline]
    pub fn step(&mut self, step: usize, call: &Call, meter: &Meter) -> Result<f64, InvalidPlan> {
        let (problem, action) = (self.problem, self.problem.schema().action(call.action));
        let unmet = |condition| InvalidPlan::Precondition {
            step,
            action: problem.show_call(call),
            condition,
        };
        if let Some(failed) = action.equalities.iter().find(|test| !test.holds(&call.args)) {
            let [left, right] =
                [failed.left, failed.right].map(|t| problem.key(t.bind(&call.args)));
            return Err(unmet(problem.schema().notation.compared(failed.equal, left, right)));
        }
        for needed in &action.preconditions {
            if self.holds(needed.pattern.predicate, needed.pattern.objects(&call.args))
                != needed.positive
            {
                let atom = needed.pattern.bind(&call.args);
                let condition = Condition { atom, positive: needed.positive };
                return Err(unmet(problem.show_condition(&condition)));
            }
        }
        let fired = self.require(&action.formulas, Some(call), meter).map_err(unmet)?;
        let cost = match self.is_numeric {
            true => self.count(call, &fired.assignments, meter).map_err(unmet)?,
            false => problem.cost(call.action, &call.args),
        };
        action.deletes.iter().for_each(|delete| self.set(delete, &call.args, false));
        fired.deletes.iter().for_each(|delete| self.set(&delete.pattern(), &[], false));
        action.adds.iter().for_each(|add| self.set(add, &call.args, true));
        fired.adds.iter().for_each(|add| self.set(&add.pattern(), &[], true));
        Ok(cost)
    }

    pub async fn reach_goals(&mut self, meter: &Meter) -> Result<(), InvalidPlan> {
        let problem = self.problem;
        for goal in problem.fact_goals() {
            if self.holds(goal.atom.predicate, goal.atom.args.iter().copied()) != goal.positive {
                return Err(InvalidPlan::Goal { goal: problem.show_condition(&goal) });
            }
            meter.tick(FACT_WORK).await;
        }
        for goal in problem.numeric_goals() {
            if !goal.holds(|number| self.value(number)) {
                return Err(InvalidPlan::Goal { goal: problem.show_atom(&goal.atom()) });
            }
            meter.tick(FACT_WORK * goal.numbers().count()).await;
        }
        let goals: Vec<Formula> = problem.formula_goals().collect();
        self.require(&goals, None, meter).map(drop).map_err(|goal| InvalidPlan::Goal { goal })
    }

    /// What the problem's metric reads here, after so much time.
    pub fn metric(&self, time: f64) -> Option<f64> {
        let value = self.problem.metric()?.expression.evaluate(|measure| match measure {
            Measure::Number(number) => self.value(number),
            Measure::Time => time,
        });
        value.is_finite().then_some(value)
    }

    fn value(&self, number: &Atom) -> f64 {
        self.numbers.get(number).copied().unwrap_or_else(|| self.problem.value(number))
    }

    /// Gives the conditional effects of a step whose formulas hold, or else what is false of those.
    #[inline]
    fn require(
        &self,
        formulas: &[Formula],
        call: Option<&Call>,
        meter: &Meter,
    ) -> Result<Fired, String> {
        let Some(whole) = &self.whole else { return Ok(Fired::default()) };
        let (mut evaluator, args) =
            (Evaluator::new(whole), call.map_or(&[][..], |call| &call.args));
        let failed = formulas.iter().find(|formula| !evaluator.holds(formula, args));
        let fired = call.map(|call| evaluator.fired(call)).unwrap_or_default();
        meter.charge(evaluator.work);
        match failed {
            _ if evaluator.has_given_up() => {
                Err("a condition that takes too long to work out".into())
            }
            Some(failed) => {
                Err(whole.show_condition(&evaluator.culprit(failed.bound(args)).condition()))
            }
            None => Ok(fired),
        }
    }

    /// Runs what a step does with numbers. Gives its cost, or else what it needs.
    fn count(&mut self, call: &Call, fired: &[Assignment], meter: &Meter) -> Result<f64, String> {
        let (problem, args) = (self.problem, &call.args);
        let action = problem.schema().action(call.action);
        meter.charge(FACT_WORK * action.expressions().map(|it| it.0.len()).sum::<usize>());
        let read = |pattern: &Pattern| self.value(&pattern.bind(args));
        if let Some(failed) = action.comparisons.iter().find(|it| !it.holds(read)) {
            let failed: Comparison<Atom> = failed.map(|pattern| pattern.bind(args));
            let amounts = problem.show_amounts(&failed, |number| self.value(number));
            return Err(format!("{}, and {amounts}", problem.show_atom(&failed.atom())));
        }
        let cost = problem.cost_in(call, fired, |number| self.value(number));
        if !super::Range::new(0.0, limits::COST).contains(cost) {
            return Err(format!("a cost from 0 to 1e15, and has {}", super::show_value(cost)));
        }
        let assignments = || action.assignments.iter().chain(fired);
        let values: Vec<f64> = assignments().map(|it| it.value.evaluate(read)).collect();
        for (assignment, value) in assignments().zip(values) {
            let number = assignment.number.bind(args);
            let value =
                assignment.operation.map_or(value, |op| op.apply(self.value(&number), value));
            self.numbers.insert(number, value);
        }
        for number in assignments().map(|it| it.number.bind(args)) {
            let (value, range) = (self.value(&number), problem.schema().range(number.predicate));
            if !range.contains(value) {
                let (number, value) = (problem.show_atom(&number), super::show_value(value));
                return Err(format!("{number} to stay {range}, and would make it {value}"));
            }
            self.whole.iter_mut().for_each(|whole| whole.put_number(&number, Some(value)));
        }
        Ok(cost.max(0.0))
    }

    #[inline]
    fn entry(
        &mut self,
        predicate: PredicateId,
        args: impl ExactSizeIterator<Item = ObjectId> + Clone,
        first_value: impl FnOnce(Atom) -> bool,
    ) -> &mut bool {
        let atom = || Atom { predicate, args: args.clone().collect() };
        if args.len() > MOST_PACKED {
            return self.long.entry(atom()).or_insert_with(|| first_value(atom()));
        }
        let ids = args.clone().fold(0, |ids, arg| ids << ID_BITS | u128::from(arg.0));
        self.short
            .entry(ids << ID_BITS | u128::from(predicate.0))
            .or_insert_with(|| first_value(atom()))
    }

    #[inline]
    fn holds(
        &mut self,
        predicate: PredicateId,
        args: impl ExactSizeIterator<Item = ObjectId> + Clone,
    ) -> bool {
        let problem = self.problem;
        *self.entry(predicate, args, |atom| problem.holds(&atom))
    }

    #[inline]
    fn set(&mut self, pattern: &Pattern, args: &[ObjectId], value: bool) {
        *self.entry(pattern.predicate, pattern.objects(args), |_| value) = value;
        if let Some(whole) = &mut self.whole {
            whole.set(&pattern.bind(args), value);
        }
    }
}

/// Ids are small numbers that the problem hands out, so they need no defence against chosen keys.
#[derive(Default)]
struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u128(byte.into()));
    }

    #[inline]
    fn write_u128(&mut self, key: u128) {
        let folded = self.0 ^ key as u64 ^ ((key >> 64) as u64).rotate_left(11);
        let product = u128::from(folded) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

/// What keeps a step from running in any state.
pub(super) fn obstacle(problem: &Instance, call: &Call) -> Option<String> {
    if !problem.is_enabled(call.action) {
        return Some("the action is switched off".into());
    }
    if problem.is_barred(call.action, &call.args) {
        return Some("the step is barred".into());
    }
    let mut typed = problem.schema().action(call.action).parameters.iter().zip(&call.args);
    let (wanted, &arg) = typed.find(|&(wanted, &arg)| !problem.is_a(arg, wanted.ty))?;
    let ty = &problem.schema().types[wanted.ty.index()].name;
    Some(format!("{} is not of type {ty}", problem.key(arg)))
}
