//! Saving and loading plans and libraries.

mod damage;
mod libraries;
mod plans;

/// Files that the first release wrote. They must never be regenerated.
const LIBRARY_V1: &str = include_str!("../fixtures/library-v1.json");
const PLAN_V1: &str = include_str!("../fixtures/plan-v1.json");

spa::domain! {
    pub mod post {
        type Place;
        type Parcel;
        const HOME: Place;

        pred at(place: Place);
        pred lies(parcel: Parcel, place: Place);
        pred carried(parcel: Parcel);
        pred locked(place: Place);
        cost distance(from: Place, to: Place);

        action go(from: Place, to: Place) {
            pre: at(from), !locked(to);
            add: at(to);
            del: at(from);
            cost: distance(from, to);
        }
        action take(parcel: Parcel, place: Place) {
            pre: at(place), lies(parcel, place);
            add: carried(parcel);
            del: lies(parcel, place);
        }
        action hand_in(parcel: Parcel) {
            pre: at(HOME), carried(parcel);
            add: lies(parcel, HOME);
            del: carried(parcel);
        }
        action unlock(place: Place) {
            pre: locked(place);
            del: locked(place);
        }
    }
}

spa::domain! {
    /// `post` in another order, with more declarations, and without `unlock`.
    pub mod later {
        type Bird;
        type Parcel;
        type Place;
        const NEST: Place;
        const HOME: Place;

        cost distance(from: Place, to: Place);
        pred sings(bird: Bird);
        pred locked(place: Place);
        pred carried(parcel: Parcel);
        pred lies(parcel: Parcel, place: Place);
        pred at(place: Place);

        action whistle(bird: Bird) {
            pre: at(NEST);
            add: sings(bird);
        }
        action hand_in(parcel: Parcel) {
            pre: carried(parcel), at(HOME);
            add: lies(parcel, HOME);
            del: carried(parcel);
        }
        action take(parcel: Parcel, place: Place) {
            pre: at(place), lies(parcel, place);
            add: carried(parcel);
            del: lies(parcel, place);
        }
        action go(from: Place, to: Place) {
            pre: !locked(to), at(from);
            add: at(to);
            del: at(from);
            cost: distance(from, to);
        }
    }
}

/// Brings parcels home from a shop.
fn errand(shop: post::Place, parcels: &[post::Parcel]) -> spa::Problem<post::Domain> {
    let problem = spa::problem! {
        domain: post;
        objects: {&shop}, ..parcels;
        init: at(HOME), ..parcels.iter().map(|parcel| post::lies(parcel, &shop));
        cost: distance(HOME, {&shop}) = 2, distance({&shop}, HOME) = 3;
        goal: ..parcels.iter().map(|parcel| post::lies(parcel, post::HOME));
    };
    problem.unwrap()
}

fn letter_errand() -> spa::Problem<post::Domain> {
    errand(post::Place::new("shop"), &[post::Parcel::new("letter")])
}

fn later_errand() -> spa::Problem<later::Domain> {
    spa::problem! {
        domain: later;
        objects: letter: Parcel, shop: Place;
        init: at(HOME), lies(letter, shop);
        cost: distance(HOME, shop) = 2, distance(shop, HOME) = 3;
        goal: lies(letter, HOME);
    }
}

const ERRAND: [&str; 4] =
    ["go(HOME, shop)", "take(letter, shop)", "go(shop, HOME)", "hand_in(letter)"];

/// A key whose values all print alike.
#[derive(PartialEq, Eq, Hash)]
struct Secret(u8);

impl std::fmt::Debug for Secret {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("?")
    }
}

fn secret_errand(parcels: u8) -> spa::Problem<post::Domain> {
    errand(
        post::Place::new("shop"),
        &Vec::from_iter((0..parcels).map(|n| post::Parcel::new(Secret(n)))),
    )
}
