//! The chain from a goal that is out of reach down to what is missing.
//!
//! Every step that would give such a condition fails, so many chains are true. The telling one is
//! the chain that changes subject most often: from "not in the vault" to "the door is locked" to
//! "there is no key", and not from room to room until the map ends.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};

use super::diagnose::{End, Finding};
use super::reach::{Misses, Reach, Visitor, gives, needs, unify};
use crate::meter::Meter;
use crate::model::{Action, Call, Condition, Instance, ObjectId, TypeId};

/// Equally close steps that are followed from one condition, and conditions that are looked into
/// once there is an answer: more of either may find a more telling chain, and takes longer.
const BRANCHES: usize = 16;
const CONDITIONS: usize = 500;

/// A step that would help, and what it lacks.
type Lack = (Call, Condition);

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
    reach: &'a Reach<'a>,
    path: &'a [Condition],
    /// Those that lack only conditions which actions change, and how many they lack.
    open: (Vec<Call>, usize),
    /// The closest that lacks a fixed fact or is forbidden, which counts as one.
    shut: Option<(Call, Misses)>,
    circular: Option<(End, Misses)>,
    /// Why there is no step at all, if there is none.
    absence: End,
}

impl Visitor for Ways<'_> {
    fn is_promising(&self, misses: Misses) -> bool {
        let as_shut = Misses { fixed: misses.fixed.max(1), ..misses };
        (misses.fixed == 0 && misses.fluent <= self.open.1)
            || self.shut.as_ref().is_none_or(|&(_, best)| as_shut < best)
    }

    fn visit(&mut self, call: &Call, mut misses: Misses) {
        let problem = self.reach.problem;
        if !gives(problem, call).any(|given| self.path.last() == Some(&given)) {
            return;
        }
        let is_forbidden = !problem.admits(call.action, &call.args);
        misses.fixed += usize::from(is_forbidden);
        if let Some(need) = needs(problem, call).find(|need| self.path.contains(need)) {
            if self.circular.as_ref().is_none_or(|&(_, best)| misses < best) {
                self.circular = Some((End::Circular(call.clone(), need), misses));
            }
        } else if misses.fixed > 0 {
            let wins =
                |&(_, best): &(Call, Misses)| misses < best || misses == best && is_forbidden;
            if self.shut.as_ref().is_none_or(wins) {
                self.shut = Some((call.clone(), misses));
            }
        } else if misses.fluent < self.open.1 {
            self.open = (vec![call.clone()], misses.fluent);
        } else if misses.fluent == self.open.1 && self.open.0.len() < BRANCHES {
            self.open.0.push(call.clone());
        }
    }
}

impl<'a> Ways<'a> {
    async fn find(reach: &'a Reach<'a>, path: &'a [Condition], meter: &Meter) -> Self {
        let open = (vec![], usize::MAX);
        let mut ways =
            Self { reach, path, open, shut: None, circular: None, absence: End::NoAction };
        let (schema, wanted) = (reach.problem.schema(), &path[path.len() - 1]);
        for &(id, at) in schema.effects_on(wanted.atom.predicate, wanted.positive) {
            let action = schema.action(id);
            let effect = if wanted.positive { &action.adds[at] } else { &action.deletes[at] };
            if let Some(known) = unify(effect, &wanted.atom.args, action.parameters.len()) {
                match empty_type(reach.problem, action, &known) {
                    Some(ty) => ways.absence = End::NoObject(id, ty),
                    None => reach.walk(id, &known, &mut ways, meter).await,
                }
            }
        }
        ways
    }

    /// The ways in which a chain can stop here, each with any last link that it adds.
    fn ends(&self) -> Vec<(Merit, Option<Lack>, End)> {
        let (problem, mut ends) = (self.reach.problem, Vec::new());
        if let Some((call, misses)) = &self.shut {
            let is_fixed = |need: &Condition| problem.schema().is_static(need.atom.predicate);
            let lack = needs(problem, call).find(|it| is_fixed(it) && !self.reach.may_hold(it));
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

/// A parameter's type that has no object, provided that the `known` arguments suit the action.
fn empty_type(problem: &Instance, action: &Action, known: &[Option<ObjectId>]) -> Option<TypeId> {
    let mut types = action.parameters.iter().map(|parameter| parameter.ty);
    let suits = types.clone().zip(known).all(|(ty, arg)| arg.is_none_or(|it| problem.is_a(it, ty)));
    types.find(|&ty| suits && problem.objects_of(ty).next().is_none())
}

/// Fills in the chain and end of a finding whose one goal lies outside `reach`.
pub(super) async fn trace(reach: &Reach<'_>, finding: &mut Finding, meter: &Meter) {
    let goal = finding.goals[0].clone();
    let (mut queue, mut seen) =
        (VecDeque::from([Vec::<Lack>::new()]), BTreeSet::from([goal.clone()]));
    let (mut best, mut looked) = (None, 0);
    while let Some(chain) = queue.pop_front().filter(|_| best.is_none() || looked < CONDITIONS) {
        looked += 1;
        meter.tick(chain.len() * 20).await;
        let conditions = chain.iter().map(|(_, condition)| condition);
        let path: Vec<Condition> = [&goal].into_iter().chain(conditions).cloned().collect();
        let subjects: BTreeSet<_> = path.iter().map(|it| it.atom.predicate).collect();
        let ways = Ways::find(reach, &path, meter).await;
        for (merit, last, end) in ways.ends() {
            let misses = ways.shut.as_ref().filter(|_| last.is_some()).map(|&(_, misses)| misses);
            let score = Some((subjects.len(), merit, Reverse(misses)));
            if score > best {
                best = score;
                (finding.chain, finding.end) = (chain.iter().cloned().chain(last).collect(), end);
            }
        }
        for call in &ways.open.0 {
            for lack in needs(reach.problem, call).filter(|need| !reach.may_hold(need)) {
                // Until there is an answer, a condition may be met again by another way: a path
                // never repeats one, so following it always comes to an end.
                let is_new = seen.insert(lack.clone());
                if is_new || (best.is_none() && queue.is_empty()) {
                    queue.push_back([&chain[..], &[(call.clone(), lack)]].concat());
                }
            }
        }
    }
}
