//! A run is one pass through a join. It finds the bindings of one action that have a given effect.

use smallvec::{SmallVec, smallvec};

use super::candidates::Asking;
use super::join::{Join, Stage};
use super::{Knowledge, Scope, effects};
use crate::analysis::{Catalog, Lit};
use crate::meter::Meter;
use crate::model::{Action, ActionId, Args, Instance, ObjectId, Pattern, Term};

/// Bindings tried for one effect: more finds rarer achievers, and pauses less often.
pub(super) const MOST_TRIES: usize = 4096;
/// Up to this many achievers, one strange need is let pass: more finds shorter ways, and takes longer.
const FEW: usize = 32;

/// The work of starting a run, of trying one object, and of meeting a new fact.
const RUN_WORK: usize = 40;
const TRY_WORK: usize = 8;
const FACT_WORK: usize = 30;

type Bindings = SmallVec<[ObjectId; 8]>;

/// The bindings that the runs for one condition have found. A binding is as strange as it has needs
/// that neither the initial state nor any step of the plan makes true.
#[derive(Debug, Default)]
pub(super) struct Finds {
    /// Each one's action and strangeness.
    bindings: Vec<(ActionId, usize)>,
    args: Vec<ObjectId>,
    needs: Vec<Lit>,
    scope: Scope,
    least_strange: usize,
    /// Whether a binding was left out for being strange.
    pub is_filtered: bool,
    /// Whether the focus left out an object.
    pub is_narrowed: bool,
    /// Whether a run was cut short.
    pub is_cut: bool,
}

impl Finds {
    pub fn start(&mut self, scope: Scope) {
        self.bindings.clear();
        self.args.clear();
        self.needs.clear();
        (self.scope, self.least_strange) = (scope, usize::MAX);
        (self.is_filtered, self.is_narrowed, self.is_cut) = (false, false, false);
    }

    fn admits(&mut self, strange: usize) -> bool {
        let tolerated = usize::from(self.bindings.len() <= FEW);
        let admits = self.scope == Scope::All || strange <= self.least_strange.max(tolerated);
        self.is_filtered |= !admits;
        admits
    }

    /// Calls `each` with the action, arguments and preconditions of each binding that is kept.
    pub fn each(
        &mut self,
        problem: &Instance,
        mut each: impl FnMut(ActionId, &[ObjectId], &[Lit]),
    ) {
        let (mut args, mut needs) = (0..0, 0..0);
        for at in 0..self.bindings.len() {
            let (id, strange) = self.bindings[at];
            let action = problem.schema().action(id);
            args = args.end..args.end + action.parameters.len();
            needs = needs.end..needs.end + action.preconditions.len();
            if self.admits(strange) {
                each(id, &self.args[args.clone()], &self.needs[needs.clone()]);
            }
        }
    }
}

pub(super) struct Run<'a> {
    problem: &'a Instance,
    meter: &'a Meter,
    catalog: &'a mut Catalog,
    known: &'a mut Knowledge,
    wanted: Lit,
    id: ActionId,
    action: &'a Action,
    args: Bindings,
    /// The preconditions that are ground so far, by position.
    needs: SmallVec<[Lit; 12]>,
    tries: usize,
}

impl<'a> Run<'a> {
    /// `None` if the action's effect cannot be `wanted`.
    pub fn new(
        problem: &'a Instance,
        meter: &'a Meter,
        catalog: &'a mut Catalog,
        known: &'a mut Knowledge,
        (id, effect): (ActionId, usize),
        wanted: Lit,
    ) -> Option<Self> {
        let args =
            unify(problem, id, &effects(problem, id, wanted)[effect], catalog.atom(wanted).1)?;
        let action = problem.schema().action(id);
        let needs = smallvec![Lit::default(); action.preconditions.len()];
        Some(Self { problem, meter, catalog, known, wanted, id, action, args, needs, tries: 0 })
    }

    pub fn through(mut self, join: &Join) {
        let facts = self.catalog.fact_count();
        if let Some(strange) = self.test(&join.tests, 0) {
            self.extend(&join.stages, strange);
        }
        self.meter.charge(
            RUN_WORK + TRY_WORK * self.tries + FACT_WORK * (self.catalog.fact_count() - facts),
        );
        self.known.finds.is_cut |= self.tries >= MOST_TRIES;
    }

    fn extend(&mut self, stages: &[Stage], strange: usize) {
        let Some((stage, rest)) = stages.split_first() else { return self.emit(strange) };
        let Self { problem, meter, action, .. } = *self;
        let Knowledge { candidates, focus, trail, finds, .. } = self.known;
        let (start, asking) =
            (trail.len(), Asking { problem, meter, action, stage, args: &self.args });
        finds.is_narrowed |= candidates.append(asking, focus, trail);
        self.tries += 1;
        for at in start..self.known.trail.len() {
            if self.tries >= MOST_TRIES {
                break;
            }
            self.tries += 1;
            self.args[stage.parameter] = self.known.trail[at];
            if let Some(strange) = self.test(&stage.tests, strange) {
                self.extend(rest, strange);
            }
        }
        self.known.trail.truncate(start);
    }

    fn emit(&mut self, strange: usize) {
        let (action, args) = (self.action, &self.args[..]);
        // A step that deletes and adds one fact leaves it true.
        let is_undone = || {
            let (predicate, objects) = self.catalog.atom(self.wanted);
            let mut adds = action.adds.iter().filter(|add| add.predicate == predicate);
            adds.any(|add| add.objects(args).eq(objects.iter().copied()))
        };
        if action.equalities.iter().all(|equality| equality.holds(args))
            && (self.wanted.is_positive() || !is_undone())
            && !self.problem.is_barred(self.id, args)
        {
            let finds = &mut self.known.finds;
            finds.bindings.push((self.id, strange));
            finds.args.extend(args.iter().copied());
            finds.needs.extend(self.needs.iter().copied());
            finds.least_strange = finds.least_strange.min(strange);
        }
    }

    /// Grounds these preconditions and adds the strange ones to `strange`, unless one rules the
    /// binding out.
    #[inline]
    fn test(&mut self, tests: &[usize], mut strange: usize) -> Option<usize> {
        for &at in tests {
            let need = &self.action.preconditions[at];
            let lit = self.catalog.bound(self.problem, &need.pattern, &self.args, need.positive);
            self.needs[at] = lit;
            if lit == self.wanted {
                return None;
            }
            if self.catalog.holds_initially(lit) {
                continue;
            }
            if self.problem.schema().is_static(need.pattern.predicate) {
                return None;
            }
            if !self.known.entry(lit).is_familiar {
                strange += 1;
                if !(self.known.finds.admits(strange) && self.has_effect(lit)) {
                    return None;
                }
            }
        }
        Some(strange)
    }

    /// Whether an effect matches `lit` without making one of its action's static needs false.
    fn has_effect(&mut self, lit: Lit) -> bool {
        if let Some(known) = self.known.entry(lit).has_effect {
            return known;
        }
        let (problem, schema) = (self.problem, self.problem.schema());
        let (predicate, objects) = self.catalog.atom(lit);
        let objects = Args::from_slice(objects);
        let found = schema.effects_on(predicate, lit.is_positive()).iter().any(|&(id, at)| {
            let effect = &effects(problem, id, lit)[at];
            let Some(args) = unify(problem, id, effect, &objects) else { return false };
            let bound = Term::parameters(&effect.terms);
            schema.action(id).preconditions.iter().all(|need| {
                !schema.is_static(need.pattern.predicate)
                    || Term::parameters(&need.pattern.terms) & !bound != 0
                    || {
                        let lit = self.catalog.bound(problem, &need.pattern, &args, need.positive);
                        self.catalog.holds_initially(lit)
                    }
            })
        });
        self.meter.charge(FACT_WORK);
        *self.known.entry(lit).has_effect.insert(found)
    }
}

/// Arguments for the action under which `effect` names `objects`. The others are arbitrary.
fn unify(
    problem: &Instance,
    id: ActionId,
    effect: &Pattern,
    objects: &[ObjectId],
) -> Option<Bindings> {
    let parameters = &problem.schema().action(id).parameters;
    let mut args: Bindings = smallvec![ObjectId(0); parameters.len()];
    for (&term, &object) in effect.terms.iter().zip(objects) {
        if let Term::Parameter(at) = term {
            if !problem.is_a(object, parameters[usize::from(at)].ty) {
                return None;
            }
            args[usize::from(at)] = object;
        }
    }
    (effect.objects(&args).eq(objects.iter().copied()) && problem.is_enabled(id)).then_some(args)
}
