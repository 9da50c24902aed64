include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        init: at(HOME, HOME);
        cost: distance(HOME) = 1;
        goal: at;
    };
}
