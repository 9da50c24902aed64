use spa::condition::{all, any};
use spa::{Error, Planner, ProblemError, Strategy};

use crate::ferry::{self, Bank, Beast};
use crate::{crossing, heist, steps};

#[test]
fn a_fierce_ox_is_muzzled_in_the_old_plan() {
    let mut world = crossing();
    let old = spa::plan(&world).unwrap();
    world.set(ferry::fierce(Beast::new("ox"))).unwrap();
    assert_eq!(steps(&spa::adapt(&old, &world).unwrap()), "board(ox, west) muzzle(ox) sail(east)");
}

#[test]
fn every_strategy_takes_a_step_that_only_keeps_an_effect_from_firing() {
    use Strategy::*;
    for strategy in [Auto, PlanSpace, Cheapest, Closest, Systematic, DepthFirst] {
        let (planner, mut unguarded) = (Planner::new().strategy(strategy), heist());
        unguarded.clear(crate::vault::armed()).unwrap();
        let old = planner.plan(&unguarded).unwrap();
        assert_eq!(
            steps(&planner.adapt(&old, &heist()).unwrap()),
            "disarm() enter()",
            "{strategy}"
        );
    }
}

#[test]
fn the_lifted_strategies_refuse_rules_by_name() {
    let error = Planner::new().strategy(Strategy::Systematic).plan(&crossing()).unwrap_err();
    assert!(matches!(error, Error::Unsupported { feature: "derived predicates", .. }));
}

#[test]
fn a_derived_fact_can_be_asked_about_and_not_set() {
    let (mut world, ox) = (crossing(), Beast::new("ox"));
    assert_eq!(world.set(ferry::calm()), Err(ProblemError::Inferred));
    world.set(ferry::fierce(&ox)).unwrap();
    assert!(world.holds(&ferry::calm()));
    world.set(ferry::aboard(&ox)).unwrap();
    assert!(!world.holds(&ferry::calm()));
}

#[test]
fn a_goal_that_a_program_builds_is_the_one_that_the_macro_gives() {
    let (mut world, east) = (crossing(), Bank::new("east"));
    let goal = all(|b: Beast| ferry::on(b, &east));
    assert!(world.goals().eq([goal.clone()]));
    world.remove_goal(goal).unwrap();
    let goal =
        any(|b: Beast| ferry::muzzled(&b) & !ferry::fierce(b)) | ferry::fierce(Beast::new("ox"));
    assert_eq!(goal.to_string(), "any(|x: Beast| muzzled(x) && !fierce(x)) || fierce(ox)");
    world.add_goal(goal).unwrap();
    assert_eq!(steps(&spa::plan(&world).unwrap()), "board(ox, west) muzzle(ox)");
}

spa::domain! {
    mod grid {
        type Node;
        pred source(node: Node);
        pred wire(from: Node, to: Node);
        pred lit(node: Node);
        pred live(node: Node) = source(node) || any(|other: Node| wire(other, node) && live(other));
        num load in 0..=2;

        action cut(from: Node, to: Node) { pre: wire(from, to); del: wire(from, to); }
        action switch {
            pre: !lit(_);
            for node: Node {
                if live(node) && !source(node) { add: lit(node); set: load += 1; }
                else if !(load > 0 || wire(node, _)) { del: source(node); }
            }
        }
    }
}

fn ring() -> spa::Problem<grid::Domain> {
    spa::problem! {
        domain: grid;
        objects: s, a, b, c: Node;
        init: source(s), wire(s, a), wire(a, b), wire(b, c), wire(c, b);
        goal: lit(a), any(|n: Node| n != a && n != s && !lit(n));
    }
}

#[test]
fn recursion_blocks_and_numbers_mix() {
    let planner = Planner::new().strategy(Strategy::Cheapest);
    let plan = planner.plan(&ring()).unwrap();
    assert!(["cut(a, b) switch()", "cut(b, c) switch()"].contains(&&*steps(&plan)), "{plan}");
    assert!(
        ring()
            .validate([grid::Action::Switch])
            .unwrap_err()
            .to_string()
            .contains("load to stay between 0 and 2")
    );
}

#[cfg(feature = "pddl")]
#[test]
fn export_keeps_rules_blocks_and_the_range_of_a_number_that_a_block_changes() {
    use spa::pddl::{Source, read_plan, read_problem, write};
    let mut world = ring();
    world.clear_goals();
    world.add_goal(grid::lit(grid::Node::new("a"))).unwrap();
    let (written, source) = (write(&world), |text: &str| Source::new("file", text).unwrap());
    let again = read_problem(&source(written.domain()), &source(written.problem())).unwrap();
    assert!(read_plan(&again, &source("(switch)")).is_err());
    assert!(read_plan(&again, &source("(cut b c) (switch)")).is_ok());
}

#[test]
fn a_quantifier_over_ten_thousand_objects_of_which_three_matter_costs_about_three() {
    let work = |herd: u32| {
        let mut world = spa::problem! {
            domain: ferry;
            objects: east, west: Bank, ..(0..herd).map(Beast::new);
            init: boat(west), ..(0..3_u32).map(|it| ferry::on(Beast::new(it), Bank::new("west")));
            goal: ..(0..3_u32).map(|it| ferry::on(Beast::new(it), Bank::new("east")));
        }
        .unwrap();
        world.set(ferry::fierce(Beast::new(1_u32))).unwrap();
        let plan = spa::plan(&world).unwrap();
        assert_eq!(plan.len(), 5);
        plan.statistics().work()
    };
    assert!(work(10_000) < 2 * work(3), "{} and {}", work(10_000), work(3));
}

spa::domain! {
    mod names {
        type Thing;
        pred any(thing: Thing);
        pred all;
        action r#for(thing: Thing) { pre: !any(thing), all; add: any(thing); }
    }
}

#[test]
fn the_new_syntax_takes_no_name_away() {
    let world =
        spa::problem!(domain: names; objects: _, b: Thing; init: all; goal: any(_), !any(b));
    assert_eq!(steps(&spa::plan(&world).unwrap()), "for(_)");
}
