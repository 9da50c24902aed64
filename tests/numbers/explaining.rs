use spa::Planner;
use spa::explain::Cause;

use crate::{camp, evening};

#[test]
fn an_invalid_plan_is_told_in_amounts() {
    let plan = spa::plan(&evening(8.0)).unwrap();
    assert_eq!(
        evening(5.0).validate(plan.actions()).unwrap_err().to_string(),
        "step 4, walk(pines, CAMP), needs energy >= distance(pines, CAMP), \
         and energy is 2 and distance(pines, CAMP) is 3"
    );
    assert_eq!(
        evening(5.0).validate([camp::Action::Light]).unwrap_err().to_string(),
        "step 1, light(), needs wood to stay between 0 and 10, and would make it -3"
    );
}

#[test]
fn each_producer_has_a_purpose() {
    let plan = spa::plan(&evening(2.0)).unwrap();
    assert!((0..plan.len()).all(|step| plan.why(step).is_some()));
    assert_eq!(
        plan.why(2).unwrap().to_string(),
        "step 3, chop(pines), gives wood >= 1, which is a goal"
    );
    assert!(plan.picture().dot().contains("energy >= distance(CAMP, pines)"));
}

spa::domain! {
    mod climb {
        pred on_top;
        pred has_food;
        num energy in 0..=5;
        action ascend { pre: energy >= 3; add: on_top; }
        action eat { pre: has_food; del: has_food; set: energy += 0.5; }
    }
}

#[test]
fn a_lack_is_followed_to_what_would_make_it_up() {
    let mut world = spa::problem!(domain: climb; init: energy = 2; goal: on_top);
    let why = |world: &spa::Problem<_>| Planner::new().why_no_plan(world).unwrap().unwrap();
    assert_eq!(
        why(&world).to_string(),
        "the goal on_top() is out of reach\n  \
         ascend() would give it, but needs energy >= 3, and has 2\n  \
         eat() would give it, but needs has_food()\n  \
         no action gives has_food()"
    );
    world.set(climb::has_food()).unwrap();
    assert!(matches!(why(&world).cause(), Cause::TooLittle { action: climb::Action::Eat, .. }));
    assert_eq!(why(&world).missing(), Some(&climb::energy().at_least(3).into()));
}
