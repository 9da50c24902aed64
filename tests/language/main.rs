//! The `domain!` and `problem!` macros, and the typed API under them.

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
