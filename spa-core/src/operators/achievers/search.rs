//! The search for the bindings of one action that have a given effect.

use smallvec::SmallVec;

use super::candidates::{Candidates, Query};
use super::focus::Focus;
use crate::meter::Meter;
use crate::model::{ActionId, Args, Instance, NormalAction, ObjectId, Term};
use crate::operators::{Binder, Facts, Lit, Stage, unify};

/// Up to this many achievers, one unfamiliar need is let pass: more finds shorter ways, and takes longer.
const FEW: usize = 32;
/// The work of meeting a new fact.
pub(super) const FACT_WORK: usize = 30;

/// Which of a condition's achievers to list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Those with the fewest needs that neither the initial state nor the plan makes true. Of all
    /// the ways to load a parcel, these are the ones along the routes that vehicles take anyway.
    #[default]
    Familiar,
    All,
}

/// What is known of a literal.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    /// For each scope, the number of its list of achievers.
    pub lists: [Option<u32>; 2],
    has_effect: Option<bool>,
    /// Whether a step of the plan makes it true.
    pub is_familiar: bool,
}

/// What searches read and add to.
#[derive(Debug, Default)]
pub(super) struct Knowledge {
    pub focus: Focus,
    pub candidates: Candidates,
    pub entries: Vec<Entry>,
    pub found: Found,
}

impl Knowledge {
    #[inline]
    pub fn entry(&mut self, lit: Lit) -> &mut Entry {
        if self.entries.len() <= lit.index() {
            self.entries.resize(lit.index() + 64, Entry::default());
        }
        &mut self.entries[lit.index()]
    }
}

/// The bindings that have been found for one condition.
#[derive(Debug, Default)]
pub(super) struct Found {
    /// Each one's action, and how many of its needs are unfamiliar.
    pub bindings: Vec<(ActionId, usize)>,
    pub args: Vec<ObjectId>,
    pub needs: Vec<Lit>,
    scope: Scope,
    least_unfamiliar: usize,
    /// Whether a binding was left out for its unfamiliar needs.
    pub is_filtered: bool,
    /// Whether the focus left out an object.
    pub is_narrowed: bool,
}

impl Found {
    pub fn start(&mut self, scope: Scope) {
        self.bindings.clear();
        self.args.clear();
        self.needs.clear();
        (self.scope, self.least_unfamiliar) = (scope, usize::MAX);
        (self.is_filtered, self.is_narrowed) = (false, false);
    }

    pub fn admits(&mut self, unfamiliar: usize) -> bool {
        let tolerated = usize::from(self.bindings.len() <= FEW);
        let admits = self.scope == Scope::All || unfamiliar <= self.least_unfamiliar.max(tolerated);
        self.is_filtered |= !admits;
        admits
    }
}

/// Its score is the number of unfamiliar needs.
pub(super) struct Search<'a> {
    pub problem: &'a Instance,
    pub meter: &'a Meter,
    pub facts: &'a mut Facts,
    pub known: &'a mut Knowledge,
    pub wanted: Lit,
    pub id: ActionId,
    pub action: &'a NormalAction,
    /// The preconditions that are ground so far, by position.
    pub needs: SmallVec<[Lit; 12]>,
}

impl Binder for Search<'_> {
    type Score = usize;

    fn candidates(&mut self, stage: &Stage, args: &[ObjectId], _: usize, out: &mut Vec<ObjectId>) {
        let Self { problem, meter, id, action, .. } = *self;
        let Knowledge { candidates, focus, found, .. } = self.known;
        let query = Query { problem, meter, id, action, stage, args };
        found.is_narrowed |= candidates.append(query, focus, out);
    }

    #[inline]
    fn test(
        &mut self,
        ground: &[usize],
        args: &[ObjectId],
        mut unfamiliar: usize,
    ) -> Option<usize> {
        for &at in ground {
            let need = &self.action.preconditions[at];
            let lit = self.facts.bind(self.problem, &need.pattern, args, need.positive);
            self.needs[at] = lit;
            if lit == self.wanted {
                return None;
            }
            if self.facts.holds_initially(lit) {
                continue;
            }
            if need.is_static {
                return None;
            }
            if !self.known.entry(lit).is_familiar {
                unfamiliar += 1;
                if !(self.known.found.admits(unfamiliar) && self.has_effect(lit)) {
                    return None;
                }
            }
        }
        Some(unfamiliar)
    }

    fn accept(&mut self, args: &[ObjectId], unfamiliar: usize) {
        if !self.problem.is_barred(self.id, args) {
            let found = &mut self.known.found;
            found.bindings.push((self.id, unfamiliar));
            found.args.extend(args.iter().copied());
            found.needs.extend(self.needs.iter().copied());
            found.least_unfamiliar = found.least_unfamiliar.min(unfamiliar);
        }
    }
}

impl Search<'_> {
    /// Whether an effect matches `lit` without making one of its action's static needs false.
    fn has_effect(&mut self, lit: Lit) -> bool {
        if let Some(known) = self.known.entry(lit).has_effect {
            return known;
        }
        let (problem, schema) = (self.problem, self.problem.schema());
        let (predicate, objects) = self.facts.atom(lit);
        let objects = Args::from_slice(objects);
        let found = schema.effects_on(predicate, lit.is_positive()).iter().any(|&(id, at)| {
            let action = schema.normal(id);
            let effect = &action.effects[at].pattern;
            let Some(args) = unify(problem, id, effect, &objects) else { return false };
            let bound = Term::parameters(&effect.terms);
            let mut decided = action.preconditions.iter().filter(|need| {
                need.is_static && Term::parameters(&need.pattern.terms) & !bound == 0
            });
            problem.is_enabled(id)
                && decided.all(|need| {
                    let lit = self.facts.bind(problem, &need.pattern, &args, need.positive);
                    self.facts.holds_initially(lit)
                })
        });
        self.meter.charge(FACT_WORK);
        *self.known.entry(lit).has_effect.insert(found)
    }
}
