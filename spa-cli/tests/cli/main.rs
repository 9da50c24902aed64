//! The `spa` program, run as a user runs it.

mod check;
mod commands;
mod edges;
mod library;
mod objective;
#[cfg(unix)]
mod process;
mod time;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// Each parcel needs a shelf of its own. With too few shelves, a proof takes very long.
const DOMAIN: &str = "
    (define (domain Store) (:types Parcel Shelf)
      (:predicates (loose ?p - Parcel) (free ?s - Shelf) (stored ?p - Parcel))
      (:action Put :parameters (?p - Parcel ?s - Shelf)
        :precondition (and (loose ?p) (free ?s))
        :effect (and (stored ?p) (not (loose ?p)) (not (free ?s)))))";

fn numbered(count: usize, pattern: &str) -> String {
    (1..=count).map(|at| pattern.replace('#', &at.to_string())).collect()
}

fn problem(parcels: usize, shelves: usize) -> String {
    format!(
        "(define (problem p) (:domain store) (:objects {} - Parcel {} - Shelf)
           (:init {} {}) (:goal (and {})))",
        numbered(parcels, "P# "),
        numbered(shelves, "S# "),
        numbered(parcels, "(loose p#)"),
        numbered(shelves, "(free s#)"),
        numbered(parcels, "(stored p#)"),
    )
}

/// A working directory with the files `domain` and `problem`.
struct Folder(TempDir);

impl Folder {
    fn new(parcels: usize, shelves: usize) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("domain", DOMAIN);
        folder.write("problem", problem(parcels, shelves));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_spa"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command
    }

    fn spa(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a shell script, in which `$0` is the program.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Ran {
        let arguments = ["-c", script, env!("CARGO_BIN_EXE_spa")];
        Command::new("sh").current_dir(&self.0).args(arguments).output().unwrap().into()
    }
}

/// Gives a signal its usual effect on the programs that the tests start. One that this process
/// ignores, as a script's background job ignores SIGINT, they would ignore too; a handler they do
/// not inherit. The handler ends this process, as the signal would.
#[cfg(unix)]
fn stop_ignoring(signal: i32) {
    let always = std::sync::Arc::new(true.into());
    signal_hook::flag::register_conditional_default(signal, always).unwrap();
}

#[derive(Debug)]
struct Ran {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Ran {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: status.code(), stdout, stderr }
    }
}

impl Ran {
    /// Expects this exit code, and these words on standard error.
    #[track_caller]
    fn ends(self, code: i32, words: &str) -> Self {
        assert!(self.code == Some(code) && self.stderr.contains(words), "{self:#?}");
        self
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}
