//! Hooks, observers, and the view of a partial plan that they get.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use spa::control::{
    Condition, Control, Direction, Event, Fitting, Flaw, PartialPlan, Reason, Step,
};
use spa::{Dynamic, Object, Planner, Strategy};

use crate::world::{diverted, hungry, meal};
use crate::{Outcome, sorted};

const STRATEGIES: [Strategy; 3] = [Strategy::PlanSpace, Strategy::Systematic, Strategy::DepthFirst];

#[derive(Clone, Default)]
struct Log(Arc<Mutex<BTreeSet<String>>>);

impl Log {
    fn note(&self, line: impl Into<String>) -> i64 {
        self.0.lock().unwrap().insert(line.into());
        0
    }

    fn has(&self, line: &str) -> bool {
        self.0.lock().unwrap().contains(line)
    }
}

impl Control for Log {
    fn retraction(&self, _: PartialPlan<'_>, _: Reason<'_>) -> i64 {
        self.note("retraction")
    }

    fn continuation(&self, _: PartialPlan<'_>, direction: Direction) -> i64 {
        match direction {
            Direction::Up => self.note("up"),
            Direction::Down => self.note("down"),
        }
    }

    fn flaw(&self, _: PartialPlan<'_>, flaw: Flaw<'_>) -> i64 {
        assert_eq!(flaw.threat().is_none(), flaw.condition().is_open());
        self.note("flaw")
    }

    fn child(&self, _: PartialPlan<'_>) -> i64 {
        self.note("child")
    }

    fn rank(&self, plan: PartialPlan<'_>, retractions: usize) -> Option<i64> {
        Some(self.note("rank") + (plan.steps().count() + plan.flaws().count() + retractions) as i64)
    }
}

struct NoOpinion;

impl Control for NoOpinion {}

#[test]
fn every_hook_is_asked_and_none_spoils_the_plan() -> Outcome {
    let (log, problem) = (Log::default(), diverted());
    for strategy in STRATEGIES {
        for fitting in [Fitting::Conservative, Fitting::Generous] {
            let planner = Planner::new().strategy(strategy).fitting(fitting);
            for planner in [planner.clone().control(log.clone()), planner.control(NoOpinion)] {
                let plan = planner.adapt_actions(meal("bakery"), &problem)?;
                assert!(plan.actions().eq(meal("diner")));
            }
        }
    }
    for hook in ["retraction", "up", "down", "flaw", "child", "rank"] {
        assert!(log.has(hook), "{hook}");
    }
    assert_eq!(Fitting::default(), Fitting::Conservative);
    Ok(())
}

#[test]
fn an_observer_sees_visits_refinements_and_retractions() -> Outcome {
    let log = Log::default();
    let notes = log.clone();
    let planner = Planner::new().strategy(Strategy::Systematic).observer(move |event| {
        notes.note(match event {
            Event::Visited { plan, .. } if plan.steps().any(Step::is_old) => "visit",
            Event::Refined { plan, reason, .. } if is_about(plan, reason) => "refine",
            Event::Retracted { plan, reason, .. } if is_about(plan, reason) => "retract",
            Event::Visited { plan: _, direction: Direction::Up | Direction::Down, .. } => {
                "visit other"
            }
            _ => "other",
        });
    });
    planner.adapt_actions(meal("bakery"), &diverted())?;
    for line in ["visit", "refine", "retract"] {
        assert!(log.has(line), "{line}");
    }
    Ok(())
}

/// Whether a decision names a step of the plan.
fn is_about(plan: PartialPlan<'_>, reason: Reason<'_>) -> bool {
    let step = match reason {
        Reason::AddStep { step, .. } => Some(step),
        Reason::Establish { condition, .. } => condition.producer().or(condition.consumer()),
        Reason::Protect { condition, threat, .. } => condition.producer().or(Some(threat)),
        _ => None,
    };
    step.is_some_and(|step| plan.steps().any(|own| own.id() == step.id()))
}

fn names(arguments: impl Iterator<Item = Option<Object<Dynamic>>>) -> Vec<String> {
    arguments.flatten().map(|object| object.to_string()).collect()
}

fn check_solution(plan: PartialPlan<'_>) {
    assert_eq!(sorted(plan.steps().map(Step::name)), ["eat", "walk"]);
    let goal: Condition<'_> = plan.goals().next().unwrap();
    assert!(goal.name() == "fed" && goal.is_positive() && goal.consumer().is_none());
    let eat = goal.producer().unwrap();
    let [at, closed] =
        ["at", "closed"].map(|name| eat.preconditions().find(|it| it.name() == name).unwrap());
    assert!(!closed.is_positive() && !closed.is_open() && closed.producer().is_none());
    let walk = at.producer().unwrap();
    assert!(walk.precedes(eat) && !eat.precedes(walk) && walk.id() != eat.id());
    assert_eq!(at.consumer().map(Step::id), Some(eat.id()));
    assert_eq!(names(walk.arguments()), ["HOME", "inn"]);
    assert_eq!(names(at.arguments()), ["inn"]);
}

#[test]
fn the_view_shows_the_steps_and_links_of_a_solution() -> Outcome {
    let log = Log::default();
    let notes = log.clone();
    let planner = Planner::new().strategy(Strategy::Systematic).observer(move |event| {
        if let Event::Visited { plan, .. } = event
            && plan.flaws().next().is_none()
        {
            check_solution(plan);
            notes.note("solved");
        }
    });
    planner.plan(&hungry("inn"))?;
    assert!(log.has("solved"));
    Ok(())
}
