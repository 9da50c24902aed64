//! Where a domain can stand, and what it can call things.

use crate::{Outcome, sorted};

spa::domain! {
    /// Takes the names that generated code, the prelude and the language use.
    #[allow(non_camel_case_types, non_upper_case_globals, non_snake_case)]
    pub mod awkward {
        type Option;
        type Action: Option;
        type Domain: Option;
        type actions;
        type str;
        type K;
        type Iterator;
        type Result;
        type Clone;
        type r#struct;
        const key: Option;
        const f: Option;
        const other: Option;
        const state: Option;
        const None: Option;

        pred r#in(key: Action, r#type: Domain);
        pred Some(args: r#struct);
        pred drop;
        pred wide(a: K, b: K, c: K, d: K, e: K, g: K, h: K, i: K);

        action r#move(r#ref: Action, args: Domain, action: r#struct) {
            pre: !Some(action);
            add: r#in(r#ref, args);
        }
        action loop { add: drop; }
        action action { del: drop; }
        action kind { del: drop; }
        action widen(k: K) { add: wide(k, k, k, k, k, k, k, k); }
    }
}

#[test]
fn names_may_be_keywords_or_taken_by_rust() -> Outcome {
    let problem = spa::problem! {
        domain: awkward;
        objects: r#fn: Action, init: Domain, self: r#struct;
        goal: r#in(r#fn, init), r#in({awkward::Action_::new("fn")}, init), drop;
    }?;
    let plan = spa::plan(&problem)?;
    assert_eq!(sorted(plan.actions()), ["loop()", "move(fn, init, self)"]);
    assert!(plan.actions().any(|action| matches!(action, awkward::Action::Move { .. })));
    assert_eq!(awkward::Action::Kind.kind(), awkward::actions::KIND);
    assert_eq!(awkward::key.name(), Some("key"));
    Ok(())
}

spa::domain! {
    mod configured {
        //! Inner documentation.
        #![allow(dead_code)]

        #[cfg(any())]
        type Gone;
        #[cfg(test)]
        type Kept;
        #[cfg(any())]
        const GONE: Gone;
        const KEPT: Kept;
        #[cfg(any())]
        pred gone(it: Gone);
        pred done(it: Kept);

        #[cfg(not(test))]
        action work { add: gone(GONE); }
        #[cfg(test)]
        #[cfg(all())]
        action work { add: done(KEPT); cost: 3; }
        #[deprecated = "use `work`"]
        pub(super) action toil { add: done(KEPT); cost: 9; }
    }
}

spa::domain! {
    #[cfg(any())]
    mod configured { action never_checked {} }
}

#[test]
fn cfg_chooses_among_declarations() -> Outcome {
    let problem = spa::problem!(domain: configured; goal: done(KEPT));
    assert_eq!(crate::cheapest(&problem)?.cost(), 3.0);
    assert!(problem.is_enabled(&configured::actions::TOIL));
    Ok(())
}

/// A domain from the user's own macro, with fragments for its parts.
macro_rules! switch {
    ($(#[$meta:meta])* $visibility:vis $module:ident, $fact:ident, $cost:expr) => {
        spa::domain! {
            $(#[$meta])*
            $visibility mod $module {
                pred $fact;
                action flip { add: $fact; cost: $cost; }
            }
        }
    };
}

macro_rules! lit {
    ($domain:path) => {
        spa::problem!(domain: $domain; goal: lit)
    };
}

mod left {
    switch!(#[cfg(test)] pub lamp, lit, 2);
}

mod right {
    switch!(pub lamp, lit, 2);
}

#[test]
fn identical_domains_of_one_name_can_share_a_crate() -> Outcome {
    switch!(lamp, lit, 0.5);
    assert_eq!(spa::plan(&lit!(left::lamp))?.cost(), 2.0);
    assert_eq!(spa::plan(&lit!(self::right::lamp))?.cost(), 2.0);
    assert_eq!(spa::plan(&lit!(lamp))?.cost(), 0.5);
    Ok(())
}

#[test]
fn a_domain_may_be_empty() -> Outcome {
    spa::domain!(
        mod nothing {}
    );
    assert!(spa::plan(&spa::problem!(domain: nothing))?.is_empty());
    Ok(())
}

#[test]
fn everything_that_a_domain_gives_can_cross_threads() {
    use crate::post::{Action, Domain, Place};
    const fn shareable<T: Send + Sync + 'static>() {}
    shareable::<(Action, Place, spa::Problem<Domain>, spa::Plan<Domain>, spa::Fact<Domain>)>();
}
