//! `plan` with a warm planner against `dogoap`, on game tasks with numbers.
//!
//!     cargo run --release --features goap --bin numbers

use std::time::Duration;

use dogoap::prelude as dog;
use spa::{Domain, Planner, Problem};
use spa_benches::mining::{Action, MINER, dogoap_actions, dogoap_goal, dogoap_state, miner};
use spa_benches::seconds;

const PATIENCE: Duration = Duration::from_millis(200);

spa::domain! {
    mod crafting {
        num logs in 0..=64;
        num planks in 0..=64;
        num sticks in 0..=64;

        action fell { set: logs += 1; }
        action saw { set: logs -= 1, planks += 4; }
        action split { set: planks -= 2, sticks += 4; }
    }
}

const CRAFTING: [Action; 3] = [
    ("fell", 1, &[("logs", 1, 64)]),
    ("saw", 1, &[("logs", -1, 0), ("planks", 4, 64)]),
    ("split", 1, &[("planks", -2, 0), ("sticks", 4, 64)]),
];

/// Seconds for a plan, and its cost.
fn time_dogoap(actions: &[Action], start: &[(&str, i64)], goals: &[(&str, i64)]) -> (f64, usize) {
    let (state, actions, goal) = (dogoap_state(start), dogoap_actions(actions), dogoap_goal(goals));
    let plan = || dog::make_plan(&state, &actions, &goal).unwrap().1;
    (seconds(PATIENCE, plan), plan())
}

fn compare<D: Domain>(name: &str, problem: &Problem<D>, (their_time, their_cost): (f64, usize)) {
    let planner = Planner::new();
    let (time, plan) =
        (seconds(PATIENCE, || planner.plan(problem)), planner.plan(problem).unwrap());
    println!(
        "{name}: {:.0} µs and {} units, {:.1} times faster than dogoap; cost {} against {their_cost}",
        time * 1e6,
        plan.statistics().work(),
        their_time / time,
        plan.cost(),
    );
}

fn main() {
    for gold in [1, 3, 5, 10] {
        let start = [("hunger", 50), ("energy", 30), ("ore", 0), ("metal", 0), ("gold", 0)];
        let problem =
            spa::problem!(domain: miner; init: hunger = 50, energy = 30; goal: gold >= {gold});
        let theirs = time_dogoap(&MINER, &start, &[("gold", gold.into())]);
        compare(&format!("miner, {gold} gold"), &problem.unwrap(), theirs);
    }
    for stack in [4, 16, 64] {
        let problem = spa::problem!(domain: crafting; goal: planks >= {stack}, sticks >= {stack});
        let goals = [("planks", stack.into()), ("sticks", stack.into())];
        let theirs = time_dogoap(&CRAFTING, &[("logs", 0), ("planks", 0), ("sticks", 0)], &goals);
        compare(&format!("crafting, stacks of {stack}"), &problem.unwrap(), theirs);
    }
}
