include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        objects: square: Place;
        init: open(square);
        goal: !open(square);
    };
}
