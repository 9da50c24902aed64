include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        object: a: Place;
        state: at(a);
        goals: at(a);
    };
}
