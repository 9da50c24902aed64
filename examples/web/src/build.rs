//! From Rust to wasm modules with their JavaScript bindings.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use wasm_bindgen_cli_support::Bindgen;

use crate::Result;

const TARGET: &str = "wasm32-unknown-unknown";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Gives the folder that holds the whole demo.
pub fn site() -> Result<PathBuf> {
    let (module, site) =
        (compile("spa-demo", "small")?.join("spa_demo.wasm"), root().join("target/site"));
    if site.exists() {
        fs::remove_dir_all(&site)?;
    }
    copy(&root().join("site"), &site)?;
    bind(&module, &site)?;
    Ok(site)
}

/// Builds what `tests/wasm.test.js` loads.
pub fn checks() -> Result<()> {
    let folder = root().join("target/checks");
    bind(&compile("spa-checks", "checked")?.join("spa_checks.wasm"), &folder)?;
    fs::copy(compile("spa-sample", "small")?.join("spa-sample.wasm"), folder.join("sample.wasm"))?;
    Ok(())
}

/// Gives the folder with the result. Packages are built one by one, so that each has only its own features.
fn compile(package: &str, profile: &str) -> Result<PathBuf> {
    let target = root().join("target");
    let status = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["build", "--locked", "--package", package, "--profile", profile, "--target", TARGET])
        .arg("--target-dir")
        .arg(&target)
        .current_dir(root())
        .status()?;
    if !status.success() {
        return Err(
            format!("{package} did not build; it needs `rustup target add {TARGET}`").into()
        );
    }
    Ok(target.join(TARGET).join(profile))
}

fn bind(module: &Path, folder: &Path) -> Result<()> {
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).web(true)?.omit_default_module_path(false).remove_name_section(true);
    Ok(bindgen.generate(folder)?)
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let (from, to) = entry.map(|it| (it.path(), to.join(it.file_name())))?;
        if from.is_dir() {
            copy(&from, &to)?;
        } else {
            fs::copy(from, to)?;
        }
    }
    Ok(())
}
