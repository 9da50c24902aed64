include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        objects: a, b: Place;
        cost: distance(a, b) = -2.5, distance(b, a) = 1e99, distance(a, HOME) = far,
            distance(a, a) = 0, distance(a, a) = 1, at(a) = 1;
    };
}
