//! Each limit admits a file that reaches it, and refuses one that passes it.

use spa_pddl::ErrorKind::TooLarge;

use crate::{edited, read};

fn numbered(count: usize, pattern: &str) -> String {
    (0..count).map(|at| pattern.replace('#', &at.to_string())).collect()
}

#[track_caller]
fn is_the_limit(limit: usize, sections: impl Fn(usize) -> String) {
    let read = |size| {
        read(format!("(define (domain d) {})", sections(size)), "(define (problem p) (:goal ()))")
    };
    read(limit).unwrap();
    let error = read(limit + 1).unwrap_err();
    assert!(error.kind() == TooLarge && error.message().contains(&limit.to_string()), "{error}");
}

#[test]
fn sizes_in_a_domain_are_limited() {
    is_the_limit(32, |n| format!("(:predicates (p {}))", numbered(n, "?x# ")));
    is_the_limit(64, |n| format!("(:action a :parameters ({}))", numbered(n, "?x# ")));
    is_the_limit(4096, |n| format!("(:types {})", numbered(n - 1, "t# ")));
    is_the_limit(16_384, |n| format!("(:types {})", "a - b ".repeat(n)));
    is_the_limit(4096, |n| format!("(:constants {})", "x".repeat(n)));
    is_the_limit(4096, |n| {
        format!("(:predicates (p)) (:action a :effect (and {}))", "(p)".repeat(n))
    });
    is_the_limit(256, |n| {
        format!("(:action a :effect {}{})", "(and".repeat(n - 2), ")".repeat(n - 2))
    });
}

#[test]
fn no_cost_overflows() {
    edited("Mill) 7", "Mill) 1e15").unwrap();
    for (from, to) in [
        ("Mill) 7", "Mill) 1e999"),
        ("Mill) 7", "Mill) 18446744073709551616"),
        ("(total-cost) 2)", "(total-cost) 1e15) (increase (total-cost) 1e15)"),
    ] {
        assert_eq!(edited(from, to).unwrap_err().kind(), TooLarge);
    }
}
