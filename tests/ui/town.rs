// The domains that the cases under `problem` and `typed` include.

spa::domain! {
    pub mod town {
        type Place;
        type Shop: Place;
        type Parcel;
        const HOME: Place;
        pred at(place: Place);
        pred open(shop: Shop);
        pred lies(parcel: Parcel, place: Place);
        cost distance(from: Place, to: Place);

        action deliver(parcel: Parcel, from: Place, to: Shop) {
            pre: at(from), open(to);
            add: at(to), lies(parcel, to);
            cost: distance(from, to);
        }
    }
}

spa::domain! {
    pub mod kitchen {
        pred hot;
        action heat { add: hot; }
    }
}
