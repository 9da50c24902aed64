//! What a step does with numbers, and when steps may do that at the same time.
//!
//! Steps that only add to a number and take from it commute. They may run at once if each of them could
//! still run after all that the others take, so no order of finishing overdraws the number.

use crate::model::{Atom, Comparison, Direction, Expression, Instance, TOLERANCE};
use crate::trace::Trace;

#[derive(Clone, Debug, Default)]
pub(super) struct Amounts {
    /// With those that keep numbers in their ranges.
    conditions: Vec<Comparison<Atom>>,
    pub updates: Vec<Update>,
}

#[derive(Clone, Debug)]
pub(super) struct Update {
    pub number: Atom,
    value: Expression<Atom>,
    /// What is added, if that is all that is done.
    change: Option<Expression<Atom>>,
    /// Once sensors have shown a part of the change, the part that is still to come.
    pub rest: Option<f64>,
}

impl Update {
    fn new_value(&self, value: impl Fn(&Atom) -> f64) -> f64 {
        self.rest.map_or_else(|| self.value.evaluate(&value), |rest| value(&self.number) + rest)
    }

    fn reads(&self, number: &Atom) -> bool {
        self.change.as_ref().unwrap_or(&self.value).numbers().any(|it| it == number)
    }
}

impl Amounts {
    /// The trace must have full detail.
    pub fn new(trace: &Trace, position: usize) -> Self {
        let Some(ledger) = trace.ledger() else { return Self::default() };
        let (numbers, op) = (&ledger.numbers, trace.op(position));
        let updates = ledger.updates(op).iter().map(|it| Update {
            number: numbers.atom(it.variable),
            value: it.value.map(|&it| numbers.atom(it)),
            change: it.change.as_ref().map(|change| change.map(|&it| numbers.atom(it))),
            rest: None,
        });
        let conditions = ledger.conditions(op).iter().map(|&id| numbers.spelt(id));
        Self { conditions: conditions.collect(), updates: updates.collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty() && self.updates.is_empty()
    }

    /// A comparison of a number that the step has begun to change no longer counts.
    pub fn hold(&self, world: &Instance) -> bool {
        let has_begun =
            |number: &Atom| self.updates.iter().any(|it| it.rest.is_some() && it.number == *number);
        self.conditions
            .iter()
            .all(|it| it.holds(|number| world.value(number)) || it.numbers().any(has_begun))
    }

    /// The value of each number after the step. One that could not run is kept within its range.
    pub fn outcome(&self, world: &Instance) -> Vec<(&Atom, f64)> {
        let outcome = self.updates.iter().filter_map(|it| {
            let (range, value) =
                (world.schema().range(it.number.predicate), it.new_value(|it| world.value(it)));
            let value = if range.contains(value) {
                value
            } else {
                value.clamp(range.least.0, range.most.0)
            };
            value.is_finite().then_some((&it.number, value))
        });
        outcome.collect()
    }

    /// Takes as much of a sensed change as this step can account for to be its doing, and gives that.
    pub fn account_for(&mut self, before: &Instance, number: &Atom, change: f64) -> f64 {
        let Some(update) = self.updates.iter_mut().find(|it| it.number == *number) else {
            return 0.0;
        };
        let expected = update.new_value(|it| before.value(it)) - before.value(number);
        if expected * change > 0.0 {
            let own = if change.abs() < expected.abs() - TOLERANCE { change } else { expected };
            update.rest = Some(expected - own);
            return own;
        }
        0.0
    }

    /// Whether some steps, each of which can run now, can all run at once.
    pub fn are_compatible(all: &[&Self], world: &Instance) -> bool {
        all.iter().enumerate().all(|(at, step)| {
            let others = all[..at].iter().chain(&all[at + 1..]).flat_map(|other| &other.updates);
            let commutes = |other: &Update| {
                step.updates.iter().all(|own| {
                    !own.reads(&other.number)
                        && (own.number != other.number
                            || own.change.is_some() && other.change.is_some())
                })
            };
            others.clone().all(commutes)
                && step.conditions.iter().all(|it| survives(it, others.clone(), world))
        })
    }

    /// Puts it in the ids of another problem, less what names an object that is gone.
    pub fn retain(&mut self, map: impl Fn(&Atom) -> Option<Atom>) {
        let map = |atom: &Atom| map(atom).ok_or(());
        self.conditions = self.conditions.iter().filter_map(|it| it.try_map(map).ok()).collect();
        let updates = self.updates.iter().map(|it| {
            let change = it.change.as_ref().map(|change| change.try_map(map)).transpose()?;
            Ok::<_, ()>(Update {
                number: map(&it.number)?,
                value: it.value.try_map(map)?,
                change,
                rest: it.rest,
            })
        });
        self.updates = updates.flatten().collect();
    }
}

/// Whether no choice among some updates can make a comparison false that holds.
fn survives<'a>(
    condition: &Comparison<Atom>,
    updates: impl Iterator<Item = &'a Update> + Clone,
    world: &Instance,
) -> bool {
    let (directions, mut worst) = (condition.directions(), Vec::new());
    for number in condition.numbers() {
        let ways = directions.iter().filter(|it| it.0 == *number);
        let (helps, now) =
            (ways.fold(Direction::default(), |all, it| all.or(it.1)), world.value(number));
        let changes = updates
            .clone()
            .filter(|it| it.number == *number)
            .map(|it| it.new_value(|it| world.value(it)) - now);
        let harms: Vec<f64> =
            changes.filter(|&change| Direction::of(change).meets(helps.reversed())).collect();
        // Where more may be better or worse, no one case is the worst.
        if helps == Direction::BOTH && !harms.is_empty() {
            return false;
        }
        worst.push((number, now + harms.iter().sum::<f64>()));
    }
    let value = |number: &Atom| worst.iter().find(|it| it.0 == number).map_or(f64::NAN, |it| it.1);
    condition.holds(value) || !condition.holds(|it| world.value(it))
}
