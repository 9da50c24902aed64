//! A miner who eats, sleeps, smelts and sells, and the way to state such a task to `dogoap`.

use dog::Compare::{GreaterThanEquals, LessThanEquals};
use dog::Datum::I64;
use dogoap::prelude as dog;

spa::domain! {
    pub mod miner {
        num hunger in 0..=100;
        num energy in 0..=100;
        num ore in 0..;
        num metal in 0..;
        num gold;

        action eat { set: hunger -= 30; cost: 2; }
        action sleep { set: energy += 40, hunger += 10; cost: 3; }
        action mine { set: ore += 1, energy -= 10, hunger += 5; cost: 2; }
        action smelt { set: ore -= 2, metal += 1, energy -= 5, hunger += 5; }
        action sell { set: metal -= 1, gold += 1; }
    }
}

/// A name, a cost, and for each number that it changes: by how much, and the most that it may be.
pub type Action<'a> = (&'a str, usize, &'a [(&'a str, i64, i64)]);

pub const MINER: [Action; 5] = [
    ("eat", 2, &[("hunger", -30, 100)]),
    ("sleep", 3, &[("energy", 40, 100), ("hunger", 10, 100)]),
    ("mine", 2, &[("ore", 1, i64::MAX), ("energy", -10, 100), ("hunger", 5, 100)]),
    ("smelt", 1, &[("ore", -2, 0), ("metal", 1, i64::MAX), ("energy", -5, 0), ("hunger", 5, 100)]),
    ("sell", 1, &[("metal", -1, 0), ("gold", 1, i64::MAX)]),
];

pub fn dogoap_state(values: &[(&str, i64)]) -> dog::LocalState {
    values.iter().fold(dog::LocalState::new(), |it, &(name, value)| it.with_datum(name, I64(value)))
}

/// At least so much of each.
pub fn dogoap_goal(goals: &[(&str, i64)]) -> dog::Goal {
    goals.iter().fold(dog::Goal::new(), |it, &(name, least)| {
        it.with_req(name, GreaterThanEquals(I64(least)))
    })
}

pub fn dogoap_actions(actions: &[Action]) -> Vec<dog::Action> {
    let action = |&(name, cost, changes): &Action| {
        changes
            .iter()
            .fold(dog::Action::new(name), |it, &(number, change, most)| {
                let it = match (change, most) {
                    (..0, _) => it.with_precondition(number, GreaterThanEquals(I64(-change))),
                    (_, i64::MAX) => it,
                    _ => it.with_precondition(number, LessThanEquals(I64(most - change))),
                };
                it.add_mutator(dog::Mutator::Increment(number.into(), I64(change)))
            })
            .set_cost(cost)
    };
    actions.iter().map(action).collect()
}
