spa::domain! {
    pub mod world {
        type Place;
        type Block: Place;
        pred held(x: Block);
        action lift(x: Place) { add: held(x); }
    }
}

fn main() {}
