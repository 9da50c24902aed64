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
        (condition, "(¦unknown (closed ?to))", "`unknown`"),
        ("(:action Load", "(¦:axiom :vars (?p)) (:action Load", "axioms"),
        ("Place) - number", "Place) - ¦Place", "not a `number`"),
        ("(closed Quay)", "¦(at 10 (closed Quay))", "timed initial literals"),
        ("(:goal", "(¦:constraints (always (closed Quay))) (:goal", "constraints"),
        ("(at Letter Mill)", "(¦preference p (at Letter Mill))", "preferences"),
    ] {
        refuses(from, to, Unsupported, name);
    }
}

#[test]
fn a_formula_in_the_wrong_place_is_refused_there() {
    let rule = |text: &str| format!("(:predicates (near ?p - Place)) {text} (:action Load");
    for (from, to, kind, cause) in [
        ("(at ?v ?to)", "(¦or (at ?v ?to))".into(), Syntax, "`or` cannot stand here"),
        ("(not (closed ?to))", "(¦when (closed ?to) (closed ?to))".into(), Syntax, "`when` cannot"),
        ("(closed Quay)", "(¦forall (?p) (closed ?p))".into(), Syntax, "`forall` cannot"),
        ("(not (closed ?to))", "(forall ¦?p (closed ?p))".into(), Syntax, "a list of variables"),
        (
            "(at Letter Mill)",
            "(or (closed ¦?p) (exists (?p) (closed ?p)))".into(),
            UnknownName,
            "variable `?p`",
        ),
        (
            "(:action Load",
            rule("(:derived (¦near ?p) (not (near ?p)))"),
            Mismatch,
            "its own negation",
        ),
        ("(:action Load", rule("(:derived (¦near) (and))"), Mismatch, "takes 1 argument"),
        (
            "(:action Load",
            rule("(:derived (near ?p) (and)) (:action a :effect ¦(near Depot))"),
            Mismatch,
            "is derived",
        ),
    ] {
        refuses(from, &to, kind, cause);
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
    let domain = DOMAIN.replace("(at ?v ?to)", "(probabilistic 0.5 (oneof (oneof (closed ?to))))");
    let error =
        read(&domain, PROBLEM.replace("(:goal", "(:constraints (and)) (:goal")).unwrap_err();
    assert_eq!(
        error.message(),
        "trajectory constraints (`:constraints`) are not supported; nor are \
         uncertain facts and effects (`probabilistic`) at domain.pddl:14, \
         uncertain facts and effects (`oneof`) at domain.pddl:14"
    );
    let error = read(domain.replace("(closed ?to)", "(closd ?to)"), PROBLEM).unwrap_err();
    assert!(error.kind() == UnknownName && error.message().contains("`oneof`) at line 14"));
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
