include!("../town.rs");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut first = spa::problem!(domain: town; goal: att(HOME));
    first.clear_goals();
    let shop = town::Shop::new(1);
    let second = spa::problem!(domain: town; objects: {shop}; goal: opne({shop}))?;
    spa::adapt(&spa::plan(&first)?, &second)?;
    Ok(())
}
