//! Best-first search tries first what the old plan did, and loses nothing by it.

use super::*;
use crate::testing::{calls, problem, simulate};

struct FewestFlaws;

impl Control for FewestFlaws {
    fn rank(&self, plan: control::PartialPlan<'_>, retractions: usize) -> Option<i64> {
        Some((plan.steps().count() + plan.flaws().count() + 4 * retractions) as i64)
    }
}

#[test]
fn precedents_lose_no_solution() {
    let mut solved = 0;
    for (problem, old) in (0..300).map(random_case) {
        let ranked = Settings { control: Some(Arc::new(FewestFlaws)), ..Settings::default() };
        if shortest_plan(&problem).is_some() {
            let found = solve((&problem, &old), Strategy::PlanSpace, ranked, 500_000_000);
            assert!(simulate(&problem, &found.unwrap().unwrap().calls).is_some());
            solved += 1;
        }
    }
    assert!(solved > 150, "{solved}");
}

/// The plan found, and how many plans were visited.
fn adapted(world: &Instance, old: &str) -> (Vec<Call>, u64) {
    let (old, options) = (calls(world, old), crate::Planner::new().control(FewestFlaws).options);
    finish(async |meter| {
        let found = super::super::solve(world, &old, &options, meter).await.unwrap();
        (found.calls, meter.visited())
    })
}

const SEND: [&str; 2] =
    ["post(x): stamped(x) sealed(x) -> sent(x)", "carry(x): light(x) sealed(x) -> sent(x)"];

#[test]
fn a_new_goal_is_met_as_the_old_one_was_in_one_visit() {
    let init = "stamped(a) sealed(a) light(a) stamped(b) sealed(b) light(b)";
    let world = problem(&SEND, "a b", init, "sent(a) sent(b)");
    for way in ["post", "carry"] {
        let expected = calls(&world, &format!("{way}(a) {way}(b)"));
        assert_eq!(adapted(&world, &format!("{way}(a)")), (expected, 2));
    }
}

#[test]
fn a_precedent_that_leads_nowhere_gives_way_and_the_old_step_stays() {
    let init = "stamped(a) sealed(a) light(a) light(b) sealed(b)";
    let world = problem(&SEND, "a b", init, "sent(a) sent(b)");
    assert_eq!(adapted(&world, "post(a)").0, calls(&world, "post(a) carry(b)"));
}

#[test]
fn a_goal_that_holds_already_gets_no_step_by_precedent() {
    let init = "stamped(a) sealed(a) stamped(b) sealed(b) sent(b) light(c) sealed(c)";
    let world = problem(&SEND, "a b c", init, "sent(a) sent(b) sent(c)");
    assert_eq!(adapted(&world, "post(a)").0, calls(&world, "post(a) carry(c)"));
}

#[test]
fn a_side_effect_of_the_old_plan_can_still_be_the_point_of_a_new_step() {
    let world = problem(&["bake(x): -> baked(x) warm(x)"], "a b", "", "baked(a) warm(b)");
    assert_eq!(adapted(&world, "bake(a)").0, calls(&world, "bake(a) bake(b)"));
}
