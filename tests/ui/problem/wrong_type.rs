include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        objects: letter: Parcel;
        init: at(letter);
    };
}
