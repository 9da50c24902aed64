//! The reach is what could come to hold if nothing were ever lost (relaxed reachability), and how far
//! any step is from it.
//!
//! The grounder cannot serve here. It lists only the steps that can run, and an explanation is about
//! those that cannot: so a walk counts unmet preconditions instead of stopping at one. And it takes
//! any fact that actions change as possibly false, so it never finds a door that stays locked.
//!
//! A conditional effect counts as a step of its helper action, and every formula is taken to hold.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::collections::sort;
use crate::meter::{Held, Meter, with_outgrown};
use crate::model::{
    ActionId, Args, Call, Instance, NormalAction, NormalPrecondition, ObjectId, Pattern, Term,
};
use crate::operators::{Binder, Bindings, Detail, Join, Lit, Operators, Stage, unify};

/// The work of looking up one fact.
const LOOKUP: usize = 15;
/// The memory of one gained condition, in a tree whose nodes may be half empty.
const GAIN_BYTES: usize = 2 * size_of::<(Lit, Call)>();

/// A step's unmet preconditions. Fewer sorts first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Misses {
    /// On facts that no action changes.
    pub fixed: usize,
    pub fluent: usize,
}

/// Steers a walk over the bindings of an action.
pub(super) trait Visitor {
    /// Whether a partial binding with these misses is worth completing.
    fn is_promising(&self, misses: Misses) -> bool;

    /// `needs` has a literal for each of the action's preconditions.
    fn visit(&mut self, reach: &mut Reach<'_>, call: Call, needs: &[Lit], misses: Misses);
}

/// A condition outside this set is out of reach. One inside it may still be.
pub(super) struct Reach<'a> {
    pub problem: &'a Instance,
    meter: &'a Meter,
    pub operators: Operators,
    /// The conditions that are false at first, each with one of the earliest steps to give it.
    gained: BTreeMap<Lit, Call>,
    /// The same conditions in the order gained, by predicate and sign.
    history: Vec<[Vec<Lit>; 2]>,
    /// By action and the parameters that are known.
    joins: HashMap<(ActionId, u64), Arc<Join>>,
    held: Held<'a>,
}

/// Gathers what the steps that can run add to a [`Reach`].
#[derive(Default)]
struct Gains(BTreeMap<Lit, Call>);

impl Visitor for Gains {
    fn is_promising(&self, misses: Misses) -> bool {
        misses == Misses::default()
    }

    fn visit(&mut self, reach: &mut Reach<'_>, call: Call, needs: &[Lit], _: Misses) {
        if !reach.problem.is_barred(call.action, &call.args) {
            for gain in reach.effects(&call, needs).into_iter().filter(|&it| !reach.may_hold(it)) {
                // The least, so that the order of the walks does not show.
                let supplier = self.0.entry(gain).or_insert_with(|| call.clone());
                if call < *supplier {
                    supplier.clone_from(&call);
                }
            }
            // One action alone can give more than fits in memory.
            reach.report(self.0.len());
        }
    }
}

impl<'a> Reach<'a> {
    pub async fn new(problem: &'a Instance, meter: &'a Meter) -> Self {
        let schema = problem.schema();
        let history = vec![Default::default(); schema.predicates.len()];
        let (operators, gained, joins) = Default::default();
        let mut reach =
            Self { problem, meter, operators, gained, history, joins, held: meter.hold() };
        reach.operators.reset(Detail::Full);
        let mut seen = vec![None; schema.ids_with_helpers().count()];
        loop {
            let before = reach.gained.len();
            for action in schema.ids_with_helpers().filter(|&id| problem.is_enabled(id)) {
                for (gain, call) in reach.gains(action, &mut seen[action.index()]).await.0 {
                    let (predicate, _) = reach.operators.facts.atom(gain);
                    reach.history[predicate.index()][usize::from(gain.is_positive())].push(gain);
                    reach.gained.insert(gain, call);
                    meter.tick(LOOKUP).await;
                }
            }
            if reach.gained.len() == before {
                return reach;
            }
        }
    }

    fn report(&mut self, pending: usize) {
        let gains = self.gained.len() + pending;
        self.held.set(self.operators.bytes() + gains * GAIN_BYTES + with_outgrown(4 * gains));
    }

    fn history(&self, need: &NormalPrecondition) -> &[Lit] {
        &self.history[need.pattern.predicate.index()][usize::from(need.positive)]
    }

    /// What an action gives that is new. After its first turn only a step that needs a later gain
    /// can, so `seen` keeps how much of the history each precondition has been tried with.
    async fn gains(&mut self, id: ActionId, seen: &mut Option<Vec<usize>>) -> Gains {
        let (action, mut gains) = (self.problem.schema().normal(id), Gains::default());
        self.meter.tick(LOOKUP + action.preconditions.len()).await;
        let now = action.preconditions.iter().map(|need| self.history(need).len()).collect();
        let Some(seen) = seen.replace(now) else {
            self.join(id, 0, smallvec![ObjectId(0); action.types.len()], &mut gains).await;
            return gains;
        };
        for (need, seen) in action.preconditions.iter().zip(seen) {
            for nth in seen..self.history(need).len() {
                self.walk(id, &need.pattern, self.history(need)[nth], &mut gains).await;
            }
        }
        gains
    }

    pub fn may_hold(&self, lit: Lit) -> bool {
        self.operators.facts.holds_initially(lit) || self.gained.contains_key(&lit)
    }

    /// A step that gives `lit`, and needs only what was gained before it.
    pub fn first_supplier(&self, lit: Lit) -> Option<&Call> {
        self.gained.get(&lit)
    }

    pub fn needs(&mut self, call: &Call) -> SmallVec<[Lit; 12]> {
        let op = self.operators.enter(self.problem, call);
        op.map_or_else(SmallVec::new, |op| SmallVec::from_slice(self.operators.get(op).needs))
    }

    pub fn effects(&mut self, call: &Call, needs: &[Lit]) -> SmallVec<[Lit; 12]> {
        SmallVec::from_slice(self.operators.preview(self.problem, call, needs).effects)
    }

    /// Visits the steps of an action in which `pattern` names the fact of `lit`, and that are well
    /// typed, meet the action's equalities, and stay promising.
    pub async fn walk(
        &mut self,
        id: ActionId,
        pattern: &Pattern,
        lit: Lit,
        visitor: &mut impl Visitor,
    ) {
        self.meter.tick(LOOKUP).await;
        if let Some(args) = unify(self.problem, id, pattern, self.operators.facts.atom(lit).1) {
            self.join(id, Term::parameters(&pattern.terms), args, visitor).await;
        }
    }

    async fn join(&mut self, id: ActionId, known: u64, args: Bindings, visitor: &mut impl Visitor) {
        let (action, meter) = (self.problem.schema().normal(id), self.meter);
        let new = || Join::new(self.problem, action, known).into();
        let join = self.joins.entry((id, known)).or_insert_with(new);
        let (join, needs) = (join.clone(), vec![Lit(0); action.preconditions.len()]);
        let walk = &mut Walk { reach: self, visitor, id, action, needs };
        join.run((action, args), walk, &mut Vec::new(), usize::MAX, meter).await;
    }
}

struct Walk<'w, 'a, V> {
    reach: &'w mut Reach<'a>,
    visitor: &'w mut V,
    id: ActionId,
    action: &'a NormalAction,
    /// The preconditions that are ground so far, by position.
    needs: Vec<Lit>,
}

impl<V: Visitor> Binder for Walk<'_, '_, V> {
    type Score = Misses;

    fn candidates(
        &mut self,
        stage: &Stage,
        args: &[ObjectId],
        misses: Misses,
        out: &mut Vec<ObjectId>,
    ) {
        let (problem, ty) = (self.reach.problem, self.action.types[stage.parameter]);
        let may_miss = self.visitor.is_promising(Misses { fixed: misses.fixed + 1, ..misses });
        let mut objects: Vec<ObjectId> = match stage.anchor.filter(|_| !may_miss) {
            Some(at) => stage
                .values(problem, &self.action.preconditions[at].pattern, args)
                .flatten()
                .collect(),
            None => problem.objects_of(ty).collect(),
        };
        self.reach.meter.charge(LOOKUP + objects.len());
        sort(&mut objects);
        objects.dedup();
        out.extend(objects.into_iter().filter(|&object| problem.is_a(object, ty)));
    }

    fn test(&mut self, ground: &[usize], args: &[ObjectId], mut misses: Misses) -> Option<Misses> {
        let reach = &mut *self.reach;
        for &at in ground {
            let NormalPrecondition { pattern, positive, is_static } =
                &self.action.preconditions[at];
            self.needs[at] = reach.operators.facts.bind(reach.problem, pattern, args, *positive);
            let count = if *is_static { &mut misses.fixed } else { &mut misses.fluent };
            *count += usize::from(!reach.may_hold(self.needs[at]));
        }
        reach.meter.charge(LOOKUP * ground.len());
        reach.report(0);
        self.visitor.is_promising(misses).then_some(misses)
    }

    fn accept(&mut self, args: &[ObjectId], misses: Misses) {
        self.reach.meter.charge(LOOKUP * self.action.effects.len());
        let call = Call { action: self.id, args: Args::from_slice(args) };
        self.visitor.visit(self.reach, call, &self.needs, misses);
    }
}
