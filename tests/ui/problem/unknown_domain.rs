include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: twon;
        goal: at(HOME);
    };
}
