spa::domain! {
    pub mod world {
        type Place;
        const TABLE: Place;
        pred clear(x: Place);
        action wipe { add: clear(TABEL); }
    }
}

fn main() {}
