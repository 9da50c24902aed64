include!("../town.rs");

fn main() {
    let _ = town::open(town::HOME);
}
