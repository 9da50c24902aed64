//! Takes the first Rust sample out of the README.

use std::{env, error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../../../README.md");
    let readme = fs::read_to_string("../../../README.md")?;
    let sample = readme.split("```").find_map(|it| it.strip_prefix("rust")).ok_or("no sample")?;
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("sample.rs"), sample)?)
}
