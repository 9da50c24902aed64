spa::domain! {
    pub mod world {
        type Block;
        type Cube: Solid;
        pred clear(x: Blok);
        action wipe(x: Blok, y: Cube) { add: clear(x), clear(y); }
    }
}

fn main() {}
