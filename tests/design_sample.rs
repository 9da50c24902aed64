//! The macros as another project sees them: crates of their own, in which a warning is an error.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A workspace of the files in `tests/fixtures`, with this checkout's versions of every dependency.
fn workspace() -> std::io::Result<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("fixtures");
    let plain = format!("spa-planner = {{ path = '{ROOT}' }}");
    let renamed = |name| format!("{name} = {{ package = 'spa-planner', path = '{ROOT}' }}");
    let importer = renamed("ai") + "\nexporter = { path = '../exporter' }";
    for (name, edition, target, dependencies) in [
        ("design_sample", 2024, "[[bin]]", plain),
        ("exporter", 2021, "[lib]", renamed("planner")),
        ("importer", 2018, "[[bin]]", importer),
    ] {
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '{edition}'\n\
             {target}\nname = '{name}'\npath = '{ROOT}/tests/fixtures/{name}.rs'\n\
             [dependencies]\n{dependencies}\n[lints.rust]\nwarnings = 'deny'\n"
        );
        fs::create_dir_all(folder.join(name))?;
        fs::write(folder.join(name).join("Cargo.toml"), manifest)?;
    }
    let manifest = "[workspace]\nmembers = ['design_sample', 'exporter', 'importer']\n\
                    resolver = '3'\n[profile.dev]\ndebug = false\n";
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.join("Cargo.lock"))?;
    Ok(folder)
}

fn run(program: &str) -> String {
    static WORKSPACE: std::sync::LazyLock<PathBuf> =
        std::sync::LazyLock::new(|| workspace().expect("the target folder is writable"));
    let output = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--offline", "--target-dir", "target", "--package", program])
        .current_dir(&*WORKSPACE)
        .output()
        .expect("cargo starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn the_design_sample_prints_its_three_lines() {
    assert_eq!(run("design_sample"), "c down\nb onto c\na onto b\n");
}

#[test]
fn a_domain_serves_another_crate_with_the_dependency_renamed_in_both() {
    assert_eq!(run("importer"), "unlock(front)\nenter(7, front)\n");
}
