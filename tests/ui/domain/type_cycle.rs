spa::domain! {
    pub mod world {
        type Vehicle: Van;
        type Truck: Vehicle;
        type Van: Truck;
        type Loop: Loop;
        pred parked(x: Truck);
        action park(x: Vehicle) { add: parked(x); }
    }
}

fn main() {}
