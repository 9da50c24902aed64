include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        disabled: delivre;
    };
}
