//! Parcels that go by truck within a city, and by plane between cities.

use fastrand::Rng;
use spa::ProblemError;

use crate::scenario::{Names, Scenario};

spa::domain! {
    pub mod logistics {
        type City;
        type Place;
        type Airport: Place;
        type Parcel;
        type Vehicle;
        type Truck: Vehicle;
        type Plane: Vehicle;

        pred within(place: Place, city: City);
        pred parked(vehicle: Vehicle, place: Place);
        pred lies(parcel: Parcel, place: Place);
        pred aboard(parcel: Parcel, vehicle: Vehicle);

        action load(parcel: Parcel, vehicle: Vehicle, place: Place) {
            pre: lies(parcel, place), parked(vehicle, place);
            add: aboard(parcel, vehicle);
            del: lies(parcel, place);
        }
        action unload(parcel: Parcel, vehicle: Vehicle, place: Place) {
            pre: aboard(parcel, vehicle), parked(vehicle, place);
            add: lies(parcel, place);
            del: aboard(parcel, vehicle);
        }
        action drive(truck: Truck, from: Place, to: Place, city: City) {
            pre: parked(truck, from), within(from, city), within(to, city), from != to;
            add: parked(truck, to);
            del: parked(truck, from);
        }
        action fly(plane: Plane, from: Airport, to: Airport) {
            pre: parked(plane, from), from != to;
            add: parked(plane, to);
            del: parked(plane, from);
        }
    }
}

/// Places in a city. The first is its airport.
const PLACES: usize = 3;

/// There are about three parcels for each city.
#[derive(Clone)]
pub struct Freight<const CITIES: usize> {
    /// For each city, the place of its truck in it.
    trucks: [usize; CITIES],
    /// The city of each plane.
    planes: [usize; 2],
    /// The place where each parcel lies, and where it is wanted.
    parcels: Vec<[usize; 2]>,
}

impl<const CITIES: usize> Freight<CITIES> {
    fn place(random: &mut Rng) -> usize {
        random.usize(..CITIES * PLACES)
    }
}

impl<const CITIES: usize> Scenario for Freight<CITIES> {
    type Domain = logistics::Domain;

    fn name() -> String {
        format!("logistics-{CITIES}")
    }

    fn random(random: &mut Rng) -> Self {
        Self {
            trucks: [(); CITIES].map(|()| random.usize(..PLACES)),
            planes: [(); 2].map(|()| random.usize(..CITIES)),
            parcels: (0..random.usize(CITIES * 5 / 2..=CITIES * 7 / 2))
                .map(|_| [Self::place(random), Self::place(random)])
                .collect(),
        }
    }

    fn change(&mut self, random: &mut Rng) {
        let parcel = random.usize(..self.parcels.len());
        match random.u8(..4) {
            0 => self.parcels.push([Self::place(random), Self::place(random)]),
            1 => drop(self.parcels.swap_remove(parcel)),
            2 => self.parcels[parcel][random.usize(..2)] = Self::place(random),
            _ => {
                let truck = &mut self.trucks[random.usize(..CITIES)];
                *truck = (*truck + random.usize(1..PLACES)) % PLACES;
            }
        }
    }

    fn build(&self, names: &mut Names<logistics::Domain>) -> Result<(), ProblemError> {
        use logistics::{Airport, City, Parcel, Place, Plane, Truck, lies, parked, within};
        let (cities, airports) = (names.add(CITIES, City::new), names.add(CITIES, Airport::new));
        let others = names.add(CITIES * (PLACES - 1), Place::new);
        let place = |at: usize| match (at / PLACES, at % PLACES) {
            (city, 0) => Place::from(airports[city].clone()),
            (city, other) => others[city * (PLACES - 1) + other - 1].clone(),
        };
        for at in 0..CITIES * PLACES {
            names.problem.set(within(place(at), &cities[at / PLACES]))?;
        }
        for (city, truck) in names.add(CITIES, Truck::new).iter().enumerate() {
            names.problem.set(parked(truck, place(city * PLACES + self.trucks[city])))?;
        }
        for (plane, &city) in names.add(self.planes.len(), Plane::new).iter().zip(&self.planes) {
            names.problem.set(parked(plane, &airports[city]))?;
        }
        for (parcel, &[from, to]) in
            names.add(self.parcels.len(), Parcel::new).iter().zip(&self.parcels)
        {
            names.problem.set(lies(parcel, place(from)))?;
            names.problem.add_goal(lies(parcel, place(to)))?;
        }
        Ok(())
    }
}
