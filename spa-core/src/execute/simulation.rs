//! Seeded episodes with failures, outside changes, sliced searches and random finishing orders.
//!
//! The episode keeps a world of its own, and judges the executor by that and by brute force. A storm
//! of changes comes first. Then the agent must reach what it can, either in peace or under a change in
//! every frame that leaves the same goals within reach.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Executor, ReportError, Status, StepId};
use crate::model::{Atom, Call, Condition, Edit, Instance, ObjectId, Pattern};
use crate::testing::{
    State, all_calls, any_comparison, any_formula, any_value, problem, random_numeric_problem,
    random_problem, random_rich_problem, shortest_plan,
};
use crate::typed::raw;
use crate::{Budget, Dynamic, Error, Planner, Problem, Strategy};

const STORMY_FRAMES: usize = 25;
const CALM_FRAMES: usize = 5000;

/// How often each thing happened, so that the test can show that it was put to the test.
#[derive(Debug, Default)]
struct Tally {
    offered: usize,
    concurrent: usize,
    cancelled: usize,
    changed_in_mid_search: usize,
    offered_without_a_plan: usize,
    lost_an_object: usize,
    ended_under_steady_change: usize,
    restored_differently: usize,
    finished_with_formulas: usize,
    finished_otherwise: usize,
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
    /// Whether changes go on after the storm.
    is_restless: bool,
    is_calm: bool,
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
    State::of(world).after(world, call).is_some()
}

/// Whether some steps that can each run now can all run, in every order.
fn run_in_any_order(world: &Instance, state: &State, calls: &[Call]) -> bool {
    (0..calls.len()).all(|first| {
        let rest = [&calls[..first], &calls[first + 1..]].concat();
        state
            .after(world, &calls[first])
            .is_some_and(|(next, _)| run_in_any_order(world, &next, &rest))
    })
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
        let patterns = patterns.filter(|it| !schema.predicate(it.predicate).is_cost_table());
        let atom = self.random.choice(bound(patterns, &call))?;
        Some(Condition { positive: !self.world.holds(&atom), atom })
    }

    /// Moves a number, or makes a comparison a goal.
    fn disturb_a_number(&mut self) {
        if let Some(goal) = any_comparison(&mut self.random, &self.world).filter(|_| self.one_in(4))
        {
            self.add_goal(goal.condition());
        } else if let Some((number, value)) = any_value(&mut self.random, &self.world) {
            self.world.set_number(&number, value).unwrap();
            self.executor.observe_number(raw::number(self.world.to_fact(&number)), value).unwrap();
        }
    }

    fn add_goal(&mut self, goal: Condition) {
        let priority = self.random.i32(-1..=2);
        self.goals.retain(|(other, _)| *other != goal);
        self.world.set_goal(&goal, true);
        self.executor.add_goal(self.world.to_literal::<Dynamic>(&goal), priority).unwrap();
        self.goals.push((goal, priority));
    }

    fn disturb(&mut self) {
        if self.world.is_numeric() && self.one_in(3) {
            return self.disturb_a_number();
        }
        if self.world.schema().is_adl() && self.one_in(10) {
            let goal = any_formula(&mut self.random, &self.world);
            return self.add_goal(goal);
        }
        let Some(change) = self.any_change() else { return };
        let literal = self.world.to_literal::<Dynamic>(&change);
        self.tally.changed_in_mid_search += usize::from(self.executor.is_searching());
        match self.random.u8(..14) {
            0 | 1 => self.add_goal(change),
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
            6 => self.change_a_cost(),
            7 | 9 => self.remove_an_object(),
            #[cfg(feature = "serde")]
            8 => self.save_and_restore(),
            _ => {
                self.world.set(&change.atom, change.positive);
                self.executor.observe(literal).unwrap();
            }
        }
    }

    /// A change after which the same goals are within reach.
    fn stir(&mut self) {
        match self.random.u8(..3) {
            0 => self.change_a_cost(),
            1 => self.hand_over_a_new_problem(),
            _ => {
                for (goal, priority) in &self.goals {
                    let literal = self.world.to_literal::<Dynamic>(goal);
                    self.executor.remove_goal(literal.clone()).unwrap();
                    self.executor.add_goal(literal, *priority).unwrap();
                }
            }
        }
    }

    fn change_a_cost(&mut self) {
        let is_cost = |it: &Atom| {
            self.world.cost_entry(it).is_some() && !(self.is_calm && self.world.reads(it.predicate))
        };
        let entries = self.world.static_facts().filter(is_cost);
        let Some(entry) = self.random.choice(entries.collect::<Vec<_>>()) else { return };
        let cost = f64::from(self.random.u8(..10));
        self.world.set_cost(&entry, cost).unwrap();
        let entry = raw::cost_entry(self.world.to_fact::<Dynamic>(&entry));
        self.executor.edit(|problem| problem.set_cost(entry, cost)).unwrap();
    }

    /// An object of a running step, unless it is a constant, a goal's, or needed by every step.
    fn remove_an_object(&mut self) {
        let named = self.running.iter().flat_map(|(_, call)| &call.args).copied();
        let named = named.filter(|id| id.index() >= self.world.schema().constants.len());
        let Some(id) = self.random.choice(named.collect::<Vec<_>>()) else { return };
        if !self.exist(&[id]) || self.calls.iter().all(|call| call.args.contains(&id)) {
            return;
        }
        let object = raw::object::<Dynamic>(self.world.object(id).clone());
        if self.world.remove_object(id).is_ok() {
            self.calls.retain(|call| !call.args.contains(&id));
            self.executor.edit(|problem| problem.remove_object(object)).unwrap();
            self.tally.lost_an_object += 1;
        }
    }

    fn exist(&self, objects: &[ObjectId]) -> bool {
        objects.iter().all(|&object| self.world.objects().any(|other| other == object))
    }

    /// The episode goes on with the restored executor, which must answer as the original does.
    #[cfg(feature = "serde")]
    fn save_and_restore(&mut self) {
        let saved = super::SavedExecutor::from_json(&self.executor.save().to_json()).unwrap();
        let mut restored = saved.restore(&raw::problem(self.world.clone())).unwrap();
        let answers = |executor: &mut Executor<Dynamic>| {
            let status = match executor.status() {
                Status::NoPlan(_) => Status::Planning,
                status => status,
            };
            let plan = executor.plan().map(|plan| plan.to_string());
            let running = executor.running().collect::<Vec<_>>();
            (status, executor.ready(), executor.to_cancel(), running, plan, executor.pursued())
        };

        // Checking a plan again may show that it can do without some steps. And a step is not called
        // pointless while the verdict on its goal is looked into again.
        let length = |executor: &mut Executor<Dynamic>| executor.plan().map(|plan| plan.len());
        let is_shorter =
            length(&mut restored).is_some_and(|it| Some(it) < length(&mut self.executor));
        let is_in_doubt = restored.agenda.settings.interrupts && !restored.passed_over().is_empty();
        let [new, old] = [&mut restored, &mut self.executor].map(answers);
        if new != old {
            assert!(is_shorter || is_in_doubt, "{new:?} after restoring {old:?} from {saved:?}");
            self.tally.restored_differently += 1;
        }
        self.executor = restored;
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
        for (number, value) in old.numbers() {
            new.set_number(&new.to_atom(&old.to_fact::<Dynamic>(&number)).unwrap(), value).unwrap();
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
        let (before, is_whole) = (State::of(&self.world), self.exist(&call.args));
        let (adds, deletes, assignments) = before.effects(&self.world, &call);
        let after = before.after(&self.world, &call).map(|it| it.0);
        let old = self.world.clone();
        for (atoms, value) in [(deletes, false), (adds, true)] {
            for atom in atoms {
                if self.exist(&atom.args) {
                    self.world.set(&atom, value);
                }
            }
        }
        self.executor.finished(id).unwrap();
        // A step may have been taken to be under way already, with the effects that it had then.
        let is_plain = !old.schema().action(call.action).is_adl();
        let seen = self.executor.problem().instance.clone();
        let differences =
            Vec::from_iter(self.world.edits_since(&seen).into_iter().filter(|_| !is_plain));
        self.tally.finished_with_formulas += usize::from(!is_plain);
        self.tally.finished_otherwise += usize::from(
            is_whole
                && after.is_some()
                && differences.iter().any(|it| matches!(it, Edit::Fact(..))),
        );
        for edit in differences {
            match edit {
                Edit::Fact(atom, positive) => self
                    .executor
                    .observe(self.world.to_literal::<Dynamic>(&Condition { atom, positive }))
                    .unwrap(),
                Edit::Number(it) => self
                    .executor
                    .observe_number(raw::number(self.world.to_fact(&it)), self.world.value(&it))
                    .unwrap(),
                _ => {}
            }
        }
        // What a step does to numbers when it could not run is not defined, so sensors have to say.
        for number in assignments.iter().map(|it| it.number.bind(&call.args)) {
            if self.exist(&number.args) {
                let value = after.as_ref().unwrap_or(&before).value(&self.world, &number).unwrap();
                self.world.set_number(&number, value).unwrap();
                let number = raw::number(self.world.to_fact(&number));
                assert!(
                    after.is_none()
                        || !is_plain
                        || self.executor.agenda.settings.senses_effects
                        || self.executor.problem().number(&number) == Some(value)
                );
                self.executor.observe_number(number, value).unwrap();
            }
        }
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
            let able: Vec<Call> =
                others.iter().filter(|it| can_run(world, it)).take(4).cloned().collect();
            let is_sensed = self.executor.agenda.settings.senses_effects && world.is_numeric();
            assert!(
                !self.running.is_empty() && is_stormy
                    || is_sensed
                    || run_in_any_order(world, &State::of(world), &able),
                "{step} may overdraw"
            );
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
        if self.is_restless {
            self.stir();
        }
        let status = self.executor.update(self.planner, &mut self.budget.clone());
        if is_stormy && self.one_in(8) {
            self.disturb();
        }
        self.cancel(is_stormy);
        // A debug build checks each plan as it is made.
        if self.executor.plan().is_none() {
            self.tally.offered_without_a_plan += self.executor.ready().len();
        }
        self.start(is_stormy);
        let doomed = self.executor.to_cancel();
        if !self.running.is_empty() && self.random.bool() {
            let at = self.random.usize(..self.running.len());
            let (id, call) = self.running[at].clone();
            let fails = doomed.iter().any(|step| step.id() == id) || is_stormy && self.one_in(5);
            self.end(at, !fails);
            if fails && is_stormy && self.one_in(4) && self.exist(&call.args) {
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
        self.is_calm = true;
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
        self.tally.ended_under_steady_change += usize::from(self.is_restless);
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

/// Half of all executors have no option set.
fn any_executor(world: &Instance, random: &mut Rng) -> Executor<Dynamic> {
    let executor = Executor::new(raw::problem(world.clone()));
    if random.bool() {
        return executor;
    }
    executor
        .senses_effects(random.bool())
        .reconsiders(random.bool())
        .interrupts(random.bool())
        .acts_while_planning(random.bool())
        .max_tries(random.u32(..3))
}

fn simulate(episodes: u64, world: impl Fn(&mut Rng) -> Instance) -> Tally {
    let planners = [Planner::new(), Planner::new().strategy(Strategy::Cheapest)];
    let mut tally = Tally::default();
    for seed in (0..episodes).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let world = world(&mut random);
        let budgets = [Budget::UNLIMITED, Budget::work(300), Budget::work(3000)];
        Episode {
            budget: budgets[random.usize(..3)],
            is_restless: random.bool(),
            is_calm: false,
            executor: any_executor(&world, &mut random),
            planner: &planners[usize::from(random.u8(..4) == 0)],
            random,
            calls: all_calls(&world),
            goals: world.goals().map(|goal| (goal, 0)).collect(),
            world,
            running: Vec::new(),
            ended: Vec::new(),
            tally: &mut tally,
        }
        .run();
    }
    println!("{episodes} episodes: {tally:?}");
    let Tally { offered, concurrent, cancelled, changed_in_mid_search, done, no_plan, .. } = tally;
    let counts = [offered, concurrent, cancelled, changed_in_mid_search, done, no_plan];
    assert!(counts.iter().all(|&count| count as u64 >= episodes / 30), "{tally:?}");
    assert!(tally.ended_under_steady_change as u64 >= episodes / 3, "{tally:?}");
    assert!(tally.restored_differently as u64 <= episodes / 400, "{tally:?}");
    tally
}

#[test]
fn offers_are_safe_and_reachable_goals_are_reached_in_random_domains() {
    assert!(simulate(3000, random_problem).lost_an_object >= 20);
}

#[test]
fn offers_are_safe_and_reachable_goals_are_reached_with_numbers() {
    simulate(1500, random_numeric_problem);
}

#[test]
fn offers_are_safe_and_reachable_goals_are_reached_with_formulas_and_rules() {
    let tally = simulate(1500, random_rich_problem);
    assert!(tally.finished_otherwise * 50 < tally.finished_with_formulas, "{tally:?}");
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
    assert!(simulate(400, |_| world.clone()).offered_without_a_plan >= 20);
}

#[test]
#[ignore = "takes about a minute"]
fn offers_are_safe_and_reachable_goals_are_reached_in_many_more_random_domains() {
    simulate(50_000, random_problem);
}
