spa::domain! {
    pub mod world {
        type T;
        pred wide(
            a0: T, a1: T, a2: T, a3: T, a4: T, a5: T, a6: T, a7: T,
            b0: T, b1: T, b2: T, b3: T, b4: T, b5: T, b6: T, b7: T,
            c0: T, c1: T, c2: T, c3: T, c4: T, c5: T, c6: T, c7: T,
            d0: T, d1: T, d2: T, d3: T, d4: T, d5: T, d6: T, d7: T,
            one_too_many: T,
        );
    }
}

fn main() {}
