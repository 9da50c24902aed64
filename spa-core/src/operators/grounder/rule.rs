//! A rule is an action made ready for grounding: the objects that each parameter may take, and the
//! order in which to join the preconditions.

use super::reached::Reached;
use crate::collections::Table;
use crate::meter::Meter;
use crate::model::{ActionId, Atom, Instance, NormalAction, ObjectId, Pattern, PredicateId, Term};

/// The states that a grounding must serve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Those that the problem's initial state leads to. This gives the fewest operators.
    InitialState,
    /// All, so that it serves every problem with [`Instance::same_world`].
    AnyState,
}

/// The objects of a type that have some fixed unary properties. Untyped domains state types so.
pub(super) struct Range {
    pub objects: Vec<ObjectId>,
    members: Vec<u64>,
}

impl Range {
    #[inline]
    pub fn contains(&self, object: ObjectId) -> bool {
        self.members[object.index() / 64] >> (object.0 % 64) & 1 == 1
    }
}

/// Ranges, each worked out once however many parameters share it.
#[derive(Default)]
pub(super) struct Ranges {
    /// Rows of a type, then a predicate and a sign for each property.
    keys: Table<u32>,
    pub all: Vec<Range>,
    pub bytes: usize,
}

impl Ranges {
    async fn find(
        &mut self,
        problem: &Instance,
        action: &NormalAction,
        at: u8,
        meter: &Meter,
    ) -> usize {
        let ty = action.types[usize::from(at)];
        let mut key = vec![ty.0];
        for needed in &action.preconditions {
            if is_property(problem, &needed.pattern)
                && needed.pattern.terms == [Term::Parameter(at)]
            {
                key.extend([needed.pattern.predicate.0, u32::from(needed.positive)]);
            }
        }
        meter.tick(20 + action.preconditions.len()).await;
        let (id, is_new) = self.keys.intern(&key);
        if is_new {
            let members = vec![0; problem.object_bound().div_ceil(64)];
            let mut range = Range { objects: Vec::new(), members };
            for object in problem.objects_of(ty) {
                let has = |property: &[u32]| {
                    let (predicate, args) = (PredicateId(property[0]), [object][..].into());
                    problem.holds(&Atom { predicate, args }) == (property[1] == 1)
                };
                if key[1..].chunks(2).all(has) {
                    range.objects.push(object);
                    range.members[object.index() / 64] |= 1 << (object.0 % 64);
                }
                meter.tick(3 + 10 * (key.len() - 1)).await;
            }
            self.bytes += size_of_val(&*range.objects) + size_of_val(&*range.members);
            self.all.push(range);
        }
        id
    }
}

/// In doubt it says yes.
#[inline]
pub(super) fn meets_static_formulas(
    problem: &Instance,
    action: &NormalAction,
    args: &[ObjectId],
    meter: &Meter,
) -> bool {
    action.static_formulas.iter().all(|formula| {
        let mut evaluator = crate::model::Evaluator::new(problem);
        let holds = evaluator.holds(formula, args);
        meter.charge(evaluator.work);
        holds || evaluator.has_given_up()
    })
}

fn is_property(problem: &Instance, pattern: &Pattern) -> bool {
    matches!(*pattern.terms, [Term::Parameter(_)])
        && problem.schema().is_static(pattern.predicate)
        && !problem.is_computed(pattern.predicate)
}

/// How grounding treats a precondition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It must match a reached fact.
    Joined,
    /// It has no parameter, and the rule waits until it is reached.
    Gate,
    /// It is fixed and negative.
    Absent,
    /// A function decides it.
    Computed,
    /// It is left to the search.
    Assumed,
    /// It is fixed, and holds for all objects in the ranges.
    Settled,
}

/// One move of a join. A precondition or equality is known by its position in the action.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// Tries each fact that matches a precondition, given the parameters that are `bound`.
    Scan {
        precondition: usize,
        bound: u64,
    },
    /// Tries each object in a parameter's range.
    Choose(usize),
    Present(usize),
    Absent(usize),
    Ask(usize),
    Compare(usize),
}

pub(super) struct Rule<'p> {
    pub id: ActionId,
    pub action: &'p NormalAction,
    /// For each parameter, a position in [`Ranges::all`].
    pub ranges: Vec<usize>,
    pub roles: Vec<Role>,
}

impl<'p> Rule<'p> {
    /// `None` if the action plainly can never run.
    pub async fn new(
        problem: &'p Instance,
        id: ActionId,
        reach: Reach,
        known: &mut Ranges,
        meter: &Meter,
    ) -> Option<Self> {
        let action = problem.schema().normal(id);
        meter.tick(20 + 10 * action.preconditions.len()).await;
        if !problem.is_enabled(id) {
            return None;
        }
        let mut roles = Vec::with_capacity(action.preconditions.len());
        for needed in &action.preconditions {
            let (pattern, positive) = (&needed.pattern, needed.positive);
            roles.push(match (needed.is_static, Term::parameters(&pattern.terms)) {
                (true, 0) if problem.holds(&pattern.bind(&[])) != positive => return None,
                (true, 0) => Role::Settled,
                (true, _) if problem.is_computed(pattern.predicate) => Role::Computed,
                (true, _) if is_property(problem, pattern) => Role::Settled,
                (true, _) if !positive => Role::Absent,
                (false, _) if !positive || reach == Reach::AnyState => Role::Assumed,
                (false, 0) => Role::Gate,
                _ => Role::Joined,
            });
        }
        let mut ranges = Vec::with_capacity(action.types.len());
        for at in 0..action.types.len() {
            ranges.push(known.find(problem, action, at as u8, meter).await);
        }
        let can_bind = ranges.iter().all(|&range| !known.all[range].objects.is_empty());
        can_bind.then_some(Self { id, action, ranges, roles })
    }

    #[inline]
    pub fn pattern(&self, precondition: usize) -> &'p Pattern {
        &self.action.preconditions[precondition].pattern
    }

    /// The moves that complete a step once `trigger`, if any, has matched a fact. Each test comes as
    /// early as it can, and the scan that promises the fewest matches comes next.
    pub fn join_order(
        &self,
        problem: &Instance,
        trigger: Option<usize>,
        ranges: &Ranges,
        reached: &Reached,
    ) -> Vec<Move> {
        let needs = |at: usize| Term::parameters(&self.pattern(at).terms);
        let is_left = |&at: &usize| {
            Some(at) != trigger && matches!(self.roles[at], Role::Joined | Role::Absent)
        };
        let mut left: Vec<usize> = (0..self.roles.len()).filter(is_left).collect();
        let (mut moves, mut bound, mut compared) = (Vec::new(), trigger.map_or(0, needs), None);
        loop {
            for (at, equality) in self.action.equalities.iter().enumerate() {
                let is_ready =
                    |bound: u64| Term::parameters(&[equality.left, equality.right]) & !bound == 0;
                if is_ready(bound) && !compared.is_some_and(is_ready) {
                    moves.push(Move::Compare(at));
                }
            }
            compared = Some(bound);
            moves.extend(left.extract_if(.., |at| needs(*at) & !bound == 0).map(|at| {
                if self.roles[at] == Role::Joined { Move::Present(at) } else { Move::Absent(at) }
            }));
            let matches = |at| self.matches(problem, self.pattern(at), bound, ranges, reached);
            let scans = left.iter().copied().filter(|&at| self.roles[at] == Role::Joined);
            let best = scans.map(|at| (matches(at), at)).min_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, precondition)) = best {
                moves.push(Move::Scan { precondition, bound });
                left.retain(|&at| at != precondition);
                bound |= needs(precondition);
            } else if let Some(at) = (0..self.ranges.len()).find(|at| bound >> at & 1 == 0) {
                moves.push(Move::Choose(at));
                bound |= 1 << at;
            } else {
                // Last, so that a function is asked only about steps that may run otherwise.
                let computed = (0..self.roles.len()).filter(|&at| self.roles[at] == Role::Computed);
                moves.extend(computed.map(Move::Ask));
                return moves;
            }
        }
    }

    /// A guess at how many facts match a pattern. Fluents may all come true in the end.
    fn matches(
        &self,
        problem: &Instance,
        pattern: &Pattern,
        bound: u64,
        ranges: &Ranges,
        reached: &Reached,
    ) -> f64 {
        let tuples = |set: u64| -> f64 {
            let members = self.ranges.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1);
            members.map(|(_, &range)| ranges.all[range].objects.len() as f64).product()
        };
        let used = Term::parameters(&pattern.terms);
        if !problem.schema().is_static(pattern.predicate) {
            return tuples(used & !bound);
        }
        let facts = f64::from(reached.of_predicate(pattern.predicate).len);
        (facts / tuples(used & bound)).min(tuples(used & !bound))
    }
}
