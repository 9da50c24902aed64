//! The plan checker: it runs the steps one by one, and shares no logic with any search.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::{Atom, Call, Condition, Instance, ObjectId, Pattern, PredicateId, limits};
use crate::InvalidPlan;
use crate::meter::{Meter, finish};

/// The work of looking up or changing one fact.
const FACT_WORK: usize = 10;

/// Gives the cost of `steps` if they solve the problem, or else the first thing that goes wrong.
pub fn check(problem: &Instance, steps: &[Call]) -> Result<f64, InvalidPlan> {
    finish(check_within(problem, steps, &Meter::new(usize::MAX)))
}

/// [`check`], as a part of a search.
pub(crate) async fn check_within(
    problem: &Instance,
    steps: &[Call],
    meter: &Meter,
) -> Result<f64, InvalidPlan> {
    let mut state = State::new(problem, steps.len());
    let mut cost = 0.0;
    for (step, call) in steps.iter().enumerate() {
        let action = problem.schema().action(call.action);
        if let Some(cause) = obstacle(problem, call) {
            return Err(InvalidPlan::Unavailable { step, action: problem.show_call(call), cause });
        }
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
            if state.holds(needed.pattern.predicate, needed.pattern.objects(&call.args))
                != needed.positive
            {
                let atom = needed.pattern.bind(&call.args);
                let condition = Condition { atom, positive: needed.positive };
                return Err(unmet(problem.show_condition(&condition)));
            }
        }
        action.deletes.iter().for_each(|delete| state.set(delete, &call.args, false));
        action.adds.iter().for_each(|add| state.set(add, &call.args, true));
        cost += problem.cost(call.action, &call.args);
        meter
            .tick(
                FACT_WORK * (action.preconditions.len() + action.adds.len() + action.deletes.len()),
            )
            .await;
    }
    for goal in problem.goals() {
        if state.holds(goal.atom.predicate, goal.atom.args.iter().copied()) != goal.positive {
            return Err(InvalidPlan::Goal { goal: problem.show_condition(&goal) });
        }
        meter.tick(FACT_WORK).await;
    }
    Ok(cost)
}

/// The facts that have been read or written so far. All others are as the problem states them.
struct State<'a> {
    problem: &'a Instance,
    /// Those with few arguments, each packed into one number.
    short: HashMap<u128, bool, BuildHasherDefault<KeyHasher>>,
    long: HashMap<Atom, bool>,
}

/// The bits of an id in a packed fact, and the arguments that fit beside the predicate.
const ID_BITS: u32 = 21;
const MOST_PACKED: usize = 5;
const _: () = assert!(limits::OBJECTS < 1 << ID_BITS && limits::PREDICATES < 1 << ID_BITS);

impl<'a> State<'a> {
    fn new(problem: &'a Instance, steps: usize) -> Self {
        let short = HashMap::with_capacity_and_hasher(4 * steps, Default::default());
        Self { problem, short, long: HashMap::new() }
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
fn obstacle(problem: &Instance, call: &Call) -> Option<String> {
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
