spa::domain! {
    pub mod world {
        type Block;
        type Block;
        type Place;
        const TABLE: Place;
        const TABLE: Block;
        const floor: Place;
        pred floor;
        pred on(x: Place);
        cost on(x: Place, y: Place);
        pred near(x: Place, x: Place);
        action put(x: Place, x: Place) { add: on(x); }
        action put(floor: Place) { add: on(TABLE, floor); }
    }
}

fn main() {}
