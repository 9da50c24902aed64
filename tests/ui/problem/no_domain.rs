include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        objects: a: Place;
    };
}
