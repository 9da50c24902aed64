//! A random problem for each part of the language, before and after a change. Only `u32`s are drawn, since
//! a `usize` differs between the platforms.

use fastrand::Rng;
use spa::{Problem, ProblemError};

type Pair<D> = Result<[Problem<D>; 2], ProblemError>;

fn pair<D: spa::Domain>(
    before: Problem<D>,
    change: impl FnOnce(&mut Problem<D>) -> Result<(), ProblemError>,
) -> Pair<D> {
    let mut after = before.clone();
    change(&mut after)?;
    Ok([before, after])
}

/// Both directions of each road in a ring of places with a few shortcuts, and its length.
fn roads(places: u32, random: &mut Rng) -> Vec<(u32, u32, u32)> {
    let mut ends = Vec::from_iter((0..places).map(|from| (from, (from + 1) % places)));
    ends.extend((0..places / 3).map(|_| (random.u32(..places), random.u32(..places))));
    let roads = ends.into_iter().map(|(a, b)| (a, b, random.u32(1..10)));
    roads.flat_map(|(a, b, length)| [(a, b, length), (b, a, length)]).collect()
}

spa::domain! {
    mod post {
        type Place;
        type Parcel;
        pred at(place: Place);
        pred lies(parcel: Parcel, place: Place);
        pred holding(parcel: Parcel);
        cost length(from: Place, to: Place);

        action ride(from: Place, to: Place) { pre: at(from); add: at(to); del: at(from); cost: length(from, to); }
        action take(parcel: Parcel, place: Place) { pre: at(place), lies(parcel, place); add: holding(parcel); del: lies(parcel, place); }
        action leave(parcel: Parcel, place: Place) { pre: at(place), holding(parcel); add: lies(parcel, place); del: holding(parcel); }
    }
}

pub fn couriers(random: &mut Rng) -> Pair<post::Domain> {
    use post::{Parcel, Place};
    let (places, parcels) = (random.u32(5..40), random.u32(1..7));
    let length = |(a, b, length)| (post::length(Place::new(a), Place::new(b)), length);
    let lengths = Vec::from_iter(roads(places, random).into_iter().map(length));
    let mut lies = |parcel: u32| post::lies(Parcel::new(parcel), Place::new(random.u32(..places)));
    let [start, goals] = [(); 2].map(|()| Vec::from_iter((0..parcels).map(&mut lies)));
    let moved = lies(0);
    let before = spa::problem! {
        domain: post;
        objects: ..(0..places).map(Place::new), ..(0..parcels).map(Parcel::new);
        init: at({Place::new(0_u32)}), ..&start;
        cost: ..lengths.iter().cloned();
        goal: ..goals;
    }?;
    pair(before, |it| it.clear(&start[0]).and(it.set(moved)).and(it.clear_cost(&lengths[0].0)))
}

spa::domain! {
    mod forge {
        num energy in 0..=100;
        num ore in 0..=20;
        num swords;

        action sleep { set: energy = min(energy + 45, 100); cost: 3; }
        action mine { set: ore += 1, energy -= 12.5; cost: 2; }
        action hammer { set: ore -= 3, swords += 1, energy -= 20; }
    }
}

pub fn smithy(random: &mut Rng) -> Pair<forge::Domain> {
    let before = spa::problem!(domain: forge; init: energy = {random.u32(50..100)}; goal: swords >= {random.u32(1..6)})?;
    pair(before, |it| it.set_number(forge::energy(), random.u32(..30)))
}

spa::domain! {
    mod tower {
        type Floor;
        type Guest;
        pred at(floor: Floor);
        pred waits(guest: Guest, floor: Floor);
        pred wants(guest: Guest, floor: Floor);
        pred aboard(guest: Guest);
        pred served(guest: Guest);

        action go(to: Floor) { pre: !at(to); del: at(_); add: at(to); }
        action open(floor: Floor) {
            pre: at(floor);
            for guest: Guest {
                if waits(guest, floor) { add: aboard(guest); del: waits(guest, floor); }
                if aboard(guest) && wants(guest, floor) { add: served(guest); del: aboard(guest); }
            }
        }
    }
}

pub fn lift(random: &mut Rng) -> Pair<tower::Domain> {
    use tower::{Floor, Guest};
    let (floors, guests) = (random.u32(3..9), || (0..4_u32).map(Guest::new));
    let mut floor = || Floor::new(random.u32(..floors));
    let waiting = Vec::from_iter(guests().map(|guest| tower::waits(guest, floor())));
    let wishes = Vec::from_iter(guests().map(|guest| tower::wants(guest, floor())));
    let before = spa::problem! {
        domain: tower;
        objects: ..(0..floors).map(Floor::new), ..guests();
        init: ..&waiting, ..wishes;
        goal: ..guests().map(tower::served);
    }?;
    pair(before, |it| it.clear(&waiting[0]).and(it.set(tower::waits(Guest::new(0_u32), floor()))))
}

spa::domain! {
    mod patrol {
        type Robot;
        type Place;
        pred at(robot: Robot, place: Place);
        pred seen(place: Place);
        cost length(from: Place, to: Place);

        action drive(robot: Robot, from: Place, to: Place) {
            duration: length(from, to) / 3;
            pre: at(robot, from);
            at start { del: at(robot, from); }
            add: at(robot, to), seen(to);
        }
    }
}

pub fn fleet(random: &mut Rng) -> Pair<patrol::Domain> {
    use patrol::{Place, Robot};
    let (places, robots) = (random.u32(4..10), || (0..2_u32).map(Robot::new));
    let length = |(a, b, length)| (patrol::length(Place::new(a), Place::new(b)), length);
    let lengths = Vec::from_iter(roads(places, random).into_iter().map(length));
    let before = spa::problem! {
        domain: patrol;
        objects: ..(0..places).map(Place::new), ..robots();
        init: ..robots().map(|robot| patrol::at(robot, Place::new(0_u32)));
        cost: ..lengths.iter().cloned();
        goal: ..(1..places).map(|place| patrol::seen(Place::new(place)));
    }?;
    pair(before, |it| it.clear_cost(&lengths[0].0))
}

spa::domain! {
    mod parity {
        num total;
        action up { set: total += 2; }
        action down { set: total -= 4; }
    }
}

pub fn endless() -> Problem<parity::Domain> {
    spa::problem!(domain: parity; goal: total == 1)
}

spa::domain! {
    mod choir {
        type Singer;
        pred heard(a: Singer, b: Singer, c: Singer, d: Singer);
        num songs;
        action sing(a: Singer, b: Singer, c: Singer, d: Singer) { pre: !heard(a, b, c, d); add: heard(a, b, c, d); set: songs += 1; }
    }
}

pub fn vast() -> Result<Problem<choir::Domain>, ProblemError> {
    spa::problem!(domain: choir; objects: ..(0..200_u32).map(choir::Singer::new); goal: songs >= 2)
}
