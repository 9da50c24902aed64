//! Checks the rules of derived predicates, each by itself and all together.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::Span;

use super::ast::{Module, Predicate};
use super::constants::Constants;
use crate::condition;
use crate::limits;
use crate::name::Name;
use crate::report::Report;
use crate::resolve::{Place, Resolver};
use crate::signature::Signature;
use crate::word::{self, Word};

pub struct Rule<'a> {
    name: &'a Name,
    pub words: Vec<Word>,
    negated: Vec<(usize, Span)>,
}

/// By predicate.
pub type Rules<'a> = BTreeMap<usize, Rule<'a>>;

pub fn check<'a>(
    module: &'a Module,
    signature: &Signature,
    constants: &mut Constants,
    report: &mut Report,
) -> Rules<'a> {
    let mut rules = Rules::new();
    for (id, Predicate { head, rule, .. }) in module.predicates.iter().enumerate() {
        let (Some(rule), name, enter) = (rule, &head.name, &mut |value| constants.enter(value))
        else {
            continue;
        };
        let mut resolver = Resolver::new(signature, Place::Declaration(name, enter), report);
        let parameters = &signature.predicates.rows[id].1.parameters.rows;
        parameters.iter().for_each(|(name, ty)| resolver.scope.locals.push(name, *ty));
        let words = condition::words(rule, &mut resolver);
        let Resolver { scope, negated, .. } = resolver;
        if parameters.len() + scope.most_variables > limits::PARAMETERS && scope.most_variables > 0
        {
            report.error(
                name.span(),
                format!("`{name}` has too many parameters and variables at one place"),
            );
        }
        rules.insert(id, Rule { name, words, negated });
    }
    stratify(&rules, report);
    rules
}

/// The derived predicates that one depends on, with itself.
fn reach(rules: &Rules, from: usize) -> BTreeSet<usize> {
    let (mut reached, mut pending) = (BTreeSet::from([from]), vec![from]);
    while let Some(next) = pending.pop() {
        let used = rules[&next].words.iter().filter_map(Word::atom).map(|atom| atom.predicate);
        pending.extend(used.filter(|used| rules.contains_key(used) && reached.insert(*used)));
    }
    reached
}

/// Reports each cycle of rules that has a negation, and a chain of them that is too long.
fn stratify(rules: &Rules, report: &mut Report) {
    let reached: BTreeMap<_, _> = rules.keys().map(|&id| (id, reach(rules, id))).collect();
    let (mut order, mut depths) = (Vec::from_iter(&reached), BTreeMap::new());
    order.sort_by_key(|(_, below)| below.len());
    for (id, below) in order {
        if depths.contains_key(id) {
            continue;
        }
        let (cycle, lower): (Vec<usize>, Vec<usize>) =
            below.iter().partition(|other| reached[other].contains(id));
        let negations = cycle
            .iter()
            .flat_map(|it| rules[it].negated.iter().map(move |negated| (&rules[it], negated)));
        if let Some((Rule { name, .. }, (used, span))) =
            negations.into_iter().find(|(_, it)| cycle.contains(&it.0))
        {
            let through = if rules[used].name.text == name.text {
                String::new()
            } else {
                format!(", through `{}`", rules[used].name)
            };
            report.error(*span, format!("`{name}` depends on its own negation{through}; recursion cannot pass through `!`"));
        }
        let own = cycle.iter().map(|it| word::depth(&rules[it].words)).max().unwrap_or(0);
        let below = lower.iter().map(|it| depths[it]).max().unwrap_or(0);
        if below <= limits::DEPTH && own + below > limits::DEPTH {
            report.error(
                rules[id].name.span(),
                format!("more than {} levels of nesting in a chain of rules", limits::DEPTH),
            );
        }
        depths.extend(cycle.into_iter().map(|member| (member, own + below)));
    }
}
