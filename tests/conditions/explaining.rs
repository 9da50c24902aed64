use spa::Planner;

use crate::ferry::{self, Beast};
use crate::{crossing, heist, vault};

#[test]
fn a_step_that_only_prevents_has_a_purpose() {
    let plan = spa::plan(&heist()).unwrap();
    assert_eq!(
        plan.why(0).unwrap().to_string(),
        "step 1, disarm(), gives !armed() to step 2\nstep 2, enter(), gives inside(), which is a goal"
    );
}

fn why<D: spa::Domain>(problem: &spa::Problem<D>) -> String {
    Planner::new().why_no_plan(problem).unwrap().unwrap().to_string()
}

#[test]
fn no_plan_is_traced_through_quantifiers_rules_and_disjunctions() {
    let (mut world, ox) = (crossing(), Beast::new("ox"));
    world.set(ferry::fierce(&ox)).unwrap();
    world.set(ferry::aboard(&ox)).unwrap();
    world.set_enabled(ferry::actions::MUZZLE, false).unwrap();
    assert_eq!(
        why(&world),
        "the goal all(|x: Beast| on(x, east)) is out of reach
  that would take on(ox, east)
  sail(east) would give it, but needs calm()
  that would take all(|x: Beast| !aboard(x) || !fierce(x) || muzzled(x))
  that would take !aboard(ox) || !fierce(ox) || muzzled(ox)
  that would take muzzled(ox)
  muzzle(ox) would give it, but is switched off"
    );
}

#[test]
fn an_effect_that_cannot_be_kept_from_firing_makes_goals_exclusive() {
    let mut world = heist();
    world.set_enabled(vault::actions::DISARM, false).unwrap();
    assert_eq!(why(&world), "the goals !alarm() and inside() exclude each other");
}
