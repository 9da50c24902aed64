use spa::{Error, Limit, Planner, Ring, Strategy};

use crate::{OUTING, camp, evening, steps};

#[test]
fn a_shortfall_is_mended_by_a_producer_in_the_right_place() {
    let old = spa::plan(&evening(8.0)).unwrap();
    assert_eq!((steps(&old), old.cost()), (OUTING.into(), 15.0));
    for left in [2.0, 5.0] {
        let new = spa::adapt(&old, &evening(left)).unwrap();
        assert_eq!(steps(&new), format!("rest() {OUTING}"));
        assert_eq!(new.statistics().ring(), Some(Ring::PlanSpace));
    }
}

#[test]
fn a_surplus_lets_steps_go() {
    let (old, mut world) = (spa::plan(&evening(2.0)).unwrap(), evening(8.0));
    assert_eq!(steps(&spa::adapt(&old, &world).unwrap()), OUTING);
    world.set_number(camp::wood(), 2).unwrap();
    assert_eq!(steps(&spa::adapt(&old, &world).unwrap()), OUTING.replacen("chop(pines) ", "", 1));
    world.set_number(camp::wood(), 4).unwrap();
    assert_eq!(steps(&spa::adapt(&old, &world).unwrap()), "light()");
}

#[test]
fn steps_that_have_run_are_not_run_again() {
    let (old, mut world) = (spa::plan(&evening(8.0)).unwrap(), evening(5.0));
    world.clear(camp::at(camp::CAMP)).unwrap();
    world.set(camp::at(camp::Place::new("pines"))).unwrap();
    world.set_number(camp::wood(), 2).unwrap();
    let rest = spa::adapt(&old, &world).unwrap();
    assert_eq!(steps(&rest), "chop(pines) walk(pines, CAMP) light()");
    assert_eq!(rest.statistics().ring(), Some(Ring::Fit));
}

#[test]
fn a_cost_table_that_a_condition_reads_can_break_a_plan() {
    let (old, mut world) = (spa::plan(&evening(6.0)).unwrap(), evening(6.0));
    world.set_cost(camp::distance(camp::CAMP, camp::Place::new("pines")), 5).unwrap();
    assert_eq!(steps(&spa::adapt(&old, &world).unwrap()), format!("rest() {OUTING}"));
    world.set_cost(camp::distance(camp::CAMP, camp::Place::new("pines")), 6).unwrap();
    assert_eq!(spa::adapt(&old, &world).unwrap_err(), Error::Unsolvable);
}

#[test]
fn the_lifted_strategies_refuse_numbers_and_name_one_that_takes_them() {
    for strategy in [Strategy::Systematic, Strategy::DepthFirst] {
        let error = Planner::new().strategy(strategy).plan(&evening(8.0)).unwrap_err();
        assert!(matches!(error, Error::Unsupported { feature: "numbers", .. }));
        assert!(error.to_string().ends_with("`auto` can"));
    }
}

spa::domain! {
    mod crafting {
        num logs in 0..;
        num planks in 0..;
        num sticks in 0..;
        num ladders;

        action fell { set: logs += 1; }
        action saw { set: logs -= 1, planks += 4; }
        action split { set: planks -= 2, sticks += 4; }
        action join { set: sticks -= 7, ladders += 3; }
    }
}

#[test]
fn sixteen_times_the_goal_takes_under_five_times_the_work() {
    let [few, many] = [4, 64].map(|count| {
        spa::plan(&spa::problem!(domain: crafting; goal: ladders >= {count}).unwrap()).unwrap()
    });
    assert_eq!((few.len(), many.len()), (2 + 4 + 2 + 2, 22 + 39 + 20 + 20));
    let [few, many] = [few, many].map(|plan| plan.statistics().work());
    assert!(many < 5 * few, "{many} against {few}");
}

spa::domain! {
    mod hazards {
        pred done;
        num x;
        num y;

        action square { set: x *= x; }
        action invert { set: y = 1 / y; }
        action count { set: x += 1; cost: x; }
        action finish { pre: y > 0; add: done; }
    }
}

#[test]
fn no_plan_divides_by_zero_overflows_or_has_a_negative_cost() {
    use hazards::Action::{Count, Invert, Square};
    let refusal = |x: f64, step| {
        let world = spa::problem!(domain: hazards; init: x = {x}).unwrap();
        world.validate([step]).unwrap_err().to_string()
    };
    assert_eq!(
        refusal(0.0, Invert),
        "step 1, invert(), needs y to stay finite, and would make it undefined"
    );
    assert_eq!(
        refusal(1e200, Square),
        "step 1, square(), needs x to stay finite, and would make it undefined"
    );
    assert_eq!(refusal(-1.0, Count), "step 1, count(), needs a cost from 0 to 1e15, and has -1");
    assert_eq!(
        spa::plan(&spa::problem!(domain: hazards; goal: done)).unwrap_err(),
        Error::Unsolvable
    );
}

#[test]
fn a_search_among_endless_values_ends_at_a_limit() {
    let never = spa::problem!(domain: hazards; goal: x == 0.5);
    let error = Planner::new().work_limit(3_000_000).plan(&never).unwrap_err();
    assert_eq!(error, Error::LimitReached(Limit::Work));
    let far = spa::problem!(domain: crafting; goal: logs >= 1e14);
    let error = Planner::new().memory_limit(1 << 20).plan(&far).unwrap_err();
    assert_eq!(error, Error::LimitReached(Limit::Memory));
}

spa::domain! {
    mod trek {
        type Cell;
        pred at(cell: Cell);
        pred next(from: Cell, to: Cell);
        pred well(cell: Cell);
        num water in 0..=12;

        action step(from: Cell, to: Cell) {
            pre: at(from), next(from, to); add: at(to); del: at(from); set: water -= 1;
        }
        action drink(cell: Cell) { pre: at(cell), well(cell); set: water = 12; }
    }
}

#[test]
fn a_short_trek_on_a_large_map_reads_only_its_surroundings() {
    let work = [60, 180].map(|side: i32| {
        let (mut world, cell) = (spa::Problem::new(), |x, y| trek::Cell::new((x, y)));
        let cells = || (0..side).flat_map(|x| (0..side).map(move |y| (x, y)));
        cells().for_each(|(x, y)| world.add_object(cell(x, y)).unwrap());
        for (x, y) in cells() {
            for to in [cell(x + 1, y), cell(x, y + 1)]
                .into_iter()
                .filter(|it| world.contains(it))
                .collect::<Vec<_>>()
            {
                world.set(trek::next(cell(x, y), &to)).unwrap();
                world.set(trek::next(&to, cell(x, y))).unwrap();
            }
        }
        world.set(trek::at(cell(0, 0))).unwrap();
        world.set(trek::well(cell(5, 1))).unwrap();
        world.set_number(trek::water(), 8).unwrap();
        world.add_goal(trek::at(cell(14, 0))).unwrap();
        let plan = spa::plan(&world).unwrap();
        assert_eq!(plan.len(), 6 + 1 + 10, "{plan}");
        plan.statistics().work()
    });
    assert!(work[1] < 2 * work[0], "{work:?}");
}
