//! `plan` with a warm planner against the `dogoap` and `goap` crates, on boolean game tasks.
//!
//!     cargo run --release --features goap --bin goap
//!
//! A task is a seeded crafting tree. Most things can be had in two ways at different costs, some
//! steps use up an ingredient or need a flag to be false, and the goals need only part of the tree.

use std::fmt::Write;
use std::time::Duration;

use dogoap::prelude as dog;
use fastrand::Rng;
use goap::prelude as gp;
use spa::pddl::{Source, read_problem};
use spa::{Dynamic, Planner, Problem};
use spa_benches::{geometric_mean, percentile, seconds};

const TASKS: usize = 20;
const PATIENCE: Duration = Duration::from_millis(30);
const SIZES: [usize; 3] = [10, 30, 100];
/// The peers search nearly blind and cannot be stopped, so plans are kept short enough for them.
const LEAST_STEPS: usize = 3;
const MOST_COST: f64 = 10.0;

type Literal = (usize, bool);

struct Action {
    needs: Vec<Literal>,
    effects: Vec<Literal>,
    cost: usize,
}

struct Task {
    initial: Vec<bool>,
    actions: Vec<Action>,
    goals: Vec<Literal>,
}

fn name(fact: usize) -> String {
    format!("fact{fact}")
}

impl Task {
    fn random(random: &mut Rng, size: usize) -> Self {
        let facts = 2 + size * 2 / 3;
        let action = |at: usize| {
            let made = 2 + at % (facts - 2);
            let mut below: Vec<usize> = (made.saturating_sub(8)..made).collect();
            random.shuffle(&mut below);
            let mut needs = vec![(below[0], true)];
            let mut effects = vec![(made, true)];
            if random.bool() {
                needs.push((below[1], random.u8(..4) > 0));
            }
            if below[0] >= 2 && random.u8(..3) == 0 {
                effects.push((below[0], false));
            }
            Action { needs, effects, cost: random.usize(1..=5) }
        };
        let actions = (0..size).map(action).collect();
        let mut goals: Vec<Literal> = (0..2).map(|_| (random.usize(2..facts), true)).collect();
        goals.dedup();
        Self { initial: (0..facts).map(|fact| fact < 2).collect(), actions, goals }
    }

    /// The cost of the actions named, which must solve the task.
    fn check<'a>(&self, names: impl Iterator<Item = &'a str>) -> usize {
        let (mut state, mut cost) = (self.initial.clone(), 0);
        for name in names {
            let action = &self.actions[name["act".len()..].parse::<usize>().unwrap()];
            assert!(action.needs.iter().all(|&(fact, value)| state[fact] == value));
            action.effects.iter().for_each(|&(fact, value)| state[fact] = value);
            cost += action.cost;
        }
        assert!(self.goals.iter().all(|&(fact, value)| state[fact] == value));
        cost
    }

    fn for_spa(&self) -> Problem<Dynamic> {
        let all = |literals: &[Literal]| -> String {
            let show = |&(fact, value): &Literal| match value {
                true => format!("({})", name(fact)),
                false => format!("(not ({}))", name(fact)),
            };
            literals.iter().map(show).collect()
        };
        let facts: Vec<Literal> = (0..self.initial.len()).map(|fact| (fact, true)).collect();
        let mut domain = format!(
            "(define (domain game) (:predicates {}) (:functions (total-cost))",
            all(&facts)
        );
        for (at, Action { needs, effects, cost }) in self.actions.iter().enumerate() {
            let (needs, effects) = (all(needs), all(effects));
            write!(domain, "(:action act{at} :parameters () :precondition (and {needs})").unwrap();
            write!(domain, " :effect (and {effects} (increase (total-cost) {cost})))").unwrap();
        }
        let held: Vec<Literal> = facts.into_iter().filter(|fact| self.initial[fact.0]).collect();
        let (init, goals) = (all(&held), all(&self.goals));
        let problem = format!(
            "(define (problem task) (:domain game) (:init {init}) (:goal (and {goals}))
             (:metric minimize (total-cost)))"
        );
        let [domain, problem] =
            [domain + ")", problem].map(|text| Source::new("task", text).unwrap());
        read_problem(&domain, &problem).unwrap()
    }

    /// Seconds for a plan, and its cost.
    fn time_dogoap(&self) -> (f64, usize) {
        let equals = |value| dog::Compare::Equals(dog::Datum::Bool(value));
        let state = self
            .initial
            .iter()
            .enumerate()
            .fold(dog::LocalState::new(), |state, (fact, &value)| {
                state.with_datum(&name(fact), dog::Datum::Bool(value))
            });
        let goal = self.goals.iter().fold(dog::Goal::new(), |goal, &(fact, value)| {
            goal.with_req(&name(fact), equals(value))
        });
        let action = |(at, action): (usize, &Action)| {
            let mut built = dog::Action::new(&format!("act{at}"));
            for &(fact, value) in &action.needs {
                built = built.with_precondition(&name(fact), equals(value));
            }
            for &(fact, value) in &action.effects {
                built = built.add_mutator(dog::Mutator::Set(name(fact), dog::Datum::Bool(value)));
            }
            built.set_cost(action.cost)
        };
        let actions: Vec<_> = self.actions.iter().enumerate().map(action).collect();
        let plan = || dog::make_plan(&state, &actions, &goal).unwrap().0;
        let cost = self.check(dog::get_effects_from_plan(plan()).iter().map(|step| &*step.action));
        (seconds(PATIENCE, plan), cost)
    }

    /// Seconds for a plan, and its cost.
    fn time_goap(&self) -> (f64, usize) {
        let state = self
            .initial
            .iter()
            .enumerate()
            .fold(gp::State::new(), |state, (fact, &value)| state.set(&name(fact), value));
        let goal = self
            .goals
            .iter()
            .fold(gp::Goal::new("goal"), |goal, &(fact, value)| goal.requires(&name(fact), value));
        let action = |(at, action): (usize, &Action)| {
            let mut built = gp::Action::new(&format!("act{at}")).cost(action.cost as f64);
            for &(fact, value) in &action.needs {
                built = built.requires(&name(fact), value);
            }
            for &(fact, value) in &action.effects {
                built = built.sets(&name(fact), value);
            }
            built.build()
        };
        let actions: Vec<_> = self.actions.iter().enumerate().map(action).collect();
        let (planner, state, goal) = (gp::Planner::new(), state.build(), goal.build());
        let plan = || planner.plan(state.clone(), &goal, &actions).unwrap();
        let cost = self.check(plan().actions.iter().map(|step| &*step.name));
        (seconds(PATIENCE, plan), cost)
    }
}

fn main() {
    println!("actions  peer    spa µs  cold µs    peer µs  speed-up  least  cheaper  dearer");
    let mut random = Rng::with_seed(1);
    for size in SIZES {
        let (planner, mut ours, mut cold) = (Planner::new(), Vec::new(), Vec::new());
        let (mut costs, mut peers) = (Vec::new(), [Vec::new(), Vec::new()]);
        while ours.len() < TASKS {
            let task = Task::random(&mut random, size);
            let problem = task.for_spa();
            let Ok(plan) = planner.plan(&problem) else { continue };
            if plan.len() >= LEAST_STEPS && plan.cost() <= MOST_COST {
                let steps: Vec<_> = plan.actions().collect();
                costs.push(task.check(steps.iter().map(|step| step.name())));
                ours.push(seconds(PATIENCE, || planner.plan(&problem)));
                cold.push(seconds(PATIENCE, || spa::plan(&problem)));
                peers[0].push(task.time_dogoap());
                peers[1].push(task.time_goap());
            }
        }
        for (peer, results) in ["dogoap", "goap"].into_iter().zip(peers) {
            let (times, theirs): (Vec<f64>, Vec<usize>) = results.into_iter().unzip();
            let mut gains: Vec<f64> = times.iter().zip(&ours).map(|(a, b)| a / b).collect();
            let [ours, cold, times] =
                [&ours, &cold, &times].map(|times| 1e6 * geometric_mean(times));
            let cheaper = costs.iter().zip(&theirs).filter(|(a, b)| a < b).count();
            let dearer = costs.iter().zip(&theirs).filter(|(a, b)| a > b).count();
            let (gain, least) = (geometric_mean(&gains), percentile(&mut gains, 0.0));
            println!(
                "{size:7}  {peer:6} {ours:7.2} {cold:8.1} {times:10.1} {gain:9.1} {least:6.1} {cheaper:8} {dearer:7}"
            );
        }
    }
}
