include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        init: {kitchen::hot()};
        goal: ..[!kitchen::hot()];
    };
}
