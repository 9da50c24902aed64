//! The objective, `closest` and anytime search, against brute force.

use super::*;
use crate::Stability;
use crate::testing::lightest_plan;

fn distance(old: &[Call], new: &[Call]) -> usize {
    let mut left = old.to_vec();
    let kept =
        new.iter().filter_map(|call| Some(left.remove(left.iter().position(|it| it == call)?)));
    old.len() + new.len() - 2 * kept.count()
}

/// One or two walkers on a random map, with a door, a trap that catches any walker, and errands.
fn random_map(random: &mut Rng) -> Instance {
    let actions = [
        "walk(x,y): at(x) road(x,y) -> at(y) !at(x) @2",
        "slide(x,y): at(x) slope(x,y) -> at(y) !at(x) @1",
        "pass(x,y): at(x) door(x,y) key -> at(y) !at(x) @1",
        "take(x): at(x) hook(x) -> key !hook(x) @3",
        "eat(x): at(x) food(x) -> fed !food(x) @1",
        "spring(x): trap(x) key -> sprung !at(x) @1",
        "hatch(x): egg(x) fed -> at(x) !egg(x) @1",
    ];
    let mut facts = |name: &str, arity: usize, count: std::ops::Range<usize>| {
        let fact = |random: &mut Rng| {
            let args: Vec<_> = (0..arity).map(|_| format!("p{}", random.u8(..9))).collect();
            format!("{name}({}) ", args.join(","))
        };
        (0..random.usize(count)).map(|_| fact(random)).collect::<String>()
    };
    let ring = (0..9).map(|at| format!("road(p{at},p{}) ", (at + 1) % 9)).collect::<String>();
    let ways = facts("road", 2, 2..8) + &facts("slope", 2, 0..4) + &facts("door", 2, 0..2);
    let things = facts("hook", 1, 1..2) + &facts("food", 1, 1..3) + &facts("trap", 1, 0..2);
    let walkers = facts("at", 1, 1..3) + &facts("egg", 1, 0..2);
    let goals = facts("at", 1, 1..3) + ["fed", "fed key", "sprung"][random.usize(..3)];
    problem(&actions, "p0 p1 p2 p3 p4 p5 p6 p7 p8", &(ring + &ways + &things + &walkers), &goals)
}

/// Small problems of any kind, and maps whose old plans come from other maps.
fn cases(seed: u64, count: usize) -> impl Iterator<Item = (Instance, Vec<Call>)> {
    let mut random = Rng::with_seed(seed);
    (0..count).map(move |nth| match nth % 4 {
        0 => {
            let mut old = cheapest_plan(&random_map(&mut random)).unwrap_or_default();
            old.truncate(7);
            (random_map(&mut random), old)
        }
        _ => repair_case(&mut random),
    })
}

fn improved(mut search: Search<Dynamic>, slice: u64) -> Outcome {
    loop {
        if let Poll::Ready(outcome) = search.improve(Budget::work(slice)) {
            return outcome;
        }
    }
}

#[test]
fn closest_gives_the_least_distance() {
    let planner = Planner::new().strategy(Strategy::Closest);
    for (problem, old) in cases(1, 300) {
        let least = lightest_plan(&problem, &old, |_, is_old| f64::from(!is_old), 1.0);
        let found = summary(adapt(&planner, &problem, &old)).ok().map(|(steps, _)| steps);
        assert!(found.iter().all(|steps| simulate(&problem, steps).is_some()));
        assert_eq!(found.map(|it| distance(&old, &it)), least.map(|it| distance(&old, &it)));
    }
}

#[test]
fn contracted_maps_lose_no_cheapest_plan() {
    let (mut random, planner) = (Rng::with_seed(2), Planner::new().strategy(Strategy::Cheapest));
    for _ in 0..300 {
        let problem = random_map(&mut random);
        let least = cheapest_plan(&problem).and_then(|steps| simulate(&problem, &steps));
        // An old plan keeps the problem from the search for tiny tasks.
        let found = adapt(&planner, &problem, &calls(&problem, "eat(p0)"));
        assert_eq!(found.ok().map(|plan| plan.cost()), least);
    }
}

#[test]
fn a_repair_mostly_has_the_least_price_and_always_has_it_once_improved() {
    let (mut compared, mut best_at_once) = (0, 0);
    for (nth, (problem, old)) in cases(3, 600).enumerate() {
        let stability = [0.0, 0.2, 0.5][nth % 3];
        let cost = |call: &Call| problem.cost(call.action, &call.args);
        let has_cost = |call: &&Call| {
            let entries = &problem.schema().action(call.action).cost_entries;
            entries.iter().all(|entry| problem.holds(&entry.bind(&call.args)))
        };
        let costs: Vec<f64> = old.iter().filter(has_cost).map(cost).collect();
        let mean = costs.iter().sum::<f64>() / costs.len() as f64;
        let change =
            if old.is_empty() { 0.0 } else { stability * if mean > 0.0 { mean } else { 1.0 } };
        // A step that costs less than a change would be worth keeping idle, which no repair does.
        if costs.iter().any(|&cost| cost < 1.01 * change) {
            continue;
        }
        let price = |steps: &[Call]| {
            simulate(&problem, steps).unwrap() + change * distance(&old, steps) as f64
        };
        let weight = |call: &Call, is_old| cost(call) + if is_old { 0.0 } else { change };
        let Some(least) = lightest_plan(&problem, &old, weight, change) else { continue };
        let is_best = |plan: &Plan<Dynamic>| price(raw::calls(plan)) < price(&least) + 1e-9;
        let planner = Planner::new().stability(Stability::new(stability).unwrap());
        let last = improved(start(&planner, &problem, &old), u64::MAX).unwrap();
        assert!(is_best(&last), "case {nth}");
        assert!(last.is_proved_cheapest() || change > 0.0);
        compared += 1;
        best_at_once += usize::from(is_best(&adapt(&planner, &problem, &old).unwrap()));
    }
    assert!(compared > 250 && 100 * best_at_once >= 95 * compared, "{best_at_once} of {compared}");
}

#[test]
fn a_claim_to_be_cheapest_is_true_under_every_stability() {
    for (problem, old) in cases(4, 200) {
        let least = cheapest_plan(&problem).and_then(|steps| simulate(&problem, &steps));
        for stability in [Stability::new(0.0).unwrap(), Stability::default(), Stability::MAX] {
            let plan = adapt(&Planner::new().stability(stability), &problem, &old).ok();
            assert!(plan.is_none_or(|it| !it.is_proved_cheapest() || Some(it.cost()) == least));
        }
    }
}

/// A tour of places on a line, whose first plan is not the best and whose proof is out of reach.
fn long_tour() -> Instance {
    let places: Vec<String> = (0..40).map(|at| format!("p{at}")).collect();
    let road = |a: usize, b: usize| format!("road(p{a},p{b}) road(p{b},p{a}) ");
    let mut random = Rng::with_seed(5);
    let roads: String =
        (1..40).map(|at| road(at, random.usize(..at)) + &road(at, at - 1)).collect();
    let goals: String = places.iter().map(|place| format!("seen({place}) ")).collect();
    let actions = ["go(x,y): at(x) road(x,y) -> at(y) !at(x)", "look(x): at(x) -> seen(x)"];
    problem(&actions, &places.join(" "), &(roads + "at(p20)"), &goals)
}

#[test]
fn improving_gives_ever_better_plans_however_it_is_sliced_and_a_limit_loses_none() {
    let (problem, planner) = (long_tour(), Planner::new().work_limit(8_000_000));
    let (mut search, mut costs) = (start(&planner, &problem, &[]), Vec::new());
    assert!(search.best().is_none());
    while search.improve(Budget::work(30_000)).is_pending() {
        costs.extend(search.best().map(|plan| simulate(&problem, raw::calls(&plan)).unwrap()));
    }
    assert!(costs.is_sorted_by(|a, b| a >= b) && costs.last() < costs.first(), "{costs:?}");
    let unbroken = improved(start(&planner, &problem, &[]), u64::MAX);
    assert_eq!(summary(search.best().ok_or(Error::Cancelled)), summary(unbroken));
    assert_eq!(summary(in_slices(search, || 1)), summary(adapt(&planner, &problem, &[])));
}

#[test]
fn improvement_never_takes_a_repair_past_its_work_limit() {
    let problem = long_tour();
    let old = raw::calls(&adapt(&Planner::new(), &problem, &[]).unwrap())[3..].to_vec();
    let work = |planner: Planner| adapt(&planner, &problem, &old).map(|it| it.statistics().work());
    let ample = work(Planner::new()).unwrap();
    let solved: Vec<bool> =
        (1..=20).map(|nth| work(Planner::new().work_limit(ample * nth / 20)).is_ok()).collect();
    assert!(solved.is_sorted() && solved[15], "{solved:?}");
}

#[test]
fn a_stability_is_finite_and_not_negative() {
    for weight in [-0.1, f64::NAN, f64::INFINITY] {
        assert!(Stability::new(weight).unwrap_err().to_string().contains(&weight.to_string()));
    }
    for stability in [Stability::MAX, Stability::default(), Stability::new(1e300).unwrap()] {
        assert_eq!(stability.to_string().parse(), Ok(stability));
    }
}
