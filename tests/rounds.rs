//! Rounds of more errands than A* can order, held against the shortest tour.

use std::collections::HashSet;

use fastrand::Rng;

const SIDE: i32 = 16;
const STOPS: usize = 12;

type Spot = (i32, i32);

/// A function that states a round, in a domain with `at`, `beside` and `seen`.
macro_rules! round {
    ($domain:ident) => {
        fn round(spots: &[super::Spot]) -> spa::Problem<$domain::Domain> {
            use $domain::{Cell, at, beside, seen};
            let mut world = spa::Problem::new();
            super::cells().for_each(|spot| world.add_object(Cell::new(spot)).unwrap());
            for (a, b) in super::cells().flat_map(|a| super::cells().map(move |b| (a, b))) {
                if super::between(a, b) == 1 {
                    world.set(beside(Cell::new(a), Cell::new(b))).unwrap();
                }
            }
            world.set(at(Cell::new(spots[0]))).unwrap();
            spots[1..].iter().for_each(|&spot| world.add_goal(seen(Cell::new(spot))).unwrap());
            world
        }
    };
}

fn cells() -> impl Iterator<Item = Spot> {
    (0..SIDE * SIDE).map(|at| (at / SIDE, at % SIDE))
}

fn between(a: Spot, b: Spot) -> i32 {
    (a.0 - b.0).abs() + (a.1 - b.1).abs()
}

fn scatter(seed: u64, count: usize) -> Vec<Spot> {
    let mut all = Vec::from_iter(cells());
    Rng::with_seed(seed).shuffle(&mut all);
    all[..count].to_vec()
}

/// The moves from the first spot past all the others, by Held and Karp's method. The second spot has the
/// key to the third, if that is locked.
fn shortest_tour(spots: &[Spot], is_locked: bool) -> i32 {
    let mut best = vec![vec![i32::MAX / 2; spots.len()]; 1 << spots.len()];
    best[1][0] = 0;
    for set in 1..best.len() {
        for (from, to) in (0..spots.len()).flat_map(|a| (0..spots.len()).map(move |b| (a, b))) {
            if is_locked && to == 2 && set & 0b10 == 0 {
                continue;
            }
            let moves = best[set][from] + between(spots[from], spots[to]);
            best[set | 1 << to][to] = best[set | 1 << to][to].min(moves);
        }
    }
    *best.last().unwrap().iter().min().unwrap()
}

/// `moves` plans a round, and counts its moves.
fn assert_near_shortest(most: f64, is_locked: bool, moves: impl Fn(&[Spot]) -> usize) {
    let ratios = Vec::from_iter((0..5).map(|seed| {
        let spots = scatter(seed, 1 + STOPS);
        moves(&spots) as f64 / f64::from(shortest_tour(&spots, is_locked))
    }));
    assert!(ratios.iter().all(|it| (1.0..=most).contains(it)), "{ratios:?}");
}

mod plain {
    use super::*;

    spa::domain! {
        mod town {
            type Cell;
            pred at(cell: Cell);
            pred beside(a: Cell, b: Cell);
            pred seen(cell: Cell);
            pred gate(cell: Cell);
            pred key(cell: Cell);
            pred has_key;

            action step(a: Cell, b: Cell) {
                pre: at(a), beside(a, b), !gate(b) || has_key;
                add: at(b);
                del: at(a);
            }
            action look(cell: Cell) { pre: at(cell); add: seen(cell); }
            action take(cell: Cell) { pre: at(cell), key(cell); add: has_key; }
        }
    }
    round!(town);

    fn moves(plan: &spa::Plan<town::Domain>) -> usize {
        plan.actions().filter(|it| matches!(it, town::Action::Step { .. })).count()
    }

    #[test]
    fn a_round_is_nearly_the_shortest() {
        assert_near_shortest(1.2, false, |spots| moves(&spa::plan(&round(spots)).unwrap()));
    }

    #[test]
    fn so_is_one_that_needs_a_key_on_the_way() {
        assert_near_shortest(1.3, true, |spots| {
            let mut world = round(spots);
            world.set(town::key(town::Cell::new(spots[1]))).unwrap();
            world.set(town::gate(town::Cell::new(spots[2]))).unwrap();
            moves(&spa::plan(&world).unwrap())
        });
    }

    #[test]
    fn new_errands_join_a_round_where_they_lie() {
        assert_near_shortest(1.3, false, |spots| {
            let old = spa::plan(&round(&spots[..STOPS - 3])).unwrap();
            let planner = spa::Planner::new().stability("0".parse().unwrap());
            moves(&planner.adapt(&old, &round(spots)).unwrap())
        });
    }
}

mod tiring {
    use super::*;

    spa::domain! {
        mod town {
            type Cell;
            pred at(cell: Cell);
            pred beside(a: Cell, b: Cell);
            pred seen(cell: Cell);
            pred inn(cell: Cell);
            num energy;

            action step(a: Cell, b: Cell) {
                pre: at(a), beside(a, b), energy >= 1;
                add: at(b);
                del: at(a);
                set: energy -= 1;
            }
            action look(cell: Cell) { pre: at(cell); add: seen(cell); }
            action rest(cell: Cell) { pre: at(cell), inn(cell); set: energy = 30; }
        }
    }
    round!(town);

    #[test]
    fn rests_are_taken_on_the_way() {
        assert_near_shortest(1.3, false, |spots| {
            let mut world = round(spots);
            world.set_number(town::energy(), 30).unwrap();
            for inn in [(4, 4), (4, 11), (11, 4), (11, 11)] {
                world.set(town::inn(town::Cell::new(inn))).unwrap();
            }
            let plan = spa::plan(&world).unwrap();
            plan.actions().filter(|it| matches!(it, town::Action::Step { .. })).count()
        });
    }
}

mod timed {
    use super::*;

    spa::domain! {
        mod town {
            type Cell;
            pred at(cell: Cell);
            pred beside(a: Cell, b: Cell);
            pred seen(cell: Cell);

            action step(a: Cell, b: Cell) { pre: at(a), beside(a, b); add: at(b); del: at(a); duration: 1; }
            action look(cell: Cell) { during: at(cell); add: seen(cell); duration: 2; }
        }
    }
    round!(town);

    #[test]
    fn a_lone_robot_finishes_nearly_as_soon_as_it_can() {
        let driving = |spots: &[Spot]| spa::plan(&round(spots)).unwrap().makespan() as usize;
        assert_near_shortest(1.2, false, |spots| driving(spots) - 2 * STOPS);
    }
}

mod courier {
    use super::*;

    spa::domain! {
        mod town {
            type Cell;
            type Parcel;
            type Hand;
            pred at(cell: Cell);
            pred beside(a: Cell, b: Cell);
            pred seen(cell: Cell);
            pred lies(parcel: Parcel, cell: Cell);
            pred holds(hand: Hand, parcel: Parcel);
            pred full(hand: Hand);

            action step(a: Cell, b: Cell) { pre: at(a), beside(a, b); add: at(b); del: at(a); }
            action look(cell: Cell) { pre: at(cell); add: seen(cell); }
            action lift(hand: Hand, parcel: Parcel, cell: Cell) {
                pre: at(cell), lies(parcel, cell), !full(hand);
                add: holds(hand, parcel), full(hand);
                del: lies(parcel, cell);
            }
            action put(hand: Hand, parcel: Parcel, cell: Cell) {
                pre: at(cell), holds(hand, parcel);
                add: lies(parcel, cell);
                del: holds(hand, parcel), full(hand);
            }
        }
    }
    round!(town);

    fn lies(parcel: usize, spot: Spot) -> spa::Fact<town::Domain> {
        town::lies(town::Parcel::new(parcel), town::Cell::new(spot))
    }

    /// After the start, the spots are where each parcel is and where it should be.
    fn deliveries(spots: &[Spot]) -> spa::Problem<town::Domain> {
        let mut world = round(&spots[..1]);
        (0..2).for_each(|hand| world.add_object(town::Hand::new(hand)).unwrap());
        for (parcel, ends) in spots[1..].chunks(2).enumerate() {
            world.add_object(town::Parcel::new(parcel)).unwrap();
            world.set(lies(parcel, ends[0])).unwrap();
            world.add_goal(lies(parcel, ends[1])).unwrap();
        }
        world
    }

    #[test]
    fn a_parcel_that_is_no_longer_wanted_is_not_fetched() {
        for seed in 0..4 {
            let spots = scatter(seed, 1 + 2 * 8);
            let mut world = deliveries(&spots);
            let old = spa::plan(&world).unwrap();
            world.remove_goal(lies(0, spots[2])).unwrap();
            let new = spa::adapt(&old, &world).unwrap();
            let is_lift = |it: &town::Action| matches!(it, town::Action::Lift { .. });
            assert_eq!(new.actions().filter(is_lift).count(), 7, "{new}");
        }
    }

    #[test]
    fn two_hands_beat_fetching_the_nearest_parcel_with_one() {
        for seed in 0..3 {
            let spots = scatter(seed, 1 + 2 * 8);
            let world = deliveries(&spots);
            let mut jobs: HashSet<_> = spots[1..].chunks(2).map(|it| (it[0], it[1])).collect();
            let (mut here, mut one_handed) = (spots[0], 0);
            while let Some(&job) = jobs.iter().min_by_key(|&&job| (between(here, job.0), job)) {
                one_handed += between(here, job.0) + between(job.0, job.1) + 2;
                here = job.1;
                jobs.remove(&job);
            }
            let plan = spa::plan(&world).unwrap();
            assert!(plan.cost() < f64::from(one_handed), "{} against {one_handed}", plan.cost());
        }
    }
}
