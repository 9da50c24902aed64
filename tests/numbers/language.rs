use spa::{Problem, ProblemError};

use crate::{camp, evening, steps};

const FULL: u32 = 6;

mod tuning {
    pub const SIP: f32 = 0.5;
}

spa::domain! {
    mod shop {
        type Till;
        num cash(till: Till) in -{FULL as f64 / 3.0}..=FULL;
        num left;
        num right;

        action pay(from: Till, to: Till) { set: cash(from) -= tuning::SIP, cash(to) += tuning::SIP; cost: FULL; }
        action swap { pre: abs(left - right) > 0; set: left = right, right = left; }
    }
}

#[test]
fn rust_constants_stand_in_ranges_amounts_and_costs() {
    let world = spa::problem!(domain: shop; objects: a, b: Till; goal: cash(b) - cash(a) == 4);
    let plan = spa::plan(&world).unwrap();
    assert_eq!((plan.len(), plan.cost()), (4, 24.0));
    let beyond = spa::problem!(domain: shop; objects: a, b: Till; goal: cash(b) > 2);
    assert_eq!(spa::plan(&beyond).unwrap_err(), spa::Error::Unsolvable);
}

#[test]
fn a_constant_is_found_inside_a_function() {
    const STEP: i32 = 3;
    spa::domain!(mod local { num x; action up { set: x += STEP; } });
    assert_eq!(spa::plan(&spa::problem!(domain: local; goal: x >= 7)).unwrap().len(), 3);
}

#[test]
fn every_value_is_read_before_any_is_written() {
    let world =
        spa::problem!(domain: shop; init: left = -1.5, right = 2; goal: left == 2, right == -1.5);
    assert_eq!(steps(&spa::plan(&world).unwrap()), "swap()");
}

#[test]
fn a_value_outside_the_range_is_refused_and_changes_nothing() {
    let mut world = evening(8.0);
    world.set_number(camp::wood(), 4).unwrap();
    for value in [-0.5, 10.5, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            world.set_number(camp::wood(), value),
            Err(ProblemError::OutOfRange { .. })
        ));
    }
    assert_eq!(world.number(camp::wood()), Some(4.0));
    let error = spa::problem!(domain: camp; init: wood = {11}).unwrap_err();
    assert_eq!(error.to_string(), "a value for `wood` must be between 0 and 10, but is 11");
    assert!(matches!(
        world.add_goal(camp::wood().at_least(f64::NAN)),
        Err(ProblemError::OutOfRange { .. })
    ));
    assert_eq!(world.set(camp::wood().at_least(1)), Err(ProblemError::Inferred));
}

#[test]
fn a_goal_that_a_program_builds_is_the_one_that_the_macro_writes() {
    let (till, limit) = (shop::Till::new("a"), 2);
    let written = spa::problem! {
        domain: shop;
        objects: a: Till;
        init: {(shop::left(), 1)}, ..[(shop::cash(&till), 0.5)];
        goal: 2 * (left - cash({till})) < min(right, {limit});
    };
    let mut written = written.unwrap();
    let goal = (2.0 * (shop::left() - shop::cash(&till))).below(shop::right().min(limit));
    assert_eq!(goal.to_string(), "2 * (left - cash(a)) < min(right, 2)");
    assert!(written.goals().eq([goal.clone().into()]) && !written.holds(&goal));
    assert!(goal.is_compound() && goal.name() == "<" && goal.arguments().len() == 1);
    assert_eq!((!&goal).to_string(), "2 * (left - cash(a)) >= min(right, 2)");
    assert!(matches!(written.remove_object(&till), Err(ProblemError::ObjectInGoal { .. })));
    written.remove_goal(goal).unwrap();
    written.remove_object(&till).unwrap();
    assert_eq!(Vec::from_iter(written.numbers()), [(shop::left(), 1.0)]);
    assert_eq!(
        (written.number(shop::cash(&till)), Problem::new().number(shop::left())),
        (None, Some(0.0))
    );
}

#[test]
fn the_new_words_are_still_free_as_names() {
    use names::*;
    use spa::*;
    spa::domain! {
        mod names {
            type Number;
            pred set(n: Number);
            pred num;
            cost min(a: Number, b: Number);
            action abs(a: Number, b: Number) { pre: set(a), num, a != b; add: set(b); cost: 1 + min(a, b); }
        }
    }
    let world = problem!(domain: names; objects: a, b: Number; init: set(a), num; cost: min(a, b) = 4; goal: set(b));
    assert!(world.holds(&set(Number::new("a"))));
    assert_eq!(plan(&world).unwrap().cost(), 5.0);
}

#[test]
fn a_cost_that_only_reads_tables_needs_no_numeric_search() {
    spa::domain! {
        mod toll {
            type Road;
            pred across;
            cost length(road: Road);
            action drive(road: Road) { add: across; cost: max(3 * length(road) / 2, 4); }
        }
    }
    let world = spa::problem!(domain: toll; objects: a, b, c: Road; cost: length(a) = 8, length(b) = 2; goal: across);
    assert_eq!(spa::plan(&world).unwrap().cost(), 4.0);
    assert!(spa::Planner::new().strategy(spa::Strategy::Systematic).plan(&world).is_ok());
}
