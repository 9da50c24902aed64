//! Each mistake is called what it is, at the place where it was made.

use spa_pddl::ErrorKind::{self, *};
use spa_pddl::Source;

use crate::{DOMAIN, PROBLEM, edited, read, unmarked};

/// Changes `from` to `to`, and expects an error where `to` has its mark.
#[track_caller]
fn refuses(from: &str, to: &str, kind: ErrorKind, cause: &str) {
    let error = edited(from, &to.replace('¦', "")).unwrap_err();
    let (file, text) =
        if DOMAIN.contains(from) { ("domain.pddl", DOMAIN) } else { ("problem.pddl", PROBLEM) };
    let (_, line, column) = unmarked(&text.replacen(from, to, 1));
    assert_eq!((error.file(), error.line(), error.column()), (file, line, column), "{error}");
    assert!(error.kind() == kind && error.message().contains(cause), "{:?} {error}", error.kind());
}

#[test]
fn an_error_shows_its_line_and_marks_the_column() {
    let shown = "\
problem.pddl:8:13: unknown object `Qauy`; did you mean `Quay`?
 8 |     (closed Qauy)
   |             ^";
    let problem = PROBLEM.replace("(closed Quay)", "(closed\tQauy)");
    for ending in ["\n", "\r\n", "\r"] {
        assert_eq!(read(DOMAIN, problem.replace('\n', ending)).unwrap_err().to_string(), shown);
    }
}

#[test]
fn an_error_stays_short_and_sends_nothing_to_the_terminal() {
    let padding = " ".repeat(100_000);
    let error = edited("(closed Quay)", &format!("{padding}(closed \u{9b}2J) ; \x1b[2J{padding}"));
    let shown = error.unwrap_err().to_string();
    assert!(shown.len() < 400 && !shown.contains(['\x1b', '\u{9b}']), "{shown:?}");
}

#[test]
fn an_unclosed_bracket_is_shown_where_it_opened() {
    for (from, to) in [
        ("(closed Quay)", "¦(closed Quay"),
        ("(:domain Post)", "¦(:domain Post"),
        ("(:constants Depot - Place)", "¦(:constants Depot - Place"),
        ("(in ?parcel - Parcel ?vehicle - Vehicle)", "¦(in ?parcel - Parcel ?vehicle - Vehicle"),
        ("(?p - Parcel ?v - Vehicle)", "¦(?p - Parcel ?v - Vehicle"),
        ("(and (at ?p Depot) (at ?v Depot))", "¦(and (at ?p Depot) (at ?v Depot)"),
        ("(not (at ?p Depot))", "¦(not (at ?p Depot)"),
        ("(= (distance Depot Mill) 7)", "¦(= (distance Depot Mill) 7"),
        ("(:metric minimize (total-cost)))", "(:metric minimize ¦(total-"),
    ] {
        refuses(from, to, Syntax, "never closed");
    }
    let error = read(DOMAIN, PROBLEM.trim_end().strip_suffix(')').unwrap()).unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(2), Some(1)));
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    for (from, to, near) in [
        ("(closed ?to)", "(¦clsoed ?to)", "`closed`"),
        ("(closed ?to)", "(closed ¦?too)", "`?to`"),
        ("(at ?v Depot)", "(at ?v ¦Depto)", "`Depot`"),
        ("Letter - Parcel", "Letter - ¦Parsel", "`Parcel`"),
        ("(distance Quay Mill)", "(¦distanse Quay Mill)", "`distance`"),
        ("(:init", "(¦:inti", "`:init`"),
        (":precondition", "¦:preconditions", "`:precondition`"),
    ] {
        refuses(from, to, UnknownName, &format!("did you mean {near}?"));
    }
    assert_eq!(
        edited("(closed Quay)", "(xyz Quay)").unwrap_err().message(),
        "unknown predicate `xyz`"
    );
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let condition = "(not (closed ?to))";
    for (from, to, name) in [
        (condition, "(¦or (closed ?to) (closed ?from))", "`or`"),
        (condition, "(¦imply (closed ?to) (closed ?from))", "`imply`"),
        (condition, "¦(not (and (closed ?to) (closed ?from)))", "disjunctions"),
        (condition, "(¦forall (?p - Place) (closed ?p))", "`forall`"),
        (condition, "(not (¦exists (?p - Place) (closed ?p)))", "`exists`"),
        (condition, "(¦> (distance ?from ?to) 3)", "numeric conditions"),
        (condition, "¦(= (distance ?from ?to) 3)", "numeric conditions"),
        ("(at ?v ?to)", "(¦when (closed ?to) (at ?v ?to))", "`when`"),
        ("(at ?v ?to)", "(¦decrease (total-cost) 1)", "`decrease`"),
        ("(at ?v ?to)", "¦(increase (distance ?to ?to) 1)", "numeric effects"),
        ("(total-cost) 2", "(total-cost) (¦* 2 3)", "arithmetic"),
        ("(total-cost) 2", "(total-cost) ¦-2", "negative costs"),
        ("(:action Load", "(¦:durative-action Load", "durative actions"),
        ("(:action Load", "(¦:derived (closed ?p) (and)) (:action Load", "derived predicates"),
        ("Place) - number", "Place) - ¦Place", "not a `number`"),
        ("(closed Quay)", "¦(at 10 (closed Quay))", "timed initial literals"),
        ("(:metric minimize", "¦(:metric maximize", "metrics"),
        ("(:goal", "(¦:constraints (always (closed Quay))) (:goal", "constraints"),
        ("(at Letter Mill)", "(¦preference p (at Letter Mill))", "preferences"),
    ] {
        refuses(from, to, Unsupported, name);
    }
}

#[test]
fn parts_that_disagree_are_refused() {
    for (from, to, cause) in [
        ("(closed Quay)", "(¦closed Quay Mill)", "takes 1 argument, but has 2"),
        ("(closed Quay)", "(closed Quay) (not ¦(closed Quay))", "both true and false"),
        ("(closed Quay)", "(¦distance Quay Quay)", "a function, not a predicate"),
        ("Mill) 1)", "Mill) 1) (= (distance Quay Mill) ¦2)", "the value 1"),
        ("(:domain Post)", "(:domain ¦Blocks)", "defines `Post`"),
        ("(:action Drop", "(:action ¦load", "a second action"),
        ("(?p - Parcel ?v", "(?p - Parcel ¦?P", "a second parameter"),
        ("(closed ?place - Place)", "(closed ?place) (¦closed)", "declared twice"),
        ("(:types Van", "(:types ¦Vehicle - Van Van", "a cycle of types"),
    ] {
        refuses(from, to, Mismatch, cause);
    }
}

#[test]
fn malformed_text_is_refused() {
    for (from, to, cause) in [
        ("Mill Quay -", "Mill¦, Quay -", "a comma"),
        ("(closed ?to)", "(closed ¦\0)", "control character"),
        ("minimize (total-cost)))", "minimize (total-cost)))¦)", "one `)` too many"),
        ("minimize (total-cost)))", "minimize (total-cost))) ¦(:init)", "after the end"),
        ("Quay - Place", "Quay ¦-", "a type after `-`"),
        ("(?p - Parcel ?v", "(¦p - Parcel ?v", "a variable"),
        ("(and (at ?p Depot) (at ?v Depot))", "(at ?p Depot) ¦(at ?v Depot)", "`and` missing"),
        ("(:goal", "(:goal (closed Mill) ¦(closed Quay)", "one item too many"),
        ("(:metric", "¦(:goal (and)) (:metric", "a second `:goal`"),
        ("(closed Quay)", "(closed ¦?x)", "expected an object"),
        ("Mill) 7", "Mill) ¦nan", "expected a number"),
    ] {
        refuses(from, to, Syntax, cause);
    }
}

#[test]
fn a_dash_or_quote_from_a_word_processor_is_named() {
    for (from, to, cause) in [
        ("Red - Van", "Red ¦– Van", "`–` is an en dash (U+2013)"),
        ("Red - Van", "Red ¦—Van", "an em dash"),
        ("(total-cost) 2", "(total¦‑cost) 2", "a non-breaking hyphen"),
        ("Mill) 7", "Mill) ¦−7", "a minus sign"),
        ("(closed Quay)", "(closed ¦“Quay”)", "`“` is a typographic quote (U+201C)"),
        ("Mill Quay", "Mill Quay Tom¦’s", "a typographic quote"),
    ] {
        refuses(from, to, Syntax, cause);
    }
    let legacy: Vec<_> = PROBLEM.replace("Red -", "Red ~").into_bytes();
    let legacy: Vec<_> = legacy.iter().map(|&b| if b == b'~' { 0x96 } else { b }).collect();
    assert!(read(DOMAIN, legacy).unwrap_err().message().contains("an en dash"));
    edited("; One letter", "; “One” – letter").unwrap();
}

#[test]
fn a_refusal_names_every_missing_feature_once() {
    let nested = "(forall (?p - Place) (when (or (closed ?p)) (when (and) (increase (fuel) 1))))";
    let domain = DOMAIN.replace("(at ?v ?to)", nested);
    let error = read(&domain, PROBLEM.replace("minimize", "maximize")).unwrap_err();
    assert_eq!(
        error.message(),
        "metrics other than `minimize (total-cost)` are not supported; nor are \
         quantifiers (`forall`) at domain.pddl:14, conditional effects (`when`) at domain.pddl:14, \
         disjunctions (`or`) at domain.pddl:14, \
         numeric effects (`increase` on anything but `total-cost`) at domain.pddl:14"
    );
    let error = read(domain.replace("(closed ?to)", "(closd ?to)"), PROBLEM).unwrap_err();
    assert!(error.kind() == UnknownName && error.message().contains("`when`) at line 14"));
}

#[test]
fn a_missing_feature_is_named_where_it_is_used_and_not_where_it_is_required() {
    let domain = DOMAIN.replace(":strips", ":non-deterministic");
    let error = read(domain.replace("(at ?v ?to)", "(oneof (at ?v ?to))"), PROBLEM).unwrap_err();
    assert_eq!((error.kind(), error.line()), (Unsupported, Some(14)));
    assert!(error.message().contains("`oneof`"));
}

#[test]
fn swapped_empty_and_missing_files_are_called_so() {
    assert!(read(PROBLEM, DOMAIN).unwrap_err().message().contains("swapped"));
    assert!(read(DOMAIN, "; nothing").unwrap_err().message().contains("empty"));
    let missing = Source::open("no such file").unwrap_err();
    assert_eq!((missing.kind(), missing.file(), missing.line()), (Io, "no such file", None));
}
