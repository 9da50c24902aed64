//! Problems that take values from Rust.

use std::collections::{BTreeMap, HashMap};

use spa::{Problem, ProblemError};

use crate::post::{self, Depot, Parcel, Place};
use crate::sorted;

#[test]
fn every_section_takes_values_and_iterators() -> Result<(), ProblemError> {
    let places: Vec<_> = (0..2_u8).map(Place::new).collect();
    let (depot, parcel) = (Depot::new('d'), Parcel::new(7_u64));
    let (start, unwanted) = (post::at(&places[0]), [!post::tired()]);
    let problem = spa::problem! {
        domain: post;
        objects: shop: Place, ..&places, {depot}, {parcel}, letter: Parcel;
        init: {start}, tired, lies({parcel}, shop), ..places.iter().map(|p| post::lies(&parcel, p));
        cost: distance(shop, {depot}) = 4, distance(HOME, shop) = {2.5_f32},
            {(post::distance(&depot, post::HOME), 6)},
            ..places.iter().map(|place| (post::distance(place, &depot), 1_u32));
        goal: lies(letter, {depot}), !carried({parcel}), {start}, ..&unwanted;
        disabled: rest, {post::actions::TAKE}, ..[post::actions::LEAVE];
    }?;
    assert_eq!(sorted(problem.objects()), ["'d'", "0", "1", "7", "HOME", "letter", "shop"]);
    assert_eq!(
        sorted(problem.facts()),
        ["at(0)", "lies(7, 0)", "lies(7, 1)", "lies(7, shop)", "tired()"]
    );
    assert_eq!(sorted(problem.goals()), ["!carried(7)", "!tired()", "at(0)", "lies(letter, 'd')"]);
    let shop = Place::new("shop");
    assert_eq!(problem.cost(&post::distance(&shop, &depot)), Some(4.0));
    assert_eq!(problem.cost(&post::distance(post::HOME, &shop)), Some(2.5));
    assert_eq!(problem.cost(&post::distance(&depot, post::HOME)), Some(6.0));
    assert_eq!(problem.cost(&post::distance(&places[1], &depot)), Some(1.0));
    Ok(())
}

#[test]
fn a_later_cost_replaces_an_earlier_one() -> Result<(), ProblemError> {
    let entry = post::distance(post::HOME, post::HOME);
    let table = HashMap::from([(entry.clone(), 5.0)]);
    let first = spa::problem!(domain: post; cost: distance(HOME, HOME) = 1, ..table.clone())?;
    let last = spa::problem!(domain: post; cost: ..table, distance(HOME, HOME) = 1)?;
    assert_eq!((first.cost(&entry), last.cost(&entry)), (Some(5.0), Some(1.0)));
    Ok(())
}

#[test]
fn a_spliced_handle_must_be_among_the_objects() {
    let stranger = Place::new("stranger");
    let error = spa::problem!(domain: post; init: at({stranger}), tired; goal: at(HOME));
    assert_eq!(error.unwrap_err().to_string(), "this problem has no Place `stranger`");
    let error =
        spa::problem!(domain: post; objects: {Place::new(7_u32)}; init: at({Place::new(7)}));
    assert_eq!(
        error.unwrap_err().to_string(),
        "this problem has no Place `7` with a key of type `i32`"
    );
}

#[test]
fn a_spliced_cost_must_be_finite_and_not_negative() {
    for cost in [-1.0, f64::NAN, f64::INFINITY, 2e15] {
        let result = spa::problem!(domain: post; cost: distance(HOME, HOME) = {cost});
        assert!(matches!(result, Err(ProblemError::InvalidCost { .. })), "{cost}");
    }
}

#[test]
fn spliced_expressions_are_ordinary_rust() {
    fn build(text: &str) -> Option<Problem<post::Domain>> {
        // The expansion has a variable of this name too.
        let assembly = [(1_u8, 2_u8)];
        let problem = spa::problem! {
            domain: crate::post;
            objects: {Place::new(text.parse::<u8>().ok()?)},
                ..BTreeMap::<u8, u8>::from(assembly).into_iter().map(|(a, b)| Place::new(a + b)),
                ..<BTreeMap<u8, Parcel>>::new().values();
        };
        problem.ok()
    }
    assert_eq!(sorted(build("9").unwrap().objects()), ["3", "9", "HOME"]);
    assert!(build("nine").is_none());
}

#[test]
fn a_comparison_in_a_splice_does_not_swallow_the_next_entry() -> Result<(), ProblemError> {
    let (few, many) = (vec![Place::new(1)], vec![Place::new(2), Place::new(3)]);
    let parcels = Ok(Parcel::new(4));
    let problem = spa::problem! {
        domain: post;
        objects: ..if few.len() < many.len() { &few } else { &many }, shop: Place,
            ..&parcels as &Result<Parcel, ()>, book: Parcel;
    }?;
    assert_eq!(sorted(problem.objects()), ["1", "4", "HOME", "book", "shop"]);
    Ok(())
}
