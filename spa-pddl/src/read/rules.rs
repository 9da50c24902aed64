//! Reading `(:derived (NAME ?x - TYPE ..) CONDITION)` (PDDL 2.2).

use spa_core::__private::Rule;

use super::condition::Scope;
use super::definition::Definition;
use super::formula::Signed;
use super::vocabulary::Vocabulary;
use crate::error::Result;
use crate::names::wrong_arity;
use crate::tree::Expr;

/// Each with its head. Their predicates become derived ones.
pub(super) fn read_all<'a>(
    domain: &Definition<'a>,
    vocabulary: &mut Vocabulary<'a>,
) -> Result<Vec<(Rule, Expr<'a>)>> {
    let rules =
        domain.sections(":derived").map(|section| section.recover(read(section, vocabulary)));
    rules.filter_map(Result::transpose).collect()
}

fn read<'a>(section: Expr<'a>, vocabulary: &mut Vocabulary<'a>) -> Result<(Rule, Expr<'a>)> {
    let [head, body] = section.operands("`(:derived (NAME ?x ..) CONDITION)`")?;
    let (name, variables) = head.split("a predicate with its variables")?;
    let (predicate, wanted) = vocabulary.derive(name)?;
    let mut scope = Scope::new(vocabulary, false);
    let types: Vec<_> =
        scope.bind(variables, "arguments of a predicate")?.into_iter().map(|it| it.ty).collect();
    if types.len() != wanted {
        return Err(name.mismatch(wrong_arity(name.spelling(), wanted, types.len())));
    }
    Ok((
        Rule { predicate, types, body: scope.condition(Signed { atom: body, positive: true })? },
        name,
    ))
}
