//! Seeded episodes with failures, outside changes, sliced searches and random finishing orders.
//!
//! The episode keeps a world of its own, and judges the executor by that and by brute force.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Executor, ReportError, Status, StepId};
use crate::model::{Atom, Call, Condition, Instance, ObjectId, Pattern};
use crate::testing::{all_calls, problem, random_problem, shortest_plan};
use crate::typed::raw;
use crate::{Budget, Dynamic, Error, Planner, Problem};

const STORMY_FRAMES: usize = 25;
const CALM_FRAMES: usize = 5000;

/// How often each thing happened, so that the test can show that it was put to the test.
#[derive(Debug, Default)]
struct Tally {
    offered: usize,
    concurrent: usize,
    cancelled: usize,
    changed_in_mid_search: usize,
    done: usize,
    no_plan: usize,
}

struct Episode<'a> {
    random: Rng,
    world: Instance,
    calls: Vec<Call>,
    goals: Vec<(Condition, i32)>,
    executor: Executor<Dynamic>,
    planner: &'a Planner,
    budget: Budget,
    running: Vec<(StepId, Call)>,
    ended: Vec<StepId>,
    tally: &'a mut Tally,
}

fn bound<'a>(patterns: impl IntoIterator<Item = &'a Pattern>, call: &Call) -> BTreeSet<Atom> {
    patterns.into_iter().map(|pattern| pattern.bind(&call.args)).collect()
}

fn needed(world: &Instance, call: &Call, value: bool) -> BTreeSet<Atom> {
    let needs = world.schema().action(call.action).preconditions.iter();
    bound(needs.filter(|need| need.positive == value).map(|need| &need.pattern), call)
}

fn can_run(world: &Instance, call: &Call) -> bool {
    world.admits(call.action, &call.args)
        && needed(world, call, true).iter().all(|atom| world.holds(atom))
        && !needed(world, call, false).iter().any(|atom| world.holds(atom))
}

fn harms(world: &Instance, one: &Call, other: &Call) -> bool {
    let [mine, theirs] = [one, other].map(|call| world.schema().action(call.action));
    let (deletes, adds) = (bound(&mine.deletes, one), bound(&mine.adds, one));
    !deletes.is_disjoint(&needed(world, other, true))
        || !deletes.is_disjoint(&bound(&theirs.adds, other))
        || !adds.is_disjoint(&needed(world, other, false))
}

fn is_reachable(world: &Instance, goals: &[Condition]) -> bool {
    let mut problem = world.clone();
    problem.clear_goals();
    for goal in goals {
        problem.set_goal(goal, true);
    }
    shortest_plan(&problem).is_some()
}

impl Episode<'_> {
    fn one_in(&mut self, chances: u32) -> bool {
        self.random.u32(..chances) == 0
    }

    fn any_call(&mut self) -> Call {
        self.calls[self.random.usize(..self.calls.len())].clone()
    }

    /// The opposite of a fact that some step names.
    fn any_change(&mut self) -> Option<Condition> {
        let (call, schema) = (self.any_call(), self.world.schema().clone());
        let action = schema.action(call.action);
        let needs = action.preconditions.iter().map(|need| &need.pattern);
        let patterns = needs.chain(&action.adds).chain(&action.deletes);
        let patterns = patterns.filter(|it| !schema.predicate(it.predicate).is_cost_table);
        let atom = self.random.choice(bound(patterns, &call))?;
        Some(Condition { positive: !self.world.holds(&atom), atom })
    }

    fn disturb(&mut self) {
        let Some(change) = self.any_change() else { return };
        let literal = self.world.to_literal::<Dynamic>(&change);
        self.tally.changed_in_mid_search += usize::from(self.executor.is_searching());
        match self.random.u8(..12) {
            0 | 1 => {
                let priority = self.random.i32(-1..=2);
                self.goals.retain(|(goal, _)| *goal != change);
                self.world.set_goal(&change, true);
                self.goals.push((change, priority));
                self.executor.add_goal(literal, priority).unwrap();
            }
            2 if !self.goals.is_empty() => {
                let (goal, _) = self.goals.swap_remove(self.random.usize(..self.goals.len()));
                self.world.set_goal(&goal, false);
                self.executor.remove_goal(self.world.to_literal::<Dynamic>(&goal)).unwrap();
            }
            3 => {
                let barred = self.world.barred().next();
                let call = barred.clone().unwrap_or_else(|| self.any_call());
                self.set_barred(&call, barred.is_none());
            }
            4 => {
                self.world.set(&change.atom, change.positive);
                self.hand_over_a_new_problem();
            }
            5 if self.one_in(4) => self.executor.replan(),
            _ => {
                self.world.set(&change.atom, change.positive);
                self.executor.observe(literal).unwrap();
            }
        }
    }

    fn set_barred(&mut self, call: &Call, barred: bool) {
        self.world.set_barred(call, barred);
        let action = self.world.to_action::<Dynamic>(call);
        if barred { self.executor.bar(&action) } else { self.executor.unbar(&action) }.unwrap();
    }

    /// The same world, built again with its objects in any order.
    fn hand_over_a_new_problem(&mut self) {
        let (old, mut new) = (&self.world, Instance::new(self.world.schema().clone()));
        let mut objects: Vec<ObjectId> = old.objects().collect();
        self.random.shuffle(&mut objects);
        for id in objects {
            new.add_object(old.object(id).clone()).unwrap();
        }
        for atom in old.fluent_facts().chain(old.static_facts()) {
            let moved = new.to_atom(&old.to_fact::<Dynamic>(&atom)).unwrap();
            new.set(&moved, true);
            old.cost_entry(&atom).inspect(|&cost| new.set_cost(&moved, cost).unwrap());
        }
        for goal in old.goals() {
            new.set_goal(&new.to_condition(&old.to_literal::<Dynamic>(&goal)).unwrap(), true);
        }
        for action in old.schema().action_ids() {
            new.set_enabled(action, old.is_enabled(action));
        }
        let replace = |problem: &mut Problem<Dynamic>| {
            *problem = raw::problem(new);
            Ok(())
        };
        self.executor.edit(replace).unwrap();
    }

    fn end(&mut self, at: usize, succeeds: bool) {
        let (id, call) = self.running.swap_remove(at);
        self.ended.push(id);
        if !succeeds {
            return self.executor.failed(id).unwrap();
        }
        let schema = self.world.schema().clone();
        let action = schema.action(call.action);
        for (patterns, value) in [(&action.deletes, false), (&action.adds, true)] {
            for atom in bound(patterns, &call) {
                self.world.set(&atom, value);
            }
        }
        self.executor.finished(id).unwrap();
    }

    fn cancel(&mut self, is_stormy: bool) {
        for step in self.executor.to_cancel() {
            let at = self.running.iter().position(|(id, _)| *id == step.id()).unwrap();
            // In a storm the host may be slow to stop a step, or too late.
            if !is_stormy || self.one_in(2) {
                let is_too_late = is_stormy && self.one_in(4);
                self.end(at, is_too_late);
                self.tally.cancelled += 1;
            }
        }
    }

    fn start(&mut self, is_stormy: bool) {
        let mut ready = self.executor.ready();
        self.random.shuffle(&mut ready);
        let mut others: Vec<Call> = self.running.iter().map(|(_, call)| call.clone()).collect();
        for step in ready {
            let (world, call) =
                (&self.world, self.world.to_call::<Dynamic>(step.action()).unwrap());
            assert!(can_run(world, &call), "{step} is offered, but cannot run");
            let clash = others.iter().any(|it| harms(world, it, &call) || harms(world, &call, it));
            assert!(!clash, "{step} is offered beside a step that it conflicts with");
            assert!(!self.ended.contains(&step.id()));
            others.push(call.clone());
            self.tally.offered += 1;
            if !is_stormy || !self.one_in(4) {
                assert_eq!(self.executor.finished(step.id()), Err(ReportError::NotStarted));
                self.executor.started(step.id()).unwrap();
                assert_eq!(self.executor.started(step.id()), Err(ReportError::AlreadyStarted));
                self.tally.concurrent += usize::from(!self.running.is_empty());
                self.running.push((step.id(), call));
            }
        }
    }

    fn frame(&mut self, is_stormy: bool) -> Status {
        while is_stormy && self.one_in(3) {
            self.disturb();
        }
        let status = self.executor.update(self.planner, &mut self.budget.clone());
        if is_stormy && self.one_in(8) {
            self.disturb();
        }
        self.cancel(is_stormy);
        // A debug build checks each plan as it is made.
        self.executor.plan();
        self.start(is_stormy);
        let doomed = self.executor.to_cancel();
        if !self.running.is_empty() && self.random.bool() {
            let at = self.random.usize(..self.running.len());
            let (id, call) = self.running[at].clone();
            let fails = doomed.iter().any(|step| step.id() == id) || is_stormy && self.one_in(5);
            self.end(at, !fails);
            if fails && is_stormy && self.one_in(4) {
                self.set_barred(&call, true);
            }
        }
        if let Some(&id) = self.random.choice(&self.ended) {
            let reports = [Executor::started, Executor::finished, Executor::failed];
            let report = reports[self.random.usize(..3)];
            assert_eq!(report(&mut self.executor, id), Err(ReportError::Stale));
        }
        status
    }

    fn levels(&self) -> Vec<Vec<Condition>> {
        let level = |priority| {
            let goals = self.goals.iter().filter(|goal| goal.1 == priority);
            goals.map(|goal| goal.0.clone()).collect::<Vec<_>>()
        };
        (-1..=2).rev().map(level).filter(|goals| !goals.is_empty()).collect()
    }

    fn is_met(&self, goals: &[Condition]) -> bool {
        goals.iter().all(|goal| self.world.holds(&goal.atom) == goal.positive)
    }

    fn run(&mut self) {
        for _ in 0..STORMY_FRAMES {
            self.frame(true);
        }
        // While a sliced search is pending, the agent acts on what it knows, and may spoil a goal.
        let is_prompt = self.budget == Budget::UNLIMITED;
        let foremost =
            self.levels().into_iter().find(|it| is_prompt && is_reachable(&self.world, it));
        let mut statuses = (0..CALM_FRAMES).map(|_| self.frame(false));
        let end = statuses.find(|status| matches!(status, Status::Done | Status::NoPlan(_)));
        assert!(self.running.is_empty());
        assert!(foremost.is_none_or(|goals| self.is_met(&goals)), "the foremost goal is missed");
        let (mut kept, mut expected) = (Vec::new(), Status::Done);
        for goals in self.levels() {
            if self.is_met(&goals) {
                kept.extend(goals);
            } else {
                assert!(
                    !is_reachable(&self.world, &[&kept[..], &goals].concat()),
                    "a goal is left"
                );
                expected = Status::NoPlan(Error::Unsolvable);
            }
        }
        *if expected == Status::Done { &mut self.tally.done } else { &mut self.tally.no_plan } += 1;
        assert_eq!(end, Some(expected));
        let facts = |problem: &Problem<Dynamic>| {
            problem.facts().map(|fact| fact.to_string()).collect::<BTreeSet<_>>()
        };
        assert_eq!(facts(self.executor.problem()), facts(&raw::problem(self.world.clone())));
    }
}

/// Names the seed of an episode that fails.
struct Seed(u64);

impl Drop for Seed {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("in the episode with seed {}", self.0);
        }
    }
}

fn simulate(episodes: u64, world: impl Fn(&mut Rng) -> Instance) {
    let (planner, mut tally) = (Planner::new(), Tally::default());
    for seed in (0..episodes).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let world = world(&mut random);
        let budgets = [Budget::UNLIMITED, Budget::work(300), Budget::work(3000)];
        Episode {
            budget: budgets[random.usize(..3)],
            random,
            calls: all_calls(&world),
            goals: world.goals().map(|goal| (goal, 0)).collect(),
            executor: Executor::new(raw::problem(world.clone())),
            world,
            planner: &planner,
            running: Vec::new(),
            ended: Vec::new(),
            tally: &mut tally,
        }
        .run();
    }
    println!("{episodes} episodes: {tally:?}");
    let Tally { offered, concurrent, cancelled, changed_in_mid_search, done, no_plan } = tally;
    let counts = [offered, concurrent, cancelled, changed_in_mid_search, done, no_plan];
    assert!(counts.iter().all(|&count| count as u64 >= episodes / 20), "{tally:?}");
}

#[test]
fn offers_are_safe_and_reachable_goals_are_reached_in_random_domains() {
    simulate(3000, random_problem);
}

#[test]
fn offers_are_safe_and_reachable_goals_are_reached_by_two_robots_with_one_crane() {
    let actions = [
        "ann_goes(x,y): ann(x) road(x,y) -> ann(y) !ann(x)",
        "bob_goes(x,y): bob(x) road(x,y) -> bob(y) !bob(x)",
        "ann_builds(x): ann(x) crane !built(x) -> built(x) !crane crane",
        "bob_builds(x): bob(x) crane !built(x) -> built(x) !crane crane",
    ];
    let init = "ann(a) bob(a) crane road(a,b) road(b,a) road(b,c) road(c,b)";
    let world = problem(&actions, "a b c", init, "built(a) built(b) built(c) ann(c) bob(b)");
    simulate(200, |_| world.clone());
}

#[test]
#[ignore = "takes about a minute"]
fn offers_are_safe_and_reachable_goals_are_reached_in_many_more_random_domains() {
    simulate(50_000, random_problem);
}
