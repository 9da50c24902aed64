//! Mapping one old plan, by the planner and by the user.

use spa::library::{Mapping, MappingError};
use spa::{Object, Planner, Ring};

use crate::domains::{blocks, library_of, tall_tower, texts, towers, travel};

#[test]
fn a_tall_tower_maps_exactly_onto_a_renamed_one() {
    for height in [50, 300] {
        let (old, new) = (tall_tower(0, height), tall_tower(1000, height));
        let recalled = Planner::new().adapt_renamed(&old, new.problem()).unwrap();
        assert!(recalled.mapping().unwrap().actions().eq(new.actions()));
        assert_eq!(recalled.plan().statistics().ring(), Some(Ring::Fit));
    }
}

#[test]
fn a_tower_maps_whole_into_a_taller_one_and_covers_a_shorter_one() {
    let old = tall_tower(0, 30);
    for (height, goals) in [(40, 29), (20, 19)] {
        let mapping = Planner::new().map_objects(&old, tall_tower(100, height).problem()).unwrap();
        assert_eq!(mapping.goals_matched(), goals);
    }
}

#[test]
fn an_object_keeps_its_own_place_when_nothing_speaks_against_it() {
    let old = spa::plan(&towers("a b c d", "ab cd")).unwrap();
    let mapping = Planner::new().map_objects(&old, &towers("e f d c b a", "ef cd ab")).unwrap();
    assert_eq!(mapping.pairs().filter(|(old, new)| old == new).count(), 4);
}

#[test]
fn parts_count_for_more_than_names() {
    let old = spa::plan(&towers("a b c", "abc")).unwrap();
    let mapping = Planner::new().map_objects(&old, &towers("a b c", "cba")).unwrap();
    assert_eq!(texts(mapping.actions()), ["put_on(b, a, TABLE)", "put_on(c, b, TABLE)"]);
}

#[test]
fn a_plan_with_too_many_objects_to_compare_is_mapped_by_name() {
    let (old, new) = (tall_tower(0, 2100), tall_tower(100, 2100));
    let mapping = Planner::new().work_limit(2_000_000).map_objects(&old, new.problem()).unwrap();
    assert_eq!((mapping.pairs().count(), mapping.goals_matched()), (2000, 1999));
}

#[test]
fn a_vehicle_that_starts_elsewhere_is_mapped_within_its_own_roads() {
    use travel::{Car, Place, at, road};
    // Each island is a star of places, with a car that is to see them all.
    let islands = |prefix: &str, sizes: [usize; 3], start: usize| {
        let mut problem = spa::Problem::new();
        for size in sizes {
            let car = Car::new(format!("{prefix}{size}"));
            let places: Vec<_> = (0..size).map(|at| Place::new((prefix.len(), size, at))).collect();
            problem.add_object(&car).unwrap();
            places.iter().for_each(|place| problem.add_object(place).unwrap());
            for place in &places[1..] {
                problem.set(road(&places[0], place)).unwrap();
                problem.set(road(place, &places[0])).unwrap();
                problem.add_goal(travel::seen(place)).unwrap();
            }
            problem.set(at(&car, &places[start])).unwrap();
        }
        problem
    };
    let old = spa::plan(&islands("car", [4, 6, 8], 0)).unwrap();
    let mapping = Planner::new().map_objects(&old, &islands("other", [8, 4, 6], 1)).unwrap();
    let cars =
        mapping.pairs().filter_map(|(old, new)| Some(format!("{} {}", old.name()?, new.name()?)));
    let mut cars: Vec<_> = cars.collect();
    cars.sort();
    assert_eq!(cars, ["car4 other4", "car6 other6", "car8 other8"]);
}

fn by_letters(
    old: &str,
    new: &str,
) -> impl Fn(&Object<blocks::Domain>) -> Option<Object<blocks::Domain>> {
    move |object| {
        let at = old.find(object.name()?)?;
        Some(blocks::Block::named(&new[at..=at]).into())
    }
}

#[test]
fn a_mapping_of_the_users_own_is_scored_and_adapted() {
    let (old, problem) = (spa::plan(&towers("a b c", "abc")).unwrap(), towers("x y z", "xyz"));
    let mapping = Mapping::new(&old, &problem, by_letters("bc", "yz")).unwrap();
    assert_eq!((mapping.case(), mapping.goals_matched(), mapping.open_conditions()), (None, 1, 2));
    assert_eq!(texts(mapping.actions()), ["put_on(y, z, TABLE)"]);
    assert_eq!(Planner::new().adapt_actions(mapping.actions(), &problem).unwrap().len(), 2);
}

#[test]
fn a_mapping_of_the_users_own_is_checked() {
    let (old, problem) = (spa::plan(&towers("a b c", "abc")).unwrap(), towers("x y z", "xyz"));
    let refusal =
        |new| Mapping::new(&old, &problem, by_letters("abc", new)).unwrap_err().to_string();
    assert_eq!(refusal("xyq"), "`q` is not in the new problem");
    assert_eq!(refusal("xyx"), "`x` stands for two old objects");
    let constant = Mapping::new(&old, &problem, |_| Some(blocks::TABLE.into()));
    assert!(matches!(constant, Err(MappingError::Unfit { .. })));

    let problem = spa::problem! {
        domain: travel; objects: boat: Boat, car: Car, a: Place; init: at(boat, a); goal: at(boat, HOME);
    };
    let car = Mapping::new(&spa::plan(&problem).unwrap(), &problem, |old| {
        Some(if old.name() == Some("boat") { travel::Car::new("car").into() } else { old.clone() })
    });
    assert!(matches!(car, Err(MappingError::Unfit { old, .. }) if old == "boat"));
}

#[test]
fn a_user_can_retrieve_by_a_rule_of_their_own() {
    let library = library_of(&[towers("a b", "ab"), towers("a b c d", "abcd")]);
    let shortest = library.cases().map(|case| case.to_plan()).min_by_key(spa::Plan::len).unwrap();
    let recalled = Planner::new().adapt_renamed(&shortest, &towers("w x y z", "wxyz")).unwrap();
    assert_eq!((recalled.mapping().unwrap().goals_matched(), recalled.plan().len()), (1, 3));
}
