//! `spa plan --library`.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{DOMAIN, Folder, numbered, problem};

const PLAN: &str = "plan domain problem --library cases";

impl Folder {
    fn library(&self) -> Vec<u8> {
        fs::read(self.path("cases")).unwrap()
    }

    fn case_count(&self) -> usize {
        serde_json::from_slice::<Value>(&self.library()).unwrap()["cases"].as_array().unwrap().len()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

/// A library of one case, and a problem whose plan would be a second.
fn about_to_grow() -> Folder {
    let folder = Folder::new(2, 2);
    folder.spa(PLAN).ends(0, "stored as case");
    folder.write("problem", problem(20, 20));
    folder
}

#[test]
fn a_library_is_created_then_used_for_other_objects() {
    let folder = Folder::new(1, 1);
    let first = folder.spa(&format!("{PLAN} --json")).ends(0, "from scratch").json();
    assert_eq!((&first["case"], folder.case_count()), (&Value::Null, 1));

    folder.write("problem", problem(1, 1).to_lowercase().replace("p1", "box"));
    let second = folder.spa(&format!("{PLAN} --json")).ends(0, "P1 -> box").json();
    assert!(second["case"]["mapping"].as_array().unwrap().contains(&json!(["P1", "box"])));
    assert_eq!((&second["statistics"]["ring"], folder.case_count()), (&json!("fit"), 1));
}

#[test]
fn a_case_that_the_domain_no_longer_supports_is_noted_and_kept() {
    let folder = about_to_grow();
    folder.write("domain", DOMAIN.replace("Put", "Shelve"));
    folder.spa(PLAN).ends(0, "no longer supported");
    assert_eq!(folder.case_count(), 2);
}

#[test]
fn processes_that_read_the_same_version_lose_no_case() {
    const WRITERS: usize = 6;
    let folder = Folder::new(0, 0);
    let actions = numbered(WRITERS, "(:action do# :effect (done#))");
    let predicates = numbered(WRITERS, "(done#)");
    folder.write("domain", format!("(define (domain d) (:predicates {predicates}) {actions})"));

    // While the test holds the lock, each writer reads the library and plans, but none can store.
    let lock = File::create(folder.path("cases.lock")).unwrap();
    lock.lock().unwrap();
    let start = |at| {
        folder.write(&format!("p{at}"), format!("(define (problem p) (:goal (done{at})))"));
        let mut command = folder.command(&format!("plan domain p{at} --library cases"));
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let note = BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
        assert!(note.contains("from scratch"), "{note}");
        child
    };
    let writers: Vec<_> = (1..=WRITERS).map(start).collect();
    assert!(!folder.path("cases").exists());
    lock.unlock().unwrap();
    for mut writer in writers {
        assert!(writer.wait().unwrap().success());
    }
    assert_eq!(folder.case_count(), WRITERS);
}

#[test]
fn a_damaged_or_newer_file_is_refused_and_untouched() {
    let folder = about_to_grow();
    let whole = String::from_utf8(folder.library()).unwrap();
    for (content, words) in [
        (&whole.as_bytes()[..whole.len() / 2], "damaged"),
        (b"", "damaged"),
        (DOMAIN.as_bytes(), "damaged"),
        (b"\xff\xfe{\0", "damaged"),
        (b"{\"format\":\"caf\xe9\"}", "UTF-8"),
        (whole.replace("\"version\":1", "\"version\":3").as_bytes(), "newer"),
    ] {
        folder.write("cases", content);
        assert_eq!(folder.spa(PLAN).ends(2, words).stdout, "");
        assert_eq!(folder.library(), content);
    }
    folder.spa("plan domain problem --library .").ends(2, "not a regular file");
}

#[test]
fn a_library_opens_as_utf_16_or_with_a_byte_order_mark() {
    let folder = about_to_grow();
    let text = String::from_utf8(folder.library()).unwrap();
    for text in [format!("\u{feff}{text}"), text] {
        let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        for content in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.clone().into_bytes()]
        {
            folder.write("cases", content);
            folder.spa(PLAN).ends(0, "stored as case");
            assert_eq!(folder.case_count(), 2);
        }
    }
}

/// One trip, whose cost is the function `fee`, in a problem without a metric.
fn trip(fee: &str) -> Folder {
    let folder = Folder::new(0, 0);
    let effect = format!("(and (at ?x) (increase (total-cost) ({fee} ?x)))");
    folder.write(
        "domain",
        format!(
            "(define (domain d) (:predicates (at ?x) (open ?x)) (:functions ({fee} ?x))
               (:action go :parameters (?x) :precondition (open ?x) :effect {effect}))"
        ),
    );
    let init = format!("(open a) (= ({fee} a) 2)");
    folder.write(
        "problem",
        format!("(define (problem p) (:objects a) (:init {init}) (:goal (at a)))"),
    );
    folder
}

#[test]
fn a_case_keeps_a_predicate_and_a_function_of_one_name_apart() {
    let folder = trip("open");
    folder.spa(PLAN).ends(0, "stored as case");
    folder.spa(PLAN).ends(0, "note: adapted");
}

#[test]
fn a_case_that_was_stored_without_the_values_of_its_costs_is_still_used() {
    let folder = trip("fee");
    folder.write("cases", include_str!("../files/no-metric-v1.json"));
    folder.spa(PLAN).ends(0, "note: adapted");
}

/// With `ulimit -f`, the system kills a writer in the middle of its write.
#[test]
#[cfg(unix)]
fn a_killed_writer_leaves_the_old_library_and_blocks_no_one() {
    crate::stop_ignoring(signal_hook::consts::SIGXFSZ);
    let folder = about_to_grow();
    let before = folder.library();
    assert_eq!(folder.shell(&format!("ulimit -c 0; ulimit -f 1; exec $0 {PLAN}")).code, None);
    assert!(fs::metadata(folder.path("cases.spa-draft")).unwrap().len() > 0);
    assert_eq!(folder.library(), before);

    folder.spa(PLAN).ends(0, "stored as case");
    assert_eq!(folder.case_count(), 2);
    assert_eq!(folder.files(), ["cases", "cases.lock", "domain", "problem"]);
}

/// With its signal ignored, the same limit makes the write fail, as a full disk does.
#[test]
#[cfg(unix)]
fn a_failing_write_loses_neither_the_library_nor_the_plan() {
    let folder = about_to_grow();
    let before = folder.library();
    let ran = folder.shell(&format!("trap '' XFSZ; ulimit -f 1; exec $0 {PLAN}"));
    assert!(ran.ends(2, "cannot write the library").stdout.contains("; 20 steps"));
    assert_eq!(folder.library(), before);
    assert_eq!(folder.files(), ["cases", "cases.lock", "domain", "problem"]);
}

#[test]
#[cfg(unix)]
fn a_write_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = about_to_grow();
    let set_mode =
        |mode| fs::set_permissions(folder.path("cases"), fs::Permissions::from_mode(mode));
    symlink("cases", folder.path("link")).unwrap();
    set_mode(0o400).unwrap();
    folder.spa("plan domain problem --library link").ends(2, "read-only");
    set_mode(0o600).unwrap();
    folder.spa("plan domain problem --library link").ends(0, "stored as case");
    assert!(folder.path("link").is_symlink() && folder.case_count() == 2);
    assert_eq!(fs::metadata(folder.path("cases")).unwrap().permissions().mode() & 0o777, 0o600);
}
