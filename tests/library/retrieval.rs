//! Planning with a library.

use std::task::Poll;

use spa::library::{Library, Stored};
use spa::{Budget, Error, Limit, Planner, Ring, Strategy};

use crate::domains::{blocks, library_of, restack, tall_tower, texts, towers, travel};

#[test]
fn a_plan_for_a_b_c_serves_x_y_z_with_no_search() {
    let library = library_of(&[towers("ca b", "abc")]);
    let recalled = Planner::new().plan_with(&library, &towers("y zx", "xyz")).unwrap();
    assert_eq!(
        texts(recalled.plan().actions()),
        ["put_down(z, x)", "put_on(y, z, TABLE)", "put_on(x, y, TABLE)"]
    );
    assert_eq!(recalled.plan().statistics().ring(), Some(Ring::Fit));
    assert_eq!(
        recalled.mapping().unwrap().to_string(),
        "case 1 (goals matched: 2, conditions open: 0): c -> z, a -> x, b -> y"
    );
}

#[test]
fn more_goals_matched_beat_fewer_conditions_open() {
    let library = library_of(&[towers("a b c d e", "abcde"), towers("a b c d e f", "abcdef")]);
    let problem = towers("tu v w x y z", "uvwxyz");
    let mapping = Planner::new().retrieve(&library, &problem).unwrap().unwrap();
    assert_eq!((mapping.case().unwrap().get(), mapping.goals_matched()), (2, 5));
    assert_eq!(mapping.open_conditions(), 1);
}

#[test]
fn fewer_conditions_open_break_a_tie_in_goals() {
    let library = library_of(&[towers("a b c d", "abcd"), towers("da b c", "abcd")]);
    for (start, case) in [("w x y z", 1), ("zw x y", 2)] {
        let mapping = Planner::new().retrieve(&library, &towers(start, "wxyz")).unwrap().unwrap();
        assert_eq!((mapping.case().unwrap().get(), mapping.open_conditions()), (case, 0));
    }
}

#[test]
fn a_case_that_supplies_too_little_is_not_used() {
    let (library, problem) = (library_of(&[towers("a b", "ab")]), towers("u v w x y z", "uvwxyz"));
    let recalled = Planner::new().plan_with(&library, &problem).unwrap();
    assert!(recalled.mapping().is_none());
    assert!(recalled.plan().actions().eq(spa::plan(&problem).unwrap().actions()));
}

#[test]
fn a_constant_neither_stands_for_another_object_nor_takes_its_place() {
    let homeward = spa::problem! {
        domain: travel; objects: car: Car, shop: Place;
        init: at(car, shop), road(shop, HOME); goal: at(car, HOME);
    };
    let onward = spa::problem! {
        domain: travel; objects: car: Car, shop, park: Place;
        init: at(car, shop), road(shop, park); goal: at(car, park);
    };
    for (old, new) in [(&homeward, &onward), (&onward, &homeward)] {
        let library = library_of(std::slice::from_ref(old));
        assert!(Planner::new().retrieve(&library, new).unwrap().is_none());
        assert!(Planner::new().retrieve(&library, old).unwrap().is_some());
    }
}

#[test]
fn a_variable_takes_any_type_that_its_actions_accept_and_no_other() {
    let by_van = spa::problem! {
        domain: travel; objects: van: Van, p, q: Place; init: at(van, p), road(p, q); goal: at(van, q);
    };
    let by_car = spa::problem! {
        domain: travel; objects: car: Car, a, b: Place; init: at(car, a), road(a, b); goal: at(car, b);
    };
    let by_boat = spa::problem! {
        domain: travel; objects: boat: Boat, a, b: Place; init: at(boat, a); goal: at(boat, b);
    };
    let mapping = Planner::new().retrieve(&library_of(&[by_car]), &by_van).unwrap().unwrap();
    assert_eq!(texts(mapping.actions()), ["drive(van, p, q)"]);
    assert!(Planner::new().retrieve(&library_of(&[by_boat]), &by_van).unwrap().is_none());
}

#[test]
fn a_case_whose_action_is_switched_off_is_not_used() {
    let mut problem = spa::problem! {
        domain: travel; objects: boat: Boat, a, b, c: Place;
        init: at(boat, a), road(a, b), road(b, c); goal: at(boat, c);
    };
    let library = library_of(std::slice::from_ref(&problem));
    problem.set_enabled(travel::actions::SAIL, false).unwrap();
    let recalled = Planner::new().plan_with(&library, &problem).unwrap();
    assert_eq!((recalled.mapping().is_none(), recalled.plan().len()), (true, 2));
}

#[test]
fn every_strategy_adapts_a_case() {
    let (library, problem) = (library_of(&[towers("a b c", "abc")]), towers("w x y z", "wxyz"));
    for &strategy in Strategy::ALL {
        let recalled = Planner::new().strategy(strategy).plan_with(&library, &problem).unwrap();
        assert!(recalled.mapping().is_some(), "{strategy}");
        problem.validate(recalled.plan().actions()).unwrap();
    }
}

#[test]
fn an_unsolvable_problem_stays_unsolvable_and_stores_nothing() {
    let mut library = library_of(&[towers("a b c", "abc")]);
    let result = Planner::new().plan_and_store(&mut library, &towers("x y z", "xyzx"));
    assert_eq!((result.unwrap_err(), library.len()), (Error::Unsolvable, 1));
}

fn library_with_a_tall_tower() -> Library<blocks::Domain> {
    let mut library = Library::new();
    library.store(&tall_tower(0, 50)).unwrap();
    library
}

#[test]
fn retrieval_and_mapping_count_against_the_limits() {
    let (library, plan) = (library_with_a_tall_tower(), tall_tower(100, 50));
    let fitting = spa::adapt(&plan, plan.problem()).unwrap().statistics().work();
    let recalled = Planner::new().plan_with(&library, plan.problem()).unwrap();
    assert!(recalled.plan().statistics().work() > fitting + 50 * 50);

    let hurried = Planner::new().work_limit(2000).retrieve(&library, plan.problem());
    assert_eq!(hurried.unwrap_err(), Error::LimitReached(Limit::Work));
    let cramped = Planner::new().memory_limit(20_000).retrieve(&library, plan.problem());
    assert_eq!(cramped.unwrap_err(), Error::LimitReached(Limit::Memory));
}

#[test]
fn a_sliced_search_ends_as_an_unbroken_one_and_ignores_later_changes() {
    let (mut library, plan) = (library_with_a_tall_tower(), tall_tower(100, 52));
    let whole = Planner::new().plan_with(&library, plan.problem()).unwrap();
    let mut search = Planner::new().start_plan_with(&library, plan.problem());
    library.set_capacity(0);
    let mut slices = 0;
    let sliced = loop {
        slices += 1;
        if let Poll::Ready(result) = search.run(Budget::work(1000)) {
            break result.unwrap();
        }
    };
    assert!(slices > 20 && sliced.mapping().is_some(), "{slices}");
    assert_eq!(format!("{sliced:?}"), format!("{whole:?}"));
    assert_eq!(&search.statistics(), whole.plan().statistics());
}

#[test]
fn a_sliced_search_can_be_cancelled() {
    let library = library_with_a_tall_tower();
    let mut search = Planner::new().start_plan_with(&library, tall_tower(100, 50).problem());
    assert!(search.run(Budget::work(100)).is_pending());
    search.canceller().cancel();
    assert!(matches!(search.run(Budget::UNLIMITED), Poll::Ready(Err(Error::Cancelled))));
}

#[test]
fn many_threads_read_one_library() {
    let library = &library_with_a_tall_tower();
    std::thread::scope(|scope| {
        for thread in 1..=4 {
            scope.spawn(move || {
                let plan = tall_tower(100 * thread, 50);
                let recalled = Planner::new().plan_with(library, plan.problem()).unwrap();
                assert!(recalled.mapping().unwrap().actions().eq(plan.actions()));
            });
        }
    });
}

/// Ten blocks in random towers, before and after. The seed fixes the shape and `first` the names.
fn shuffled(seed: u64, first: u32) -> spa::Problem<blocks::Domain> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut all: Vec<_> = (first..first + 10).map(blocks::Block::new).collect();
    let [mut start, goal] = [(); 2].map(|()| {
        random.shuffle(&mut all);
        all.chunks(random.usize(3..7)).map(<[_]>::to_vec).collect::<Vec<_>>()
    });
    start.rotate_left(first as usize % 2);
    restack(&start, &goal)
}

#[test]
fn the_index_finds_each_of_many_similar_cases_under_other_names() {
    let (planner, mut library) = (Planner::new(), Library::new());
    let mut stored = Vec::new();
    for seed in 0..60 {
        if let (_, Stored::Added { case, .. }) =
            planner.plan_and_store(&mut library, &shuffled(seed, 0)).unwrap()
        {
            stored.push((seed, case));
        }
    }
    assert!(stored.len() > 50);
    for (seed, case) in stored {
        let mapping = planner.retrieve(&library, &shuffled(seed, 101)).unwrap().unwrap();
        assert_eq!((mapping.case(), mapping.open_conditions()), (Some(case), 0), "{seed}");
    }
}
