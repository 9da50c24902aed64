//! The reach is what could come to hold if nothing were ever lost, and how far any step is from it.
//!
//! The grounder's reachability cannot serve here. It lists only the steps that can run, and an
//! explanation is about those that cannot: so a walk counts unmet preconditions instead of stopping
//! at one. And it takes any fact that actions change as possibly false, so it never finds a door
//! that stays locked.

use std::collections::BTreeMap;

use crate::meter::{Held, Meter};
use crate::model::{
    Action, ActionId, Args, Call, Condition, Instance, ObjectId, Pattern, Precondition, Term,
};

/// The work of looking up one fact.
const LOOKUP: usize = 30;
/// The memory of one gained condition: in a tree whose nodes may be half empty, and in the history.
const GAIN_BYTES: usize = 2 * size_of::<(Condition, Call)>() + size_of::<Args>();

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

    fn visit(&mut self, call: &Call, misses: Misses);
}

/// A condition outside this set is out of reach. One inside it may still be.
pub(super) struct Reach<'a> {
    pub problem: &'a Instance,
    /// The conditions that are false at first, each with one of the earliest steps to give it.
    gained: BTreeMap<Condition, Call>,
    /// Their arguments in the order gained, by predicate and sign.
    history: Vec<[Vec<Args>; 2]>,
    held: Held<'a>,
}

pub(super) fn needs(problem: &Instance, call: &Call) -> impl Iterator<Item = Condition> {
    problem.schema().action(call.action).needs(&call.args)
}

pub(super) fn gives(problem: &Instance, call: &Call) -> impl Iterator<Item = Condition> {
    problem.schema().action(call.action).gives(&call.args)
}

/// The arguments that a step must have for `pattern` to be about `objects`.
pub(super) fn unify(
    pattern: &Pattern,
    objects: &[ObjectId],
    count: usize,
) -> Option<Vec<Option<ObjectId>>> {
    let mut known = vec![None; count];
    let agrees = pattern.terms.iter().zip(objects).all(|(term, &object)| match *term {
        Term::Parameter(at) => *known[usize::from(at)].get_or_insert(object) == object,
        Term::Constant(constant) => constant == object,
    });
    agrees.then_some(known)
}

/// Gathers what the steps that can run add to a [`Reach`].
struct Gains<'a> {
    reach: &'a Reach<'a>,
    found: BTreeMap<Condition, Call>,
    /// One action alone can give more than fits in memory.
    held: Held<'a>,
}

impl Visitor for Gains<'_> {
    fn is_promising(&self, misses: Misses) -> bool {
        misses == Misses::default()
    }

    fn visit(&mut self, call: &Call, _: Misses) {
        let Self { reach, found, held } = self;
        if !reach.problem.is_barred(call.action, &call.args) {
            for gain in gives(reach.problem, call).filter(|gain| !reach.may_hold(gain)) {
                // The least, so that the order of the walks does not show.
                let supplier = found.entry(gain).or_insert_with(|| call.clone());
                if call < supplier {
                    supplier.clone_from(call);
                }
            }
            held.set(found.len() * GAIN_BYTES);
        }
    }
}

impl<'a> Reach<'a> {
    pub async fn new(problem: &'a Instance, meter: &'a Meter) -> Self {
        let schema = problem.schema();
        let history = vec![Default::default(); schema.predicates.len()];
        let mut reach = Self { problem, gained: BTreeMap::new(), history, held: meter.hold() };
        let mut seen = vec![None; schema.actions.len()];
        loop {
            let before = reach.gained.len();
            for action in schema.action_ids().filter(|&id| problem.is_enabled(id)) {
                for (gain, call) in reach.gains(action, &mut seen[action.index()], meter).await {
                    let Condition { atom, positive } = gain.clone();
                    reach.history[atom.predicate.index()][usize::from(positive)].push(atom.args);
                    reach.gained.insert(gain, call);
                }
                reach.held.set(reach.gained.len() * GAIN_BYTES);
            }
            if reach.gained.len() == before {
                return reach;
            }
        }
    }

    /// What an action gives that is new. After its first turn only a step that needs a later gain
    /// can, so `seen` keeps how much of the history each precondition has been tried with.
    async fn gains(
        &self,
        id: ActionId,
        seen: &mut Option<Vec<usize>>,
        meter: &Meter,
    ) -> BTreeMap<Condition, Call> {
        let Action { parameters, preconditions, .. } = self.problem.schema().action(id);
        let history = |need: &Precondition| {
            &self.history[need.pattern.predicate.index()][usize::from(need.positive)]
        };
        let mut gains = Gains { reach: self, found: BTreeMap::new(), held: meter.hold() };
        meter.tick(LOOKUP + preconditions.len()).await;
        match seen.replace(preconditions.iter().map(|need| history(need).len()).collect()) {
            None => self.walk(id, &vec![None; parameters.len()], &mut gains, meter).await,
            Some(seen) => {
                for (need, seen) in preconditions.iter().zip(seen) {
                    for args in &history(need)[seen..] {
                        meter.tick(LOOKUP).await;
                        if let Some(known) = unify(&need.pattern, args, parameters.len()) {
                            self.walk(id, &known, &mut gains, meter).await;
                        }
                    }
                }
            }
        }
        gains.found
    }

    pub fn may_hold(&self, condition: &Condition) -> bool {
        self.gained.contains_key(condition)
            || self.problem.holds(&condition.atom) == condition.positive
    }

    /// A step that gives `condition`, and needs only what was gained before it.
    pub fn first_supplier(&self, condition: &Condition) -> Option<&Call> {
        self.gained.get(condition)
    }

    /// Visits the steps of an action that have the `known` arguments, are well typed, meet the
    /// action's equalities, and stay promising.
    pub async fn walk(
        &self,
        id: ActionId,
        known: &[Option<ObjectId>],
        visitor: &mut impl Visitor,
        meter: &Meter,
    ) {
        let action = self.problem.schema().action(id);
        // Known arguments go first, so that preconditions can be tested early.
        let mut order: Vec<usize> = (0..known.len()).collect();
        order.sort_by_key(|&parameter| known[parameter].is_none());
        let mut binding = Binding { action, depth_of: vec![0; known.len()] };
        order.iter().zip(1..).for_each(|(&parameter, depth)| binding.depth_of[parameter] = depth);
        let mut call = Call { action: id, args: Args::from_elem(ObjectId(0), known.len()) };
        let mut stack = vec![(0, ObjectId(0), Misses::default())];
        while let Some((depth, object, misses)) = stack.pop() {
            meter.tick(LOOKUP * (1 + action.preconditions.len() / 2)).await;
            if depth > 0 {
                call.args[order[depth - 1]] = object;
            }
            let misses = self.test(&binding, depth, &call.args, misses);
            let Some(misses) = misses.filter(|&misses| visitor.is_promising(misses)) else {
                continue;
            };
            let Some(&next) = order.get(depth) else {
                visitor.visit(&call, misses);
                continue;
            };
            let may_miss = visitor.is_promising(Misses { fixed: misses.fixed + 1, ..misses });
            let ty = action.parameters[next].ty;
            let objects = (known[next].map(|object| vec![object]))
                .or_else(|| self.related(&binding, next, &call.args).filter(|_| !may_miss))
                .unwrap_or_else(|| self.problem.objects_of(ty).collect());
            meter.charge(objects.len());
            let objects = objects.into_iter().rev().filter(|&it| self.problem.is_a(it, ty));
            stack.extend(objects.map(|object| (depth + 1, object, misses)));
        }
    }

    /// Adds the misses that first show at `depth`, or gives `None` if an equality fails there.
    fn test(&self, binding: &Binding, depth: usize, args: &Args, so_far: Misses) -> Option<Misses> {
        let is_due = |terms: &[Term]| binding.depth(terms) == depth;
        let mut equalities = binding.action.equalities.iter();
        if equalities.any(|test| is_due(&[test.left, test.right]) && !test.holds(args)) {
            return None;
        }
        let mut misses = so_far;
        for need in binding.action.preconditions.iter().filter(|need| is_due(&need.pattern.terms)) {
            let need = need.bind(args);
            let is_fixed = self.problem.schema().is_static(need.atom.predicate);
            let count = if is_fixed { &mut misses.fixed } else { &mut misses.fluent };
            *count += usize::from(!self.may_hold(&need));
        }
        Some(misses)
    }

    /// The only objects that `parameter` can take, if a fixed precondition ties it to a bound term.
    fn related(&self, binding: &Binding, parameter: usize, args: &Args) -> Option<Vec<ObjectId>> {
        let needs = binding.action.preconditions.iter().filter(|need| need.positive);
        let patterns = needs.map(|need| &need.pattern);
        let mut fixed = patterns.filter(|it| self.problem.schema().is_static(it.predicate));
        fixed.find_map(|pattern| {
            let terms = &pattern.terms;
            let own = terms.iter().position(|&term| term == Term::Parameter(parameter as u8))?;
            let is_bound = |&term: &Term| binding.depth(&[term]) < binding.depth_of[parameter];
            let bound = terms.iter().position(is_bound)?;
            let facts =
                self.problem.facts_with(pattern.predicate, bound, &[terms[bound].bind(args)]);
            let mut objects: Vec<ObjectId> = facts.map(|fact| fact[own]).collect();
            objects.sort_unstable();
            objects.dedup();
            Some(objects)
        })
    }
}

/// The order in which a walk binds an action's parameters.
struct Binding<'a> {
    action: &'a Action,
    /// For each parameter, how many are bound once it is.
    depth_of: Vec<usize>,
}

impl Binding<'_> {
    /// How many parameters are bound once all of `terms` are.
    fn depth(&self, terms: &[Term]) -> usize {
        let depths = terms.iter().map(|term| match *term {
            Term::Parameter(at) => self.depth_of[usize::from(at)],
            Term::Constant(_) => 0,
        });
        depths.max().unwrap_or(0)
    }
}
