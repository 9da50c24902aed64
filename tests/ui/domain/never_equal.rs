spa::domain! {
    pub mod world {
        type Place;
        type Block: Place;
        type Shelf: Place;
        type Robot;
        const TABLE: Place;
        const FLOOR: Place;
        pred done;
        action fine(x: Block, y: Shelf, z: Place) { pre: x == z, x != y, z == TABLE; add: done; }
        action siblings(x: Block, y: Shelf) { pre: x == y; add: done; }
        action strangers(x: Block, y: Robot) { pre: x != y; add: done; }
        action constants(x: Block) { pre: x == TABLE, TABLE == FLOOR; add: done; }
    }
}

fn main() {}
