//! Builds the demo into static files, and serves them to this machine.
//!
//!     cargo run --manifest-path examples/web/Cargo.toml [-- PORT | build | build-checks]

mod build;
mod serve;

use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const USAGE: &str = "expected no argument, a port, `build` or `build-checks`";

fn run() -> Result<()> {
    let arguments =
        Vec::from_iter(std::env::args_os().skip(1).map(|it| it.to_string_lossy().into_owned()));
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        [] => serve::serve(&build::site()?, 8000),
        ["build"] => build::site().map(|site| println!("{}", site.display())),
        ["build-checks"] => build::checks(),
        [port] => {
            let port = port.parse().map_err(|_| USAGE)?;
            serve::serve(&build::site()?, port)
        }
        _ => Err(USAGE.into()),
    }
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
