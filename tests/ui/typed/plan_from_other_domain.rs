include!("../town.rs");

fn main() {
    let old = spa::plan(&spa::problem!(domain: kitchen; goal: hot)).unwrap();
    let problem = spa::problem!(domain: town);
    let _ = spa::adapt(&old, &problem);
}
