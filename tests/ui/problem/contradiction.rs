include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        goal: at(HOME), !at(HOME);
    };
}
