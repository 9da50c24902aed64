//! Every claim of an explanation, checked by brute force on random problems.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::reach::Reach;
use super::{Cause, NoPlan};
use crate::meter::Meter;
use crate::model::{Assignment, Call, Condition, Instance};
use crate::testing::{
    all_calls, changed, problem, random_numeric_problem, random_problem, random_rich_problem,
    shortest_plan, simulate,
};
use crate::typed::raw;
use crate::{Dynamic, DynamicAction, Error, Limit, Literal, Planner};

fn explain(planner: &Planner, problem: &Instance) -> Result<Option<NoPlan<Dynamic>>, Error> {
    planner.why_no_plan(&raw::problem(problem.clone()))
}

struct Judge<'a>(&'a Instance);

impl Judge<'_> {
    fn can_reach<'a>(&self, goals: impl IntoIterator<Item = &'a Literal<Dynamic>>) -> bool {
        let mut problem = raw::problem(self.0.clone());
        problem.clear_goals();
        goals.into_iter().for_each(|goal| problem.add_goal(goal.clone()).unwrap());
        shortest_plan(&problem.instance).is_some()
    }

    fn is_minimal_conflict(&self, all: &[Literal<Dynamic>]) -> bool {
        let without = |spared| all.iter().filter(move |&other| other != spared);
        all.len() > 1 && !self.can_reach(all) && all.iter().all(|it| self.can_reach(without(it)))
    }

    fn call(&self, action: &DynamicAction) -> Call {
        self.0.to_call::<Dynamic>(action).unwrap()
    }

    fn gives(&self, call: &Call, literal: &Literal<Dynamic>) -> bool {
        let Condition { atom, positive } = self.0.to_condition(literal).unwrap();
        let action = self.0.schema().action(call.action);
        if let Some(comparison) = atom.comparison() {
            let is_read = |it: &Assignment| {
                comparison.numbers().any(|number| *number == it.number.bind(&call.args))
            };
            return action.assignments.iter().any(is_read);
        }
        let [adds, deletes] = [&action.adds, &action.deletes]
            .map(|patterns| patterns.iter().any(|pattern| pattern.bind(&call.args) == atom));
        let is_well_formed = action.equalities.iter().all(|test| test.holds(&call.args));
        is_well_formed && if positive { adds } else { deletes && !adds }
    }

    fn needs(&self, action: &DynamicAction, literal: &Literal<Dynamic>) -> bool {
        let (call, wanted) = (self.call(action), self.0.to_condition(literal).unwrap());
        if wanted.atom.is_comparison() {
            // Where it is false, the step cannot run.
            let mut problem = self.0.clone();
            problem.clear_goals();
            return problem.holds(&wanted.atom) || simulate(&problem, &[call]).is_none();
        }
        let mut needs = self.0.schema().action(call.action).preconditions.iter();
        needs.any(|it| it.pattern.bind(&call.args) == wanted.atom && it.positive == wanted.positive)
    }

    /// With formulas, a step gives a condition or needs one only in some states. So this checks what is
    /// said to be out of reach.
    fn check_with_formulas(&self, no_plan: &NoPlan<Dynamic>) -> &'static str {
        let mut lacks = no_plan.chain().iter().map(|it| it.condition()).chain(no_plan.missing());
        assert!(lacks.all(|it| !self.can_reach([it])), "{no_plan}");
        let (name, conflict) = match no_plan.cause() {
            Cause::ExclusiveGoals => ("ExclusiveGoals", no_plan.goals()),
            Cause::ExclusiveNeeds { conditions, .. } => ("ExclusiveNeeds", &conditions[..]),
            Cause::ExclusiveParts { conditions } => ("ExclusiveParts", &conditions[..]),
            Cause::Thwarted { .. } => return "Thwarted",
            Cause::Unknown => return "Unknown",
            _ => return "other",
        };
        assert!(self.is_minimal_conflict(conflict), "{no_plan}");
        name
    }

    /// Gives the cause's name.
    fn check(&self, no_plan: &NoPlan<Dynamic>) -> &'static str {
        let goals = no_plan.goals();
        let stated: Vec<_> = self.0.goals().map(|goal| self.0.to_literal(&goal)).collect();
        assert!(
            goals.iter().all(|goal| stated.contains(goal)) && !self.can_reach(goals),
            "{no_plan}"
        );
        if self.0.is_adl() {
            return self.check_with_formulas(no_plan);
        }
        let mut path = vec![&goals[0]];
        for need in no_plan.chain() {
            assert!(self.gives(&self.call(need.action()), path[path.len() - 1]));
            assert!(self.needs(need.action(), need.condition()));
            assert!(!self.can_reach([need.condition()]));
            path.push(need.condition());
        }
        let supplies = |call: &Call| self.gives(call, no_plan.missing().unwrap());
        let helps = |action| supplies(&self.call(action));
        let is_ruled_out = |name: &str| {
            let actions = &self.0.schema().actions;
            actions.iter().any(|action| action.name == name && !action.equalities.is_empty())
                && !all_calls(self.0).iter().any(supplies)
        };
        let (name, is_true) = match no_plan.cause() {
            Cause::ExclusiveGoals => ("ExclusiveGoals", self.is_minimal_conflict(goals)),
            // Steps may move its numbers the wrong way.
            Cause::NoAction if no_plan.missing().unwrap().fact().is_compound() => {
                ("NoAction", true)
            }
            Cause::TooLittle { action } => {
                ("TooLittle", helps(action) && no_plan.missing().unwrap().fact().is_compound())
            }
            Cause::NoAction => ("NoAction", !all_calls(self.0).iter().any(supplies)),
            Cause::Inequality { action_name, .. } => ("Inequality", is_ruled_out(action_name)),
            Cause::TooFewObjects { action_name, conditions } => {
                ("TooFewObjects", is_ruled_out(action_name) && !conditions.is_empty())
            }
            Cause::SwitchedOff { action } => {
                ("SwitchedOff", helps(action) && !self.0.is_enabled(action.action))
            }
            Cause::Barred { action } => {
                ("Barred", helps(action) && self.0.barred().any(|call| call == self.call(action)))
            }
            Cause::Circular { action, condition } => (
                "Circular",
                helps(action) && self.needs(action, condition) && path.contains(&condition),
            ),
            Cause::ExclusiveNeeds { action, conditions } => {
                let are_needs = conditions.iter().all(|it| self.needs(action, it));
                (
                    "ExclusiveNeeds",
                    helps(action) && are_needs && self.is_minimal_conflict(conditions),
                )
            }
            Cause::Unknown => ("Unknown", true),
            Cause::Thwarted { .. } | Cause::ExclusiveParts { .. } => ("with formulas alone", false),
            Cause::NoCost { action, entry } => {
                let is_stated = raw::problem(self.0.clone()).cost(entry).is_some();
                (
                    "NoCost",
                    helps(action) && self.needs(action, &entry.0.clone().into()) && !is_stated,
                )
            }
            Cause::NoObject { action_name, .. } => {
                let is_named =
                    |call: &Call| *self.0.schema().action(call.action).name == **action_name;
                ("NoObject", !all_calls(self.0).iter().any(|call| is_named(call) || supplies(call)))
            }
        };
        assert!(is_true, "{no_plan}");
        name
    }
}

/// Checks every claim about many problems of a kind, and gives the causes that were named.
fn causes(kind: fn(&mut Rng) -> Instance) -> BTreeSet<&'static str> {
    let (mut random, planner, mut causes) = (Rng::with_seed(1), Planner::new(), BTreeSet::new());
    for _ in 0..400 {
        let mut problem = kind(&mut random);
        for _ in 0..4 {
            problem = changed(&mut random, &problem);
            match explain(&planner, &problem).unwrap() {
                Some(no_plan) => _ = causes.insert(Judge(&problem).check(&no_plan)),
                None => assert!(shortest_plan(&problem).is_some()),
            }
        }
    }
    causes
}

#[test]
fn every_claim_about_a_problem_with_numbers_is_true() {
    let causes = causes(random_numeric_problem);
    assert!(causes.contains("TooLittle") && !causes.contains("Unknown"), "{causes:?}");
}

#[test]
fn every_claim_about_a_problem_with_formulas_is_true() {
    let causes = causes(random_rich_problem);
    assert!(
        causes.is_superset(&["ExclusiveParts", "Thwarted"].into()) && !causes.contains("Unknown"),
        "{causes:?}"
    );
}

#[test]
fn every_claim_about_a_random_problem_is_true() {
    let causes = causes(random_problem);
    // Exclusive needs and missing costs are too rare to count on here, and have cases of their own.
    let common = ["ExclusiveGoals", "NoAction", "SwitchedOff", "Barred", "Circular", "NoObject"];
    assert!(causes.is_superset(&common.into()) && !causes.contains("Unknown"), "{causes:?}");
}

#[test]
fn a_limit_at_any_point_leaves_only_what_is_proved() {
    let actions = ["buy(x): coin -> has(x) !coin", "wave(x): -> waved(x)"];
    let problem = problem(&actions, "a b c", "coin", "has(a) has(b) has(c) waved(a) waved(b)");
    let outcomes = (0..).map(|round| {
        let limit = (100.0 * 1.05_f64.powi(round)) as u64;
        match explain(&Planner::new().work_limit(limit), &problem) {
            Err(error) => {
                assert_eq!(error, Error::LimitReached(Limit::Work));
                None
            }
            Ok(no_plan) => Some(Judge(&problem).check(&no_plan.unwrap())),
        }
    });
    let mut before_the_answer: Vec<_> =
        outcomes.take_while(|&it| it != Some("ExclusiveGoals")).collect();
    before_the_answer.dedup();
    assert_eq!(before_the_answer, [None, Some("Unknown")]);
}

fn text(actions: &[&str], objects: &str, init: &str, goals: &str) -> String {
    let problem = problem(actions, objects, init, goals);
    let no_plan = explain(&Planner::new(), &problem).unwrap().unwrap();
    Judge(&problem).check(&no_plan);
    no_plan.to_string()
}

#[test]
fn the_chain_goes_through_the_locked_door_and_not_down_the_dead_end() {
    let actions = [
        "go(x,y): at(x) door(x,y) !locked(y) -> at(y) !at(x)",
        "unlock(x): key -> !locked(x)",
        "take(x): at(x) lies(x) -> key !lies(x)",
    ];
    let init = "at(hall) locked(stair) door(hall,stair) door(stair,vault) door(vault,attic) \
        door(attic,vault)";
    assert_eq!(
        text(&actions, "hall attic stair vault", init, "at(vault) at(hall)"),
        "the goal at(vault) is out of reach
  go(stair, vault) would give it, but needs at(stair)
  go(hall, stair) would give it, but needs !locked(stair)
  unlock(stair) would give it, but needs key()
  take(hall) would give it, but needs lies(hall)
  no action gives lies(hall)"
    );
}

#[test]
fn an_island_lacks_a_road() {
    let actions = ["go(x,y): at(x) road(x,y) -> at(y) !at(x)"];
    assert_eq!(
        text(&actions, "a b c", "at(a) road(b,c) road(c,b)", "at(c)"),
        "the goal at(c) is out of reach
  go(a, c) would give it, but needs road(a, c)
  no action gives road(a, c)"
    );
}

#[test]
fn needs_that_use_up_the_same_thing_are_found_below_the_goal() {
    let actions = [
        "buy(x): coin -> has(x) !coin",
        "bake: has(egg) oven has(flour) -> cake",
        "feast: cake -> happy",
    ];
    assert_eq!(
        text(&actions, "egg flour", "coin oven", "happy"),
        "the goal happy() is out of reach
  feast() would give it, but needs cake()
  bake() would give it, but needs has(egg) and has(flour), which exclude each other"
    );
}

#[test]
fn a_key_behind_its_own_door_is_a_circle() {
    let actions = ["unlock: key -> open", "take: open -> key"];
    assert_eq!(
        text(&actions, "", "", "open"),
        "the goal open() is out of reach
  unlock() would give it, but needs key()
  take() would give it, but needs open() in the first place"
    );
}

#[test]
fn an_inequality_that_the_goals_own_objects_fail_is_named() {
    assert_eq!(
        text(&["put(x,y,z): y!=z x!=y -> on(x,y)"], "a b", "", "on(a,a)"),
        "the goal on(a, a) is out of reach\n  put would give it, but needs x != y"
    );
}

#[test]
fn inequalities_that_take_more_objects_than_there_are_are_named() {
    let actions = ["trio(x,y,z): x!=y y!=z x!=z -> played(x)", "bow(x): played(x) -> done"];
    assert_eq!(
        text(&actions, "drum bass", "", "done"),
        "the goal done() is out of reach
  bow(drum) would give it, but needs played(drum)
  trio would give it, but has too few objects for x != y, y != z and x != z"
    );
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(" ")
}

#[test]
fn what_one_action_gives_counts_against_the_memory_limit_as_it_is_found() {
    const LIMIT: usize = 1 << 20;
    let objects = numbered(20, |at| format!("o{at}"));
    let problem = problem(&["mix(a,b,c,d): -> mixed(a,b,c,d)"], &objects, "", "never");
    let meter = Meter::new(LIMIT);
    let reach = Planner::new().finish(&meter, async { Ok(Reach::new(&problem, &meter).await) });
    assert_eq!(reach.err(), Some(Error::LimitReached(Limit::Memory)));
    assert!(meter.peak() < LIMIT + LIMIT / 5, "{}", meter.peak());
}

#[test]
fn a_long_corridor_is_not_walked_once_for_each_of_its_rooms() {
    const ROOMS: usize = 2000;
    let actions = ["go(x,y): at(x) road(x,y) -> at(y) !at(x)", "unlock: key -> open"];
    let init = numbered(ROOMS - 1, |at| format!("road(r{at},r{})", at + 1)) + " at(r0)";
    let problem = problem(&actions, &numbered(ROOMS, |at| format!("r{at}")), &init, "open");
    let no_plan = explain(&Planner::new().work_limit(5_000_000), &problem).unwrap().unwrap();
    assert!(no_plan.to_string().ends_with("no action gives key()"), "{no_plan}");
}
