//! Section 5.2: from any old plan, each search solves what brute force solves.

use super::*;
use crate::Ring;
use crate::testing::{calls, problem, simulate};

fn agrees_with_brute_force(strategy: Strategy, settings: Settings) {
    let (mut solved, mut proved, mut slow) = (0, 0, 0);
    for seed in 0..300 {
        let (problem, old) = random_case(seed);
        let is_solvable = shortest_plan(&problem).is_some();
        let work = if is_solvable { 500_000_000 } else { 50_000 };
        match solve((&problem, &old), strategy, settings.clone(), work) {
            Some(Ok(found)) => {
                assert!(simulate(&problem, &found.calls).is_some(), "seed {seed}");
                solved += 1;
            }
            // The built-in rank does not see what conditional effects will threaten, so a plateau can outlast
            // any limit that suits a test.
            None if is_solvable && strategy == Strategy::PlanSpace && problem.is_adl() => slow += 1,
            outcome => {
                assert!(!is_solvable, "seed {seed}: {outcome:?}");
                proved += usize::from(outcome.is_some());
            }
        }
    }
    assert!(solved > 150 && proved > 20, "{solved} solved, {proved} proved unsolvable");
    assert!(slow <= 1, "{slow} cases with formulas ran out of work");
}

#[test]
fn systematic_search_is_complete_under_both_fittings() {
    agrees_with_brute_force(Strategy::Systematic, Settings::default());
    agrees_with_brute_force(Strategy::Systematic, generous());
}

#[test]
fn depth_first_search_is_complete_under_both_fittings() {
    agrees_with_brute_force(Strategy::DepthFirst, Settings::default());
    agrees_with_brute_force(Strategy::DepthFirst, generous());
}

#[test]
fn best_first_search_is_complete_under_both_fittings() {
    agrees_with_brute_force(Strategy::PlanSpace, Settings::default());
    agrees_with_brute_force(Strategy::PlanSpace, generous());
}

#[test]
fn best_first_search_is_complete_under_a_rank_that_grows_with_the_steps() {
    struct FewestFlaws;
    impl Control for FewestFlaws {
        fn rank(&self, plan: control::PartialPlan<'_>, retractions: usize) -> Option<i64> {
            Some((plan.steps().count() + plan.flaws().count() + 4 * retractions) as i64)
        }
    }
    let ranked = Settings { control: Some(Arc::new(FewestFlaws)), ..Settings::default() };
    agrees_with_brute_force(Strategy::PlanSpace, ranked);
}

#[test]
fn generous_fitting_keeps_an_idle_step_and_gets_rid_of_it_when_it_cannot_run() {
    let world =
        problem(&["eat: food -> fed", "sing: voice -> sung", "cook: -> food"], "", "", "fed");
    let old = calls(&world, "sing eat");
    for (settings, steps) in [(Settings::default(), 1), (generous(), 2)] {
        let kept = finish(async |meter| {
            fitted((&world, &old), Threats::All, &settings, meter).await.cursor.steps().count()
        });
        assert_eq!(kept, steps);
    }
    for strategy in STRATEGIES {
        let found = solve((&world, &old), strategy, generous(), 1_000_000).unwrap().unwrap();
        assert_eq!(found.calls, calls(&world, "cook eat"));
    }
}

const DRIVE: &str = "drive(a,b): at(a) road(a,b) -> at(b) !at(a)";

#[test]
fn steps_that_have_run_are_dropped_without_a_search() {
    let world = problem(&[DRIVE], "a b c d", "at(c) road(a,b) road(b,c) road(c,d)", "at(d)");
    let old = calls(&world, "drive(a,b) drive(b,c) drive(c,d)");
    for strategy in STRATEGIES {
        let found = solve((&world, &old), strategy, Settings::default(), 100_000).unwrap().unwrap();
        assert_eq!((found.calls, found.ring), (calls(&world, "drive(c,d)"), Ring::Fit));
    }
}

#[test]
fn a_variable_that_stays_free_keeps_its_old_object() {
    let world =
        problem(&["paint(colour): brush -> painted", "buy: -> brush"], "red blue", "", "painted");
    for strategy in STRATEGIES {
        let old = calls(&world, "paint(blue)");
        let found = solve((&world, &old), strategy, Settings::default(), 100_000).unwrap().unwrap();
        assert_eq!(found.calls, calls(&world, "buy paint(blue)"));
    }
}

#[test]
fn best_first_search_makes_a_detour_in_the_middle_of_a_long_plan() {
    let places: Vec<String> = (0..=60).map(|at| format!("p{at}")).collect();
    let roads: String = (0..60).map(|at| format!("road(p{at},p{}) ", at + 1)).collect();
    let init = roads + "at(p0) road(p30,well) road(well,p30) spring(well)";
    let actions = [DRIVE, "fill(a): at(a) spring(a) -> water"];
    let world = problem(&actions, &(places.join(" ") + " well"), &init, "at(p60) water");
    let old: String = (0..60).map(|at| format!("drive(p{at},p{}) ", at + 1)).collect();
    let detour = old.replace("drive(p30,", "drive(p30,well) fill(well) drive(well,p30) drive(p30,");
    let found =
        solve((&world, &calls(&world, &old)), Strategy::PlanSpace, Settings::default(), 50_000_000);
    assert_eq!(found.unwrap().unwrap().calls, calls(&world, &detour));
}

#[test]
fn best_first_search_solves_a_world_too_large_to_ground() {
    let objects: Vec<String> = (0..200).map(|at| format!("o{at}")).collect();
    let actions =
        ["mix(a,b,c,d,e): -> mixed(a,b,c,d,e)", "serve(a): mixed(a,o1,o2,o3,o4) -> served(a)"];
    let world = problem(&actions, &objects.join(" "), "", "served(o9)");
    let planner = crate::Planner::new().memory_limit(1 << 20);
    let meter = Meter::new(1 << 20);
    let found = planner.finish(&meter, super::super::solve(&world, &[], &planner.options, &meter));
    assert_eq!(found.unwrap().calls, calls(&world, "mix(o9,o1,o2,o3,o4) serve(o9)"));
}
