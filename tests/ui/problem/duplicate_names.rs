include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        objects: a, b: Shop, a: Parcel, HOME: Shop;
        init: open(a), lies(a, b);
    };
}
