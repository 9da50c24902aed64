include!("../town.rs");

fn main() {
    let _ = spa::problem! {
        domain: town;
        init: att(HOME), shiny(HOME);
        goal: att(HOME);
    };
}
