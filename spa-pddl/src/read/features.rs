//! The features of PDDL that lie outside the subset. Each is refused by name, where it is used.

use super::formula::is_total_cost;
use super::vocabulary::Vocabulary;
use crate::error::{Error, ErrorKind, Result};
use crate::findings::UNSUPPORTED;
use crate::tree::{Expr, Unread};

pub(super) const NUMERIC_EQUALITY: &str = "numeric conditions (`=` on a function)";
pub(super) const NUMERIC_INCREASE: &str =
    "numeric effects (`increase` on anything but `total-cost`)";

pub(super) fn refuse(place: Expr<'_>, constructs: &str) -> Error {
    place.error(ErrorKind::Unsupported, format!("{constructs}{UNSUPPORTED}"))
}

/// Fails if the word starts a construct of PDDL that lies outside the subset.
pub(super) fn refuse_keyword(keyword: Expr<'_>) -> Result<()> {
    let constructs = match keyword.word() {
        "or" | "imply" => "disjunctions",
        "forall" | "exists" | ":vars" => "quantifiers",
        "when" => "conditional effects",
        "<" | ">" | "<=" | ">=" => "numeric conditions",
        "decrease" | "assign" | "scale-up" | "scale-down" => "numeric effects",
        "+" | "-" | "*" | "/" => "arithmetic expressions",
        "oneof" | "probabilistic" | "unknown" | ":observe" => "uncertain facts and effects",
        "preference" => "preferences",
        ":durative-action" | ":duration" => "durative actions",
        ":derived" | ":axiom" => "derived predicates",
        ":constraints" | ":safety" => "trajectory constraints",
        ":process" | ":event" => "processes and events",
        ":task" | ":method" | ":htn" | ":expansion" => "task hierarchies",
        ":timeless" | ":extends" | ":situation" | ":domain-variables" => "sections of this kind",
        _ => return Ok(()),
    };
    Err(refuse(keyword, &format!("{constructs} (`{}`)", keyword.word())))
}

/// Refuses the features that stand inside a refused one, where no reader has looked.
pub(super) fn refuse_all_within(unread: &[Unread<'_>], vocabulary: &Vocabulary<'_>) -> Result<()> {
    let refused = unread.iter().filter(|part| part.kind == ErrorKind::Unsupported);
    for list in refused.flat_map(|part| part.expr.lists().skip(1)) {
        if let Err(error) = refuse_list(list, vocabulary) {
            list.tree().findings.error(error)?;
        }
    }
    Ok(())
}

fn refuse_list(list: Expr<'_>, vocabulary: &Vocabulary<'_>) -> Result<()> {
    let mut items = list.items();
    let (Some(head), Some(first)) = (items.next(), items.next()) else { return Ok(()) };
    match head.word() {
        name if vocabulary.predicate(name).is_some() && name != "=" => Ok(()),
        "increase" if !is_total_cost(first) => Err(refuse(list, NUMERIC_INCREASE)),
        "=" if first.is_list() => Err(refuse(list, NUMERIC_EQUALITY)),
        _ => refuse_keyword(head),
    }
}
