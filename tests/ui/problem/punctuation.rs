include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        objects: a: Place, b;
        init: !at(a), distance(a, b) = 1, at(town::HOME), at(b)
        goal: at({}), at(a) at(b);
    };
    let _ = spa::problem!(domain: town; objects: a: Place, init: at(a), at(HOME));
    let _ = spa::problem!(domain: town; init; at(HOME); goal at(HOME));
}
