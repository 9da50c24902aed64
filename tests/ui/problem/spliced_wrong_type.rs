include!("../town.rs");

fn main() {
    let place = town::Place::new(1);
    let _ = spa::problem! {
        domain: town;
        objects: {place};
        init: open({place});
    };
}
