//! Files as editors and people save them mean what the clean file means.

use spa_pddl::{read_plan, write};

use crate::{DOMAIN, PLAN, PROBLEM, STEPS, edited, post, read, source};

/// Saves each of the three files in this way.
#[track_caller]
fn changes_nothing<B: AsRef<[u8]>>(save: impl Fn(&str) -> B) {
    let problem = read(save(DOMAIN), save(PROBLEM)).unwrap();
    assert_eq!(write(&problem), write(&post()));
    assert_eq!(format!("{:?}", read_plan(&problem, &source("plan", save(PLAN))).unwrap()), STEPS);
}

#[test]
fn encodings_change_nothing() {
    for mark in ["", "\u{feff}"] {
        changes_nothing(|text| format!("{mark}; café ☕\n{text}"));
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            changes_nothing(|text| {
                format!("{mark}; 🚚\n{text}").encode_utf16().flat_map(unit).collect::<Vec<_>>()
            });
        }
    }
    changes_nothing(|text| [b"; \x93caf\xe9\x94 \x85 (\x81\n", text.as_bytes()].concat());
}

#[test]
fn line_ends_and_spaces_change_nothing() {
    for (plain, odd) in
        [("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u{a0}"), (" ", "\u{3000}")]
    {
        changes_nothing(|text| text.replace(plain, odd));
    }
    changes_nothing(|text| {
        text.bytes().map(|b| if b == b' ' { 0xa0 } else { b }).collect::<Vec<_>>()
    });
    changes_nothing(|text| text.replace('\n', " ; :) ((\n"));
    changes_nothing(|text| format!("{text}\x1a"));
    changes_nothing(|text| text.replace('\n', "\x1b[0m\n\x1b[1;32m"));
}

#[test]
fn names_match_in_any_case_and_keep_the_declared_spelling() {
    let domain = DOMAIN.replace("define", "DEFINE").replace("(at ?v", "(AT ?V");
    let problem = PROBLEM.replace("Mill", "MÜHLE").replace("MÜHLE Quay", "Mühle Quay");
    let plan = source("plan", PLAN.replace("Mill", "mühle").to_uppercase());
    let plan = read_plan(&read(domain, problem).unwrap(), &plan).unwrap();
    assert_eq!(format!("{plan:?}"), STEPS.replace("Mill", "Mühle"));
}

#[test]
fn a_name_may_start_with_a_digit() {
    let rename =
        |text: &str| text.replace("Red", "2nd").replace("Mill", "7").replace("Load", "1up");
    let problem = read(rename(DOMAIN), rename(PROBLEM)).unwrap();
    for plan in [PLAN, "0: 1UP LETTER 2ND\n1: DRIVE 2ND DEPOT 7\n2: DROP LETTER 2ND 7"] {
        let plan = read_plan(&problem, &source("plan", rename(plan))).unwrap();
        assert_eq!(format!("{plan:?}"), rename(STEPS));
    }
}

#[test]
fn other_ways_to_say_the_same_change_nothing() {
    for (from, to) in [
        ("(closed Quay)", "(closed Quay) (CLOSED quay) (not (closed Mill))"),
        ("(= (total-cost) 0)", "(= (distance Depot Mill) 7.0)"),
        ("(:requirements :strips :typing :equality :negative-preconditions :action-costs)", ""),
        (":strips", ":adl :fluents"),
        ("(define (domain", "(in-package \"PDDL\") (define (domain"),
        ("(:domain Post)", "(:requirements :strips) (:length (:serial 3))"),
        ("Quay - Place", "Quay Depot -Place - Bike"),
        ("Parcel Place)", "Parcel Place object)"),
        ("(total-cost) - number", ""),
        ("(closed ?to)", "(closed?to)"),
        ("(and (in ?p ?v)", "(and (and) () (and (not (not (in ?p ?v))))"),
        ("(increase (total-cost) 2)", "(increase (total-cost) 1.5) (increase total-cost .5)"),
    ] {
        assert_eq!(write(&edited(from, to).unwrap()), write(&post()), "{to}");
    }
}

#[test]
fn a_precondition_may_be_empty_or_missing() {
    let [first, rest @ ..] = [":precondition (and)", ":precondition ()", ":precondition", ""]
        .map(|to| edited(":precondition (and (in ?p ?v) (at ?v ?place))", to).unwrap());
    assert_eq!(crate::cost(&first, "(drop letter red mill) (drive red depot mill)"), Some(7.0));
    for problem in rest {
        assert_eq!(write(&problem), write(&first));
    }
}
