//! The features of PDDL that lie outside the subset. Each is refused by name, where it is used.

use super::vocabulary::Vocabulary;
use crate::error::{Error, ErrorKind, Result};
use crate::findings::UNSUPPORTED;
use crate::tree::{Expr, Unread};

pub(super) const CONTINUOUS: &str = "continuous effects (`#t`)";

pub(super) fn refuse(place: Expr<'_>, constructs: &str) -> Error {
    place.error(ErrorKind::Unsupported, format!("{constructs}{UNSUPPORTED}"))
}

/// Fails if the word starts a construct of PDDL that lies outside the subset.
pub(super) fn refuse_keyword(keyword: Expr<'_>) -> Result<()> {
    let constructs = match keyword.word() {
        ":vars" => "local variables",
        "oneof" | "probabilistic" | "unknown" | ":observe" => "uncertain facts and effects",
        "preference" | "is-violated" => "preferences",
        ":axiom" => "the axioms of PDDL 1.2",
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
    let (Some(head), Some(_)) = (items.next(), items.next()) else { return Ok(()) };
    match head.word() {
        name if vocabulary.predicate(name).is_some() && name != "=" => Ok(()),
        _ => refuse_keyword(head),
    }
}
