include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        init: hot, kitchen::hot();
    };
}
