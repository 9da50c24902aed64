//! The chain from a goal that is out of reach down to what is missing.
//!
//! Every step that would give such a condition fails, so many chains are true. The telling one is
//! the chain that changes subject most often: from "not in the vault" to "the door is locked" to
//! "there is no key", and not from room to room until the map ends.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};

use super::finding::{End, Finding};
use super::reach::{Misses, Reach, Visitor};
use crate::meter::Meter;
use crate::model::{ActionId, Call, Equality, Instance, ObjectId, Pattern, Term, TypeId};
use crate::operators::{Lit, unify};

/// Equally close steps that are followed from one condition, and conditions that are looked into
/// once there is an answer: more of either may find a more telling chain, and takes longer.
const BRANCHES: usize = 16;
const CONDITIONS: usize = 500;

/// A step that would help, and what it lacks.
type Lack = (Call, Lit);

/// How well an end explains, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Merit {
    FarMiss,
    Circular,
    /// Nothing stands in a step's way but fixed facts.
    NearMiss,
    DeadEnd,
}

/// The steps that come closest to giving the last condition of `path`.
struct Ways<'a> {
    path: &'a [Lit],
    /// Those that lack only conditions which actions change, and how many they lack.
    open: (Vec<Call>, usize),
    /// The closest that lacks a fixed fact or is forbidden, which counts as one.
    shut: Option<(Call, Misses)>,
    circular: Option<(End, Misses)>,
    /// Why there is no step at all, if there is none.
    absence: End,
    /// Whether the last walk came upon any step.
    has_step: bool,
}

impl Visitor for Ways<'_> {
    fn is_promising(&self, misses: Misses) -> bool {
        let as_shut = Misses { fixed: misses.fixed.max(1), ..misses };
        (misses.fixed == 0 && misses.fluent <= self.open.1)
            || self.shut.as_ref().is_none_or(|&(_, best)| as_shut < best)
    }

    fn visit(&mut self, reach: &mut Reach<'_>, call: Call, needs: &[Lit], mut misses: Misses) {
        let problem = reach.problem;
        self.has_step = true;
        if !reach.effects(&call, needs).iter().any(|given| self.path.last() == Some(given)) {
            return;
        }
        let is_forbidden = !problem.admits(call.action, &call.args);
        misses.fixed += usize::from(is_forbidden);
        if let Some(&need) = needs.iter().find(|need| self.path.contains(need)) {
            if self.circular.as_ref().is_none_or(|&(_, best)| misses < best) {
                self.circular =
                    Some((End::Circular(call, reach.operators.facts.condition(need)), misses));
            }
        } else if misses.fixed > 0 {
            let wins =
                |&(_, best): &(Call, Misses)| misses < best || misses == best && is_forbidden;
            if self.shut.as_ref().is_none_or(wins) {
                self.shut = Some((call, misses));
            }
        } else if misses.fluent < self.open.1 {
            self.open = (vec![call], misses.fluent);
        } else if misses.fluent == self.open.1 && self.open.0.len() < BRANCHES {
            self.open.0.push(call);
        }
    }
}

impl<'a> Ways<'a> {
    async fn find(reach: &mut Reach<'_>, path: &'a [Lit]) -> Self {
        let (open, absence) = ((vec![], usize::MAX), End::NoAction);
        let mut ways = Self { path, open, shut: None, circular: None, absence, has_step: false };
        let (problem, wanted) = (reach.problem, path[path.len() - 1]);
        let (predicate, objects) = reach.operators.facts.atom(wanted);
        let objects = objects.to_vec();
        for &(id, at) in problem.schema().effects_on(predicate, wanted.is_positive()) {
            let effect = &problem.schema().normal(id).effects[at].pattern;
            let Some(args) = unify(problem, id, effect, &objects) else { continue };
            if let Some(ty) = empty_type(problem, id, effect) {
                ways.absence = End::NoObject(id, ty);
                continue;
            }
            ways.has_step = false;
            reach.walk(id, effect, wanted, &mut ways).await;
            // With no better step known, a walk passes over none but for the action's equalities.
            if !ways.has_step && matches!(ways.absence, End::NoAction | End::Inequality(..)) {
                ways.absence = blame_equalities(problem, id, effect, &args);
            }
        }
        ways
    }

    /// The ways in which a chain can stop here, each with any last link that it adds.
    fn ends(&self, reach: &mut Reach<'_>) -> Vec<(Merit, Option<Lack>, End)> {
        let (problem, mut ends) = (reach.problem, Vec::new());
        if let Some((call, misses)) = &self.shut {
            let lack = reach.needs(call).into_iter().find(|&need| {
                problem.schema().is_static(reach.operators.facts.atom(need).0)
                    && !reach.may_hold(need)
            });
            let merit = match (misses.fluent, &lack) {
                (0, None) => Merit::DeadEnd,
                (0, Some(_)) => Merit::NearMiss,
                _ => Merit::FarMiss,
            };
            ends.push(match lack {
                Some(lack) => (merit, Some((call.clone(), lack)), End::NoAction),
                None => (merit, None, End::Forbidden(call.clone())),
            });
        }
        if let Some((end, _)) = &self.circular {
            ends.push((Merit::Circular, None, end.clone()));
        }
        if ends.is_empty() && self.open.0.is_empty() {
            ends.push((Merit::DeadEnd, None, self.absence.clone()));
        }
        ends
    }
}

/// The type of a parameter that `effect` leaves free, if it has no object.
fn empty_type(problem: &Instance, action: ActionId, effect: &Pattern) -> Option<TypeId> {
    let (types, bound) = (&problem.schema().normal(action).types, Term::parameters(&effect.terms));
    let mut free = (0..types.len()).filter(|at| bound >> at & 1 == 0).map(|at| types[at]);
    free.find(|&ty| problem.objects_of(ty).next().is_none())
}

/// Why an action's equalities leave no step in which `effect` has its objects from `args`.
fn blame_equalities(problem: &Instance, id: ActionId, effect: &Pattern, args: &[ObjectId]) -> End {
    let bound = Term::parameters(&effect.terms);
    let equalities = problem.schema().normal(id).equalities.iter();
    let (decided, open): (Vec<Equality>, _) =
        equalities.partition(|it| Term::parameters(&[it.left, it.right]) & !bound == 0);
    match decided.into_iter().find(|equality| !equality.holds(args)) {
        Some(failed) => End::Inequality(id, failed),
        None => End::TooFewObjects(id, open),
    }
}

/// Fills in the chain and end of a finding whose one goal lies outside `reach`.
pub(super) async fn follow_chain(reach: &mut Reach<'_>, finding: &mut Finding, meter: &Meter) {
    let goal = reach.operators.facts.enter(reach.problem, &finding.goals[0]);
    let (mut queue, mut seen) = (VecDeque::from([Vec::<Lack>::new()]), BTreeSet::from([goal]));
    let (mut best, mut looked) = (None, 0);
    while let Some(chain) = queue.pop_front().filter(|_| best.is_none() || looked < CONDITIONS) {
        looked += 1;
        meter.tick(chain.len() * 20).await;
        let conditions = chain.iter().map(|(_, condition)| condition);
        let path: Vec<Lit> = [&goal].into_iter().chain(conditions).cloned().collect();
        let subjects: BTreeSet<_> =
            path.iter().map(|&lit| reach.operators.facts.atom(lit).0).collect();
        let ways = Ways::find(reach, &path).await;
        for (merit, last, end) in ways.ends(reach) {
            let misses = ways.shut.as_ref().filter(|_| last.is_some()).map(|&(_, misses)| misses);
            let score = Some((subjects.len(), merit, Reverse(misses)));
            if score > best {
                best = score;
                let lacks = chain.iter().cloned().chain(last);
                let lacks =
                    lacks.map(|(call, lit)| (Some(call), reach.operators.facts.condition(lit)));
                (finding.chain, finding.end) = (lacks.collect(), end);
            }
        }
        for call in &ways.open.0 {
            for lack in reach.needs(call).into_iter().filter(|&need| !reach.may_hold(need)) {
                // Until there is an answer, a condition may be met again by another way: a path
                // never repeats one, so following it always comes to an end.
                let is_new = seen.insert(lack);
                if is_new || (best.is_none() && queue.is_empty()) {
                    queue.push_back([&chain[..], &[(call.clone(), lack)]].concat());
                }
            }
        }
    }
}
