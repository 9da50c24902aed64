//! The order in which derived predicates depend on each other (Thiébaux, Hoffmann and Nebel 2005).

use super::{Declarations, PredicateId};
use crate::collections::components;

#[derive(Debug, Default)]
pub struct Strata {
    /// By predicate: the positions of its rules, and the cycle of rules that it is on.
    pub(super) rules: Vec<Vec<usize>>,
    pub(super) cycles: Vec<Option<u32>>,
    /// The deepest nesting of a rule, with that of the rules that it uses.
    pub depth: usize,
    /// The position of a rule that depends on its own negation, if there is one.
    pub unstratified: Option<usize>,
}

impl Strata {
    pub fn new(Declarations { predicates, rules: all, .. }: &Declarations) -> Self {
        let count = if all.is_empty() { 0 } else { predicates.len() };
        let (mut rules, mut uses) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (at, rule) in all.iter().enumerate() {
            rules[rule.predicate.index()].push(at);
            uses[rule.predicate.index()].extend(rule.body.facts().map(|it| it.pattern.predicate.0));
        }
        let (mut cycles, mut depths) = (vec![None; count], vec![0; count]);
        for (id, members) in components(count, |predicate| &uses[predicate]).iter().enumerate() {
            let members = || members.iter().map(|&member| member as usize);
            let is_cycle =
                members().count() > 1 || members().any(|it| uses[it].contains(&(it as u32)));
            let own = members().flat_map(|it| &rules[it]).map(|&at| all[at].body.depth().0).max();
            let below = members().flat_map(|it| &uses[it]).map(|&it| depths[it as usize]).max();
            for member in members() {
                (cycles[member], depths[member]) =
                    (is_cycle.then_some(id as u32), own.unwrap_or(0) + below.unwrap_or(0));
            }
        }
        let cycle = |predicate: PredicateId| cycles[predicate.index()];
        let unstratified = all.iter().position(|rule| {
            let mut negated = rule.body.facts().filter(|it| !it.positive);
            cycle(rule.predicate).is_some()
                && negated.any(|it| cycle(it.pattern.predicate) == cycle(rule.predicate))
        });
        Self { rules, depth: depths.into_iter().max().unwrap_or(0), unstratified, cycles }
    }
}
