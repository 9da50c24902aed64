//! Pipes, signals, and files past the limits under a cap on memory.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use signal_hook::consts::SIGINT;

use crate::{DOMAIN, Folder, Ran, numbered, problem, stop_ignoring};

#[test]
fn closed_pipes_end_the_program_quietly() {
    let closed = || std::io::pipe().unwrap().1;
    let folder = Folder::new(2, 2);
    let ran =
        Ran::from(folder.command("plan domain problem -q").stdout(closed()).output().unwrap());
    assert_eq!(ran.ends(0, "").stderr, "");
    let ran = Ran::from(folder.command("plan domain problem").stderr(closed()).output().unwrap());
    assert!(ran.ends(0, "").stdout.contains("2 steps"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_plan_that_cannot_be_written_is_an_error() {
    Folder::new(1, 1).shell("$0 plan domain problem > /dev/full").ends(2, "cannot write");
}

#[test]
fn an_interrupt_ends_a_search_quietly() {
    stop_ignoring(SIGINT);
    let folder = Folder::new(40, 39);
    folder.write("old", "(put p1 gone)");
    let mut command = folder.command("adapt domain problem --from old --time-limit 20");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    // The three lines of the note come just before the search.
    let mut stderr = BufReader::new(child.stderr.take().unwrap());
    assert_eq!(stderr.by_ref().lines().take(3).count(), 3);
    folder.shell(&format!("kill -INT {}", child.id())).ends(0, "");
    assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
    assert_eq!(stderr.lines().count(), 0);
}

#[test]
fn a_file_may_be_a_pipe() {
    Folder::new(2, 2)
        .shell("$0 plan domain problem | $0 validate domain problem /dev/stdin")
        .ends(0, "");
}

#[test]
fn a_dash_reads_standard_input_once() {
    let folder = Folder::new(2, 2);
    folder.shell("$0 plan - problem < domain | $0 validate domain problem -").ends(0, "");
    folder.shell("$0 check domain - < problem").ends(0, "");
    folder.shell("echo '(put p1 s9)' | $0 adapt domain problem --from -").ends(0, "<stdin>:1:9");
    folder.shell("$0 validate domain - - < problem").ends(2, "only one file can be `-`");
    folder.shell("$0 check - < /dev/zero").ends(2, "limit of 64 MiB");
}

#[test]
fn all_that_is_printed_with_a_plan_reads_back_as_that_plan() {
    for parcels in [0, 3] {
        let folder = Folder::new(parcels, 3);
        folder.write("domain", DOMAIN.replace("(:types", "(:requirements :magic) (:types"));
        folder.write("old", "(put p1 s3)\n(put p2 s9)\n(put p3 s3)");
        for command in ["plan --library cases", "adapt --from old", "adapt --from old --diff"] {
            for format in ["", "--json"] {
                folder
                    .shell(&format!("$0 {command} domain problem {format} > all 2>&1"))
                    .ends(0, "");
                let ran = folder.spa("validate domain problem all").ends(0, "");
                assert_eq!(ran.stdout, format!("; valid: {parcels} steps, cost {parcels}\n"));
            }
        }
    }
}

/// Expects a refusal within 400 MB of address space.
#[track_caller]
fn refuses(folder: &Folder, files: &str, words: &str) {
    folder.shell(&format!("ulimit -v 400000; $0 validate domain {files}")).ends(2, words);
}

#[test]
fn a_huge_or_endless_file_is_refused() {
    let folder = Folder::new(1, 1);
    File::create(folder.path("huge")).unwrap().set_len(1 << 32).unwrap();
    refuses(&folder, "huge plan", "limit of 64 MiB");
    refuses(&folder, "problem /dev/zero", "limit of 64 MiB");
}

#[test]
fn deep_nesting_is_refused() {
    let folder = Folder::new(1, 1);
    folder.write("deep", "(".repeat(10_000_000));
    refuses(&folder, "deep plan", "limit of 256 nested brackets");
}

#[test]
fn too_many_objects_are_refused() {
    let folder = Folder::new(1, 1);
    folder.write("many", problem(1, 1).replace("P1 ", &numbered(1 << 20, "p# ")));
    refuses(&folder, "many plan", "limit of 1048576 objects");
}

#[test]
fn too_many_facts_are_refused() {
    let folder = Folder::new(1, 1);
    let wide = format!("(wide {})", "p1 ".repeat(32));
    folder.write("many", problem(1, 1).replace("(free s1)", &wide.repeat(1 << 17)));
    refuses(&folder, "many plan", "limit of 4194304 arguments");
}

#[test]
fn too_many_steps_are_refused() {
    let folder = Folder::new(1, 1);
    folder.write("plan", "(a)".repeat((1 << 20) + 1));
    refuses(&folder, "problem plan", "limit of 1048576 steps");
}
