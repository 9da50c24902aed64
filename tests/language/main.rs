//! The `domain!` and `problem!` macros, and the typed API under them.

// Generated code must pass these too.
#![warn(clippy::pedantic, clippy::nursery)]
#![allow(clippy::float_cmp, reason = "the costs here add up exactly")]

mod builder;
mod handles;
mod meaning;
mod modules;
mod round_trip;
mod splices;

spa::domain! {
    /// Couriers who carry parcels between places.
    pub mod post {
        type Place;
        type Depot: Place;
        type Hub: Depot;
        type Parcel;
        const HOME: Depot;

        pred at(place: Place);
        pred lies(parcel: Parcel, place: Place);
        pred carried(parcel: Parcel);
        pred tired;
        cost distance(from: Place, to: Place);

        action walk(from: Place, to: Place) {
            pre: at(from), !tired, from != to;
            add: at(to);
            del: at(from);
            cost: 0.5 + distance(from, to);
        }

        action take(parcel: Parcel, place: Place) {
            pre: at(place), lies(parcel, place);
            add: carried(parcel), tired;
            del: lies(parcel, place);
        }

        action leave(parcel: Parcel, depot: Depot, place: Place) {
            pre: at(place), carried(parcel), depot == place;
            add: lies(parcel, depot);
            del: carried(parcel);
            cost: 0;
        }

        action rest {
            del: tired;
            cost: 2;
        }
    }
}

/// The items as text, sorted.
fn sorted(items: impl IntoIterator<Item: ToString>) -> Vec<String> {
    let mut texts: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    texts.sort();
    texts
}

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// One parcel to fetch from a shop, which is nearer by way of the square.
fn errand() -> spa::Problem<post::Domain> {
    spa::problem! {
        domain: post;
        objects: square, shop: Place, book: Parcel;
        init: at(HOME), lies(book, shop);
        cost: distance(HOME, square) = 1, distance(square, shop) = 2, distance(HOME, shop) = 10,
            distance(shop, HOME) = 4.25;
        goal: lies(book, HOME), !carried(book);
    }
}

fn cheapest<D: spa::Domain>(problem: &spa::Problem<D>) -> Result<spa::Plan<D>, spa::Error> {
    spa::Planner::new().strategy(spa::Strategy::Cheapest).plan(problem)
}
