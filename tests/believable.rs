//! Plans that a player believes: each test is a kind of silly route, on several maps.

use std::collections::VecDeque;

use spa::execute::Executor;
use spa::library::Library;
use spa::{Budget, Plan, Planner, Problem, Ring, Stability, Strategy};

spa::domain! {
    mod land {
        type Cell;
        pred at(cell: Cell);
        pred beside(a: Cell, b: Cell);
        pred seen(cell: Cell);
        pred food(cell: Cell);
        pred fed;
        cost far(a: Cell, b: Cell);

        action step(a: Cell, b: Cell) { pre: at(a), beside(a, b); add: at(b); del: at(a); }
        action walk(a: Cell, b: Cell) { pre: at(a); add: at(b); del: at(a); cost: far(a, b); }
        action look(cell: Cell) { pre: at(cell); add: seen(cell); }
        action eat(cell: Cell) { pre: at(cell), food(cell); add: fed; del: food(cell); }
    }
}
use land::{Cell, at, beside, far, fed, food, seen};

type World = Problem<land::Domain>;
type Spot = (i32, i32);

fn cell(spot: Spot) -> Cell {
    Cell::new(spot)
}

fn neighbours(side: i32, (x, y): Spot) -> impl Iterator<Item = Spot> {
    let is_wall = |(x, y): Spot| x % 7 == 5 && y % 6 != 0;
    let spots = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)].into_iter();
    spots
        .filter(move |&(x, y)| (0..side).contains(&x) && (0..side).contains(&y) && !is_wall((x, y)))
}

/// A square of cells with rows of walls, and the agent at (0, 0).
fn grid(side: i32) -> World {
    let (mut world, spots) = (World::new(), (0..side * side).map(|at| (at / side, at % side)));
    spots.clone().for_each(|spot| world.add_object(cell(spot)).unwrap());
    for (a, b) in spots.flat_map(|a| neighbours(side, a).map(move |b| (a, b))) {
        world.set(beside(cell(a), cell(b))).unwrap();
    }
    world.set(at(cell((0, 0)))).unwrap();
    world
}

/// The fewest steps between two cells, by breadth-first search.
fn steps(side: i32, from: Spot, to: Spot) -> usize {
    let (mut queue, mut met) = (VecDeque::from([(from, 0)]), std::collections::HashSet::new());
    loop {
        let (spot, steps) = queue.pop_front().unwrap();
        if spot == to {
            return steps;
        }
        queue.extend(neighbours(side, spot).filter(|&it| met.insert(it)).map(|it| (it, steps + 1)));
    }
}

/// An open field with the agent at the first spot, and food at each other.
fn field(spots: &[Spot]) -> World {
    let mut world = World::new();
    (0..spots.len()).for_each(|nth| world.add_object(Cell::new(nth)).unwrap());
    for (a, &from) in spots.iter().enumerate() {
        for (b, &to) in spots.iter().enumerate().filter(|&(b, _)| a != b) {
            world.set_cost(far(Cell::new(a), Cell::new(b)), between(from, to)).unwrap();
        }
        world.set(if a == 0 { at(Cell::new(a)) } else { food(Cell::new(a)) }).unwrap();
    }
    world.add_goal(fed()).unwrap();
    world
}

fn between(a: Spot, b: Spot) -> f64 {
    f64::from(a.0 - b.0).hypot(f64::from(a.1 - b.1))
}

fn scatter(seed: u64, count: usize) -> Vec<Spot> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| (random.i32(0..1000), random.i32(0..1000))).collect()
}

/// The other spots, nearest first, each with the cost of eating there.
fn meals(spots: &[Spot]) -> Vec<(f64, usize)> {
    let mut meals: Vec<_> =
        (1..spots.len()).map(|at| (between(spots[0], spots[at]) + 1.0, at)).collect();
    meals.sort_by(|a, b| a.0.total_cmp(&b.0));
    meals
}

fn assert_costs(plan: &Plan<land::Domain>, least: f64) {
    assert!((plan.cost() - least).abs() < 1e-9, "{plan}\ncosts {}, not {least}", plan.cost());
}

#[test]
fn an_agent_that_is_put_down_near_its_goal_does_not_walk_back() {
    let mut before = grid(40);
    before.add_goal(at(cell((39, 0)))).unwrap();
    let old = spa::plan(&before).unwrap();
    for (spot, strategy) in
        [((39, 4), Strategy::Auto), ((36, 9), Strategy::PlanSpace), ((30, 30), Strategy::Auto)]
    {
        let mut after = before.clone();
        after.clear(at(cell((0, 0)))).unwrap();
        after.set(at(cell(spot))).unwrap();
        let new = Planner::new().strategy(strategy).adapt(&old, &after).unwrap();
        assert!(new.len() <= steps(40, spot, (39, 0)) + 2, "{strategy} from {spot:?}:\n{new}");
    }
}

#[test]
fn the_trip_for_a_withdrawn_goal_is_not_made() {
    for (errand, home) in [((29, 29), (3, 0)), ((15, 29), (29, 0)), ((0, 25), (25, 24))] {
        let mut world = grid(30);
        world.add_goal(seen(cell(errand))).unwrap();
        world.add_goal(at(cell(home))).unwrap();
        let old = spa::plan(&world).unwrap();
        assert_eq!(old.len(), steps(30, (0, 0), errand) + 1 + steps(30, errand, home));
        world.remove_goal(seen(cell(errand))).unwrap();
        // The default may take two steps more, to stay on a long stretch of the old path.
        for (planner, slack) in planners().iter().zip([0, 2]) {
            let least = steps(30, (0, 0), home);
            for new in [planner.adapt(&old, &world), planner.adapt_actions(old.actions(), &world)] {
                assert!((least..=least + slack).contains(&new.unwrap().len()));
            }
        }
        // Every step costs 1, so this is five times the default's objective.
        let price = |plan: Plan<land::Domain>| {
            let kept = plan.actions().filter(|step| old.actions().any(|it| it == *step)).count();
            5 * plan.len() + plan.len() + old.len() - 2 * kept
        };
        let [shortest, default, ..] = planners().map(|it| price(it.adapt(&old, &world).unwrap()));
        assert!(default <= shortest, "{default} against {shortest}");
    }
}

#[test]
fn a_fresh_plan_goes_to_the_nearest_of_many_bushes() {
    for seed in 0..4 {
        let spots = scatter(seed, 50);
        assert_costs(&spa::plan(&field(&spots)).unwrap(), meals(&spots)[0].0);
    }
}

#[test]
fn an_agent_does_not_walk_to_a_bush_that_a_rival_has_emptied() {
    for (seed, count) in [(0, 3), (1, 12), (2, 40), (3, 120)] {
        let (spots, planner) = (scatter(seed, count), Planner::new());
        let (mut agent, meals) = (Executor::new(field(&spots)), meals(&spots));
        agent.update(&planner, &mut { Budget::UNLIMITED });
        agent.observe(!food(Cell::new(meals[0].1))).unwrap();
        agent.update(&planner, &mut { Budget::UNLIMITED });
        assert_costs(&agent.plan().unwrap(), meals[1].0);
    }
}

/// A planner for no stability, for the default, for a high one and for the maximum.
fn planners() -> [Planner; 4] {
    let [none, high] = [0.0, 5.0].map(|weight| Stability::new(weight).unwrap());
    [none, Stability::default(), high, Stability::MAX].map(|it| Planner::new().stability(it))
}

fn library_of(worlds: &[World]) -> Library<land::Domain> {
    let mut library = Library::new();
    worlds.iter().for_each(|world| _ = library.store(&spa::plan(world).unwrap()).unwrap());
    assert_eq!(library.len(), worlds.len());
    library
}

#[test]
fn a_case_is_mapped_onto_the_nearest_bush_at_any_stability() {
    let library = library_of(&[field(&[(0, 0), (1, 0), (500, 0)])]);
    let old = library.cases().next().unwrap().to_plan();
    let fields = (1..).zip([3, 6, 6, 40, 40, 220]).map(|(seed, count)| scatter(seed, count));
    for spots in fields.chain([vec![(0, 0), (500, 0), (1, 0)]]) {
        let (world, least) = (field(&spots), meals(&spots)[0].0);
        for planner in planners() {
            let recalled = planner.plan_with(&library, &world).unwrap();
            assert_costs(&world.validate(recalled.mapping().unwrap().actions()).unwrap(), least);
            assert_costs(recalled.plan(), least);
            assert_costs(planner.adapt_renamed(&old, &world).unwrap().plan(), least);
        }
    }
}

#[test]
fn a_round_of_errands_is_mapped_in_the_cheapest_order() {
    let round = |seed| {
        let mut world = field(&scatter(seed, 7));
        (1..6_usize).for_each(|nth| world.add_goal(seen(Cell::new(nth))).unwrap());
        world.remove_goal(fed()).unwrap();
        world
    };
    let (library, cheapest) =
        (library_of(&[round(0)]), Planner::new().strategy(Strategy::Cheapest));
    for world in (1..6).map(round) {
        let least = cheapest.plan(&world).unwrap().cost();
        for planner in planners() {
            let recalled = planner.plan_with(&library, &world).unwrap();
            assert!(recalled.mapping().is_some());
            assert_costs(recalled.plan(), least);
        }
    }
}

/// Paths of these lengths lead from the agent, each to a bush. Every step costs 1.
fn paths(lengths: &[i32]) -> World {
    let mut world = World::new();
    world.add_object(cell((0, 0))).unwrap();
    for (path, &length) in (1..).zip(lengths) {
        let post = |nth| cell(if nth == 0 { (0, 0) } else { (path, nth) });
        for nth in 1..=length {
            world.add_object(post(nth)).unwrap();
            world.set(beside(post(nth - 1), post(nth))).unwrap();
        }
        world.set(food(post(length))).unwrap();
    }
    world.set(at(cell((0, 0)))).unwrap();
    world.add_goal(fed()).unwrap();
    world
}

#[test]
fn of_two_cases_that_fit_the_cheaper_is_taken_at_any_stability() {
    for (near, distant) in [(1, 2), (1, 3), (2, 5), (4, 9), (6, 20)] {
        for lengths in [[near, distant], [distant, near]] {
            let library = library_of(&lengths.map(|length| paths(&[length])));
            for planner in planners() {
                let recalled = planner.plan_with(&library, &paths(&lengths)).unwrap();
                assert_eq!(recalled.mapping().unwrap().actions().count(), near as usize + 1);
                assert_costs(recalled.plan(), f64::from(near + 1));
            }
        }
    }
}

#[test]
fn stability_decides_whether_a_case_is_left_for_a_nearer_bush() {
    for (near, distant) in [(1, 3), (2, 9), (4, 8), (5, 30)] {
        let (library, world) = (library_of(&[paths(&[distant])]), paths(&[near, distant]));
        // The longest case is mapped greedily, onto parts of both paths, so it has no route to keep.
        let count = if distant == 30 { 2 } else { 4 };
        for (planner, length) in planners().iter().zip([near, near, distant, distant]).take(count) {
            assert_costs(
                planner.plan_with(&library, &world).unwrap().plan(),
                f64::from(length + 1),
            );
            let sliced = planner.start_plan_with(&library, &world).run(Budget::UNLIMITED);
            assert_eq!(sliced.map(|it| it.unwrap().plan().len()), (length as usize + 1).into());
        }
    }
}

#[test]
fn a_plan_that_holds_whole_is_returned_at_once_even_if_a_better_one_has_appeared() {
    let mut world = field(&[(0, 0), (90, 0), (1, 0)]);
    world.clear(food(Cell::new(2_usize))).unwrap();
    let old = spa::plan(&world).unwrap();
    world.set(food(Cell::new(2_usize))).unwrap();
    let planner = Planner::new().stability(Stability::new(0.0).unwrap());
    for new in [planner.adapt(&old, &world), planner.adapt_actions(old.actions(), &world)] {
        let statistics = new.as_ref().unwrap().statistics();
        assert_eq!((statistics.ring(), statistics.visited()), (Some(Ring::Fit), 0));
        assert_costs(&new.unwrap(), 91.0);
    }
    let mut search = planner.start_adapt(&old, &world);
    assert!(search.improve(Budget::UNLIMITED).is_ready());
    assert_costs(&search.best().unwrap(), 2.0);
    assert!(search.best().unwrap().is_proved_cheapest());
}

/// A one-way road of `length` steps, with a way round the last stretch but one.
fn road(length: i32) -> World {
    let mut world = World::new();
    (-1..=length).for_each(|post| world.add_object(Cell::new(post)).unwrap());
    let ways = (0..length).map(|post| (post, post + 1)).chain([(length - 2, -1), (-1, length - 1)]);
    ways.for_each(|(a, b)| world.set(beside(Cell::new(a), Cell::new(b))).unwrap());
    world.set(at(Cell::new(0))).unwrap();
    world.add_goal(at(Cell::new(length))).unwrap();
    world
}

#[test]
fn a_repair_at_the_end_of_a_long_plan_takes_little_more_than_fitting_it() {
    let [(_, short), (fit, long)] = [100, 3000].map(|length| {
        let mut world = road(length);
        let old = spa::plan(&world).unwrap();
        let fit = spa::adapt(&old, &world).unwrap().statistics().work();
        world.clear(beside(Cell::new(length - 2), Cell::new(length - 1))).unwrap();
        let new = spa::adapt(&old, &world).unwrap();
        assert_eq!(new.statistics().ring(), Some(Ring::PlanSpace));
        (fit, new.statistics().work() - fit)
    });
    assert!(long <= 3 * short + fit, "{long} beyond a fit of {fit}, against {short}");
}

#[test]
fn a_need_is_met_hundreds_of_steps_before_it_arises() {
    let mut world = road(600);
    let old = spa::plan(&world).unwrap();
    world.set(food(Cell::new(0))).unwrap();
    world.add_goal(fed()).unwrap();
    let new = spa::adapt(&old, &world).unwrap();
    assert_eq!((new.len(), new.statistics().ring()), (601, Some(Ring::PlanSpace)));
}
