//! Damaged files give a result or a placed error, and never a panic.

use fastrand::Rng;
use spa_pddl::{Error, check, read_old_plan, read_plan, write};

use crate::{DOMAIN, PLAN, PROBLEM, TIMED, post, read, source};

const ROUNDS: usize = 4500;
const RICH: [&str; 2] =
    [include_str!("../files/rich/domain.pddl"), include_str!("../files/rich/problem.pddl")];

/// Drops, repeats, moves or spoils a few words.
fn damaged(random: &mut Rng, text: &str) -> Vec<u8> {
    const ODD: &[&[u8]] =
        &[b"(", b")", b"()", b" - ", b"?", b":", b";", b"\0", b"\xff", b"\xc4\xb0"];
    let mut words: Vec<_> = text.as_bytes().split_inclusive(|byte| b" ()".contains(byte)).collect();
    for _ in 0..random.usize(1..4) {
        let (here, there) = (random.usize(..words.len()), random.usize(..words.len()));
        match random.u8(..4) {
            0 => drop(words.remove(here)),
            1 => words.insert(here, words[there]),
            2 => words.swap(here, there),
            _ => words.insert(here, ODD[there % ODD.len()]),
        }
    }
    words.concat()
}

fn is_placed(error: &Error) -> bool {
    error.line().is_some() && error.to_string().lines().count() == 3
}

#[test]
fn a_damaged_problem_is_refused_or_survives_a_round_trip() {
    let (mut random, mut survivors) = (Rng::with_seed(1), 0);
    for round in 0..ROUNDS {
        let texts = [[DOMAIN, PROBLEM], RICH, TIMED][round / 2 % 3];
        let mut files = texts.map(Vec::from);
        files[round % 2] = damaged(&mut random, texts[round % 2]);
        let result = read(&files[0], &files[1]);
        let report = check(&source("domain", &files[0]), Some(&source("problem", &files[1])));
        assert_eq!(report.errors().len() == 0, result.is_ok());
        assert!(report.errors().chain(report.warnings()).all(is_placed), "{report:?}");
        match result {
            Ok(problem) => {
                let written = write(&problem);
                let again = read(written.domain(), written.problem()).unwrap();
                assert_eq!(again.facts().count(), problem.facts().count());
                let planned = spa_core::Planner::new().work_limit(300_000).plan(&problem);
                assert!(
                    !matches!(planned, Err(spa_core::Error::FailedCheck { .. })),
                    "{planned:?}"
                );
                survivors += 1;
            }
            Err(error) => assert!(is_placed(&error), "{error}"),
        }
    }
    assert!((100..ROUNDS / 2).contains(&survivors), "{survivors}");
}

#[test]
fn a_damaged_plan_is_refused_or_is_valid() {
    let (mut random, problem) = (Rng::with_seed(2), post());
    let texts = [
        PLAN,
        include_str!("../files/ff.plan"),
        include_str!("../files/popf.plan"),
        include_str!("../files/enhsp.plan"),
        include_str!("../files/json.plan"),
    ];
    for round in 0..ROUNDS {
        let file = source("plan", damaged(&mut random, texts[round % texts.len()]));
        match read_plan(&problem, &file) {
            Ok(_) => {
                drop(problem.validate(read_old_plan(&problem, &file).unwrap().actions()).unwrap())
            }
            Err(error) => assert!(is_placed(&error), "{error}"),
        }
    }
}
