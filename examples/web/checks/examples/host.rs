//! Prints on the host what the wasm module gives, for `SEED...` or for `DOMAIN PROBLEM [OLD_PLAN]`.

fn main() -> std::io::Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    if let Ok(seeds) = arguments.iter().map(|it| it.parse()).collect::<Result<Vec<u32>, _>>() {
        seeds.into_iter().for_each(|seed| print!("{}", spa_checks::seeded(seed)));
    } else {
        let read = |at: usize| arguments.get(at).map_or(Ok(String::new()), std::fs::read_to_string);
        print!("{}", spa_checks::from_pddl(&read(0)?, &read(1)?, &read(2)?));
    }
    Ok(())
}
