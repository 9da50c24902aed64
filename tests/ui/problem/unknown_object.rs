include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        objects: bakery: Shop;
        init: open(bakrey), at(HOEM);
        goal: at(mill), at(bakrey);
    };
}
