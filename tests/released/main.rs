//! A program that uses the whole public API of release 0.1.0, with the `pddl` and `serde` features.
//!
//! The files of this folder are never edited. If one stops compiling or passing, the change has
//! broken a user's program, and it is the change that must be mended. New API gets tests elsewhere.
//!
//! They assert only what every later release must keep: never which of several valid plans comes
//! back, a count of work, or the wording of an error.

#![allow(deprecated, clippy::all, reason = "a later lint must not call for an edit")]

mod control;
mod execute;
mod explain;
mod library;
mod pddl;
mod problems;
mod saving;
mod search;
mod syntax;
mod traits;
mod world;

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// The items as they print, for lists whose order is not promised.
fn sorted<T: ToString>(items: impl IntoIterator<Item = T>) -> Vec<String> {
    let mut texts: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    texts.sort();
    texts
}
