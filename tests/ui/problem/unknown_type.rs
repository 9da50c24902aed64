include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        objects: a, b: Shopp;
        init: open(a), open(b);
    };
}
