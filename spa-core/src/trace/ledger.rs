//! The ledger is the part of a trace that follows numbers.
//!
//! A comparison can depend on every step before it, so an edit has no short reach here. The ledger
//! is brought up to date by a pass over the whole sequence, when the trace is loaded or settled.

use super::witness::Witness;
use smallvec::SmallVec;

use super::record::Trace;
use crate::meter::{Meter, each};
use crate::model::{Atom, Call, Direction, Instance};
use crate::operators::{Arithmetic, ComparisonId, Detail, Numbers, OpId, Update, Variable, apply};

/// The work of running one step's arithmetic.
pub(super) const STEP_WORK: usize = 12;
/// The steps that may be run, for each that the plan has, to find out how many of them have run.
const START_TRIALS: usize = 32;

#[derive(Debug)]
pub(crate) struct Ledger {
    pub numbers: Numbers,
    /// By operator.
    arithmetic: Vec<Arithmetic>,
    /// By operator, the variables of comparisons that it finds undefined.
    pub(super) undefined: Vec<Vec<Variable>>,
    goals: Vec<ComparisonId>,
    /// While the trace settles: the way in which each update goes, in the order of the plan, and for
    /// each variable the ways that later serving steps and goals may need.
    moves: Vec<Direction>,
    wanted: Vec<Direction>,
}

impl Ledger {
    pub(super) fn new(problem: &Instance, detail: Detail) -> Self {
        let mut numbers = Numbers::new(detail);
        let goals =
            problem.numeric_goals().map(|goal| numbers.enter_goal(problem, &goal)).collect();
        Self {
            numbers,
            goals,
            arithmetic: Vec::new(),
            undefined: Vec::new(),
            moves: Vec::new(),
            wanted: Vec::new(),
        }
    }

    /// Gives the work done.
    pub(super) fn enter(
        &mut self,
        problem: &Instance,
        (call, op): (&Call, OpId),
        witness: Option<&Witness>,
    ) -> usize {
        if op.index() == self.arithmetic.len() {
            let fired =
                witness.iter().flat_map(|it| &it.fired.assignments).map(|it| (it.clone(), None));
            let mut arithmetic = self.numbers.enter(problem, call, &fired.collect::<Vec<_>>());
            for comparison in witness.iter().flat_map(|it| &it.comparisons) {
                arithmetic
                    .conditions
                    .insert(arithmetic.declared, self.numbers.enter_goal(problem, comparison));
                arithmetic.declared += 1;
            }
            let undefined = witness.iter().flat_map(|it| &it.undefined);
            self.undefined.push(
                undefined
                    .map(|it| self.numbers.variable(problem, it.predicate, it.args.clone()))
                    .collect(),
            );
            self.arithmetic.push(arithmetic);
        }
        self.numbers.take_work()
    }

    pub(super) fn want_for_goals(&mut self, problem: &Instance, witness: &Witness) {
        self.goals
            .extend(witness.comparisons.iter().map(|it| self.numbers.enter_goal(problem, it)));
    }

    /// How many of the first conditions stand in the domain or the problem.
    pub(super) fn declared(&self, op: OpId) -> usize {
        self.arithmetic.get(op.index()).map_or(usize::MAX, |it| it.declared)
    }

    /// Those of the goals, for the id that stands for no operator.
    #[inline]
    pub fn conditions(&self, op: OpId) -> &[ComparisonId] {
        self.arithmetic.get(op.index()).map_or(&self.goals, |it| &it.conditions)
    }

    #[inline]
    pub fn updates(&self, op: OpId) -> &[Update] {
        self.arithmetic.get(op.index()).map_or(&[], |it| &it.updates)
    }

    #[inline]
    pub fn allows(&self, op: OpId, values: &[f64]) -> bool {
        self.conditions(op).iter().all(|&condition| self.numbers.holds(condition, values))
    }

    #[inline]
    pub fn run(&self, op: OpId, values: &mut [f64]) {
        apply(self.updates(op), values, |value| value, |value| value);
    }

    /// Whether a step moves a variable in a way that is wanted. Steps come last first.
    pub(super) fn supplies(&mut self, op: OpId) -> bool {
        let first = self.moves.len() - self.updates(op).len();
        let mut moves = self.updates(op).iter().zip(&self.moves[first..]);
        let supplies = moves.any(|(update, way)| way.meets(self.wanted[update.variable.index()]));
        self.moves.truncate(first);
        supplies
    }

    /// Takes in what a serving step, or the goals, need of the steps before.
    pub(super) fn want(&mut self, op: OpId) {
        let mut wants = SmallVec::<[(Variable, Direction); 8]>::new();
        for update in self.arithmetic.get(op.index()).iter().flat_map(|it| &it.updates) {
            wants.extend(
                update.value.directions(std::mem::take(&mut self.wanted[update.variable.index()])),
            );
        }
        wants.extend(
            self.conditions(op).iter().flat_map(|&it| self.numbers.comparison(it).directions()),
        );
        // A step that makes a later one cheaper serves too.
        wants.extend(
            self.arithmetic
                .get(op.index())
                .iter()
                .flat_map(|it| it.cost.directions(Direction::DOWN)),
        );
        for (variable, way) in wants {
            self.wanted[variable.index()] = way.or(self.wanted[variable.index()]);
        }
    }

    /// What a step costs where the variables have these values.
    pub(super) fn cost(&self, op: OpId, values: &[f64]) -> f64 {
        self.arithmetic.get(op.index()).map_or(0.0, |it| it.cost.evaluate(|it| values[it.index()]))
    }
}

impl Trace {
    /// There is one if the problem is numeric.
    #[inline]
    pub fn ledger(&self) -> Option<&Ledger> {
        self.ledger.as_deref()
    }

    /// Runs the arithmetic of every step, whether it can run or not, and notes which fall short.
    pub(super) async fn count(&mut self, meter: &Meter) {
        let Some(mut ledger) = self.ledger.take() else { return };
        let (mut values, mut moves) = (ledger.numbers.initial.clone(), Vec::new());
        each(meter, self.len() + 1, |position| {
            let record = &mut self.steps[self.sequence.get(position).index()];
            record.is_short = !ledger.allows(record.op, &values);
            moves.extend(ledger.updates(record.op).iter().map(|update| {
                let new = update.value.evaluate(|it| values[it.index()]);
                Direction::of(new - values[update.variable.index()])
            }));
            ledger.run(record.op, &mut values);
            2 * STEP_WORK
        })
        .await;
        (ledger.moves, ledger.wanted) = (moves, vec![Direction::default(); values.len()]);
        ledger.want(self.op(self.len()));
        self.ledger = Some(ledger);
    }

    /// The values just before a step, with the effects of all earlier ones.
    pub fn values_before(&self, position: usize) -> Vec<f64> {
        let Some(ledger) = self.ledger() else { return Vec::new() };
        let mut values = ledger.numbers.initial.clone();
        (0..position).for_each(|earlier| ledger.run(self.op(earlier), &mut values));
        values
    }

    /// Those of them that differ from the initial state's.
    pub fn numbers_before(&self, position: usize) -> impl Iterator<Item = (Atom, f64)> {
        let values = self.values_before(position).into_iter().zip(0..);
        values.filter_map(|(value, at)| {
            let numbers = &self.ledger()?.numbers;
            (value.to_bits() != numbers.initial[at].to_bits())
                .then(|| (numbers.atom(Variable::new(at)), value))
        })
    }

    /// Runs the arithmetic from a position to the goals. Gives its cost, or the first position that falls short.
    pub(super) fn run_from(
        &self,
        start: usize,
        values: &[f64],
        meter: &Meter,
    ) -> Result<f64, usize> {
        let (Some(ledger), mut values) = (self.ledger(), SmallVec::<[f64; 32]>::from_slice(values))
        else {
            return Ok(0.0);
        };
        meter.charge(values.len() / 4);
        (start..=self.len()).try_fold(0.0, |cost, position| {
            let op = self.op(position);
            meter.charge(STEP_WORK);
            let cost = ledger.allows(op, &values).then(|| cost + ledger.cost(op, &values));
            ledger.run(op, &mut values);
            cost.ok_or(position)
        })
    }

    /// Of some starts that facts allow, the latest first, the first from which the numbers work out.
    /// If there is none it is the earliest, since a repair can still drop steps.
    pub(super) async fn latest_start(
        &self,
        ledger: &Ledger,
        starts: &[usize],
        meter: &Meter,
    ) -> usize {
        let mut left = START_TRIALS * (self.len() + START_TRIALS);
        for &start in starts {
            let Err(short) = self.run_from(start, &ledger.numbers.initial, meter) else {
                return start;
            };
            let Some(rest) = left.checked_sub(1 + short - start) else { break };
            left = rest;
            meter.tick(0).await;
        }
        starts.last().map_or(0, |&earliest| earliest)
    }

    /// Drops each step of a valid plan whose amounts the rest can do without, at no greater cost.
    pub(super) async fn drop_surplus(&mut self, meter: &Meter) {
        let (mut values, mut position) = (self.values_before(0), 0);
        let Some(ledger) = self.ledger() else { return };
        // For each operator, the position that fell short without it. It would again.
        let mut needed_until = vec![0; ledger.arithmetic.len()];
        let mut cost = self.run_from(0, &values, meter).unwrap_or(0.0);
        while let Some(ledger) = self.ledger().filter(|_| position < self.len()) {
            let op = self.op(position);
            let gives_fact = self.writes(position).any(|it| !it.holds && self.is_needed(it));
            let own_cost = ledger.cost(op, &values);
            meter.tick(STEP_WORK).await;
            if !gives_fact && needed_until[op.index()] <= position {
                match self.run_from(position + 1, &values, meter) {
                    Err(short) => needed_until[op.index()] = short,
                    Ok(without) if without > cost * (1.0 + 1e-9) => {}
                    Ok(without) => {
                        self.remove(position);
                        if self.first_blocked().is_none() {
                            cost = without;
                            continue;
                        }
                        self.insert(position, op);
                    }
                }
            }
            self.ledger().into_iter().for_each(|ledger| ledger.run(op, &mut values));
            (position, cost) = (position + 1, (cost - own_cost).max(0.0));
        }
    }
}
