//! Each hook steers the choice that it is for, and the observer sees each move.

use std::sync::Mutex;

use super::*;
use crate::control::{Event, Flaw, PartialPlan, Reason};
use crate::testing::{calls, problem};
use crate::typed::raw;
use crate::{Dynamic, Planner};

/// The steps that a planner finds, and the events on the way.
fn watch(planner: Planner, world: &Instance, old: &str) -> (Vec<Call>, Vec<String>) {
    let events = Arc::new(Mutex::new(Vec::new()));
    let log = events.clone();
    let planner =
        planner.observer(move |event: Event<'_>| log.lock().unwrap().push(event.to_string()));
    let old: Vec<_> =
        calls(world, old).iter().map(|call| world.to_action::<Dynamic>(call)).collect();
    let plan = planner.adapt_actions(old, &raw::problem::<Dynamic>(world.clone())).unwrap();
    (raw::calls(&plan).to_vec(), events.lock().unwrap().clone())
}

fn first<'e>(events: &'e [String], kind: &str) -> &'e str {
    events.iter().find(|event| event.starts_with(kind)).unwrap()
}

/// Likes whatever mentions its word, in every hook.
struct Likes(&'static str);

impl Likes {
    fn score(&self, candidate: impl std::fmt::Debug) -> i64 {
        -i64::from(format!("{candidate:?}").contains(self.0))
    }
}

impl Control for Likes {
    fn retraction(&self, _: PartialPlan<'_>, reason: Reason<'_>) -> i64 {
        self.score(reason)
    }

    fn continuation(&self, _: PartialPlan<'_>, direction: Direction) -> i64 {
        self.score(direction)
    }

    fn flaw(&self, _: PartialPlan<'_>, flaw: Flaw<'_>) -> i64 {
        self.score(flaw)
    }

    fn child(&self, plan: PartialPlan<'_>) -> i64 {
        self.score(plan)
    }

    fn rank(&self, plan: PartialPlan<'_>, _: usize) -> Option<i64> {
        Some(self.score(plan))
    }
}

fn liking(strategy: Strategy, word: &'static str) -> Planner {
    Planner::new().strategy(strategy).control(Likes(word))
}

const CHORES: [&str; 3] = ["sweep: -> tidy", "cook: -> fed", "nap: -> rested"];

#[test]
fn the_flaw_hook_picks_the_flaw_in_every_strategy() {
    let world = problem(&CHORES, "", "", "tidy fed rested");
    for strategy in STRATEGIES {
        for goal in ["tidy", "fed"] {
            let (_, events) = watch(liking(strategy, goal), &world, "");
            assert!(first(&events, "refine").contains(goal), "{strategy}: {events:#?}");
        }
    }
}

#[test]
fn the_retraction_hook_picks_the_decision() {
    let world = problem(&CHORES, "", "", "tidy fed rested");
    for goal in ["tidy", "fed"] {
        let (_, events) = watch(liking(Strategy::Systematic, goal), &world, "sweep cook");
        assert!(first(&events, "retract").contains(goal), "{events:#?}");
    }
}

#[test]
fn the_continuation_hook_picks_between_retracting_and_refining() {
    let world = problem(&CHORES, "", "", "tidy fed");
    for (way, visit) in [("Up", "visit up"), ("Down", "visit down")] {
        let (_, events) = watch(liking(Strategy::DepthFirst, way), &world, "sweep");
        assert!(events[0].starts_with(visit), "{events:#?}");
    }
}

#[test]
fn the_child_and_rank_hooks_pick_the_plan() {
    let world = problem(&["walk: -> there", "ride: -> there"], "", "", "there");
    for strategy in [Strategy::DepthFirst, Strategy::PlanSpace] {
        for action in ["walk", "ride"] {
            assert_eq!(watch(liking(strategy, action), &world, "").0, calls(&world, action));
        }
    }
}

#[test]
fn extreme_ranks_still_give_a_valid_plan() {
    struct Fixed(i64);
    impl Control for Fixed {
        fn rank(&self, _: PartialPlan<'_>, _: usize) -> Option<i64> {
            Some(self.0)
        }
    }
    let world = problem(&["mix: power -> foam", "whisk: -> foam"], "", "", "foam");
    for rank in [i64::MIN, i64::MAX] {
        let planner = Planner::new().strategy(Strategy::PlanSpace).control(Fixed(rank));
        assert_eq!(watch(planner, &world, "mix").0, calls(&world, "whisk"));
    }
}

#[test]
fn the_observer_sees_each_refinement_and_retraction_with_its_reason() {
    let world = problem(&["mix: power -> foam", "whisk: -> foam"], "", "", "foam");
    let (_, events) = watch(Planner::new().strategy(Strategy::Systematic), &world, "mix");
    let expected = [
        "visit up: steps 1, flaws 1",
        "retract: establish foam() for the goal by 1:mix()",
        "refine: establish foam() for the goal by 1:whisk()",
        "visit down: steps 1, flaws 1",
        "visit down: steps 1, flaws 0",
    ];
    assert_eq!(events, expected);
}

#[test]
fn watching_changes_no_plan() {
    for seed in 0..60 {
        let (world, old) = random_case(seed);
        let watched = Planner::new().observer(|event| drop(format!("{event} {event:?}")));
        for strategy in STRATEGIES {
            let Some(Ok(plain)) = solve((&world, &old), strategy, Settings::default(), 50_000)
            else {
                continue;
            };
            let seen = solve((&world, &old), strategy, watched.options.control.clone(), u64::MAX);
            assert_eq!(seen.unwrap().unwrap().calls, plain.calls, "seed {seed}, {strategy}");
        }
    }
}
