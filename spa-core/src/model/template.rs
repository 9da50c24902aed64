//! A template stands for the facts or numbers of one predicate that have certain objects at certain places.

use std::collections::BTreeSet;

use super::{Atom, Call, Formula, ObjectId, Pattern, PredicateId, Tables, Term};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Template {
    pub predicate: PredicateId,
    /// `None` is any object.
    pub args: Vec<Option<ObjectId>>,
}

impl Template {
    pub fn covers(&self, atom: &Atom) -> bool {
        self.predicate == atom.predicate
            && self.args.iter().zip(&atom.args).all(|(own, &arg)| own.is_none_or(|it| it == arg))
    }
}

/// The templates that are told apart for one step. Past it, those of rules leave every argument open.
const MOST_TEMPLATES: usize = 64;

/// Stands for any object, in what a rule reads.
const ANY: Term = Term::Parameter(u8::MAX);

impl Tables {
    /// All that a step's formulas and the conditions of its effects may read in any state, through rules too.
    pub fn templates(&self, Call { action, args }: &Call) -> Vec<Template> {
        let scopes = self.conditional_effects(*action).map(|it| it.1);
        let conditions = self.action(*action).formulas.iter().chain(scopes);
        let bind = |term: &Term| match *term {
            Term::Parameter(at) => args.get(usize::from(at)).copied(),
            Term::Constant(object) => Some(object),
        };
        let read = self.read_through_rules(conditions.flat_map(Formula::patterns)).into_iter();
        read.map(|it| Template {
            predicate: it.predicate,
            args: it.terms.iter().map(bind).collect(),
        })
        .collect()
    }

    /// Some patterns, with what its rules may read in place of each derived one.
    pub(super) fn read_through_rules<'a>(
        &self,
        patterns: impl Iterator<Item = &'a Pattern>,
    ) -> Vec<Pattern> {
        let (mut pending, mut found) = (Vec::from_iter(patterns.cloned()), BTreeSet::new());
        while let Some(mut next) = pending.pop() {
            if found.len() > MOST_TEMPLATES && self.is_derived(next.predicate) {
                next.terms.fill(ANY);
            }
            let bind = |term| match term {
                Term::Parameter(at) => next.terms.get(usize::from(at)).copied().unwrap_or(ANY),
                constant => constant,
            };
            if found.insert(next.clone()) {
                let read = self.rules_of(next.predicate).flat_map(|rule| rule.body.patterns());
                pending.extend(read.map(|it| it.map_terms(bind)));
            }
        }
        found.into_iter().filter(|it| !self.is_derived(it.predicate)).collect()
    }
}
