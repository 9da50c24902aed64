//! A migration moves an agenda to another problem, in which ids may stand for other objects.

use std::collections::BTreeSet;

use super::agenda::Agenda;
use super::relevance::{Change, Doubt};
use super::running::Loss;
use super::schedule::Schedule;
use crate::model::{Atom, Call, Condition, Instance, ObjectId};

impl Agenda {
    /// Takes in every difference between two problems of one domain.
    pub fn migrate(&mut self, old: &Instance, new: &Instance) {
        let (left, arrived) = (displaced(old, new), displaced(new, old));
        if !left.is_empty() {
            self.renumber(old, new);
        }
        for atom in differing_facts(old, new, &left) {
            if let Some(atom) = new.same_atom(old, &atom).filter(|atom| !new.holds(atom)) {
                self.notice(Change::Fact(&atom, false));
            }
        }
        for atom in differing_facts(new, old, &arrived) {
            let before = old.same_atom(new, &atom).filter(|atom| old.holds(atom));
            if before.is_none() {
                self.notice(Change::Fact(&atom, true));
            }
            if before.and_then(|atom| old.cost_entry(&atom)) != new.cost_entry(&atom) {
                self.notice_cost();
            }
        }
        for id in arrived.into_iter().filter(|&id| old.same_object(new, id).is_none()) {
            self.notice(Change::NewObject(new.object(id).ty));
        }
        for action in new.schema().action_ids() {
            match (old.is_enabled(action), new.is_enabled(action)) {
                (false, true) => self.notice(Change::Allowed(action)),
                (was, is) => self.is_settled &= was == is,
            }
        }
        self.is_settled &= old.barred().eq(new.barred());
        self.take_goals(new);
    }

    /// Goals that stay keep their priority. A new one gets 0.
    fn take_goals(&mut self, new: &Instance) {
        let mut goals: BTreeSet<Condition> = new.goals().collect();
        let mut is_same = true;
        self.levels.retain_goals(|goal| {
            let stays = goals.remove(goal);
            is_same &= stays;
            stays
        });
        self.is_settled &= is_same && goals.is_empty();
        for goal in goals {
            self.levels.entry(0).goals.push(goal);
        }
    }

    /// Rewrites every id, and lets go of whatever names an object that is gone.
    fn renumber(&mut self, old: &Instance, new: &Instance) {
        let atom = |atom: &mut Atom| new.same_atom(old, atom).map(|same| *atom = same).is_some();
        let goals = |goals: &mut Vec<Condition>| {
            let is_whole = goals.iter_mut().all(|goal| atom(&mut goal.atom));
            goals.sort_unstable();
            is_whole
        };
        let promised = self.shelve().and_then(|mut it| goals(&mut it.goals).then_some(it));
        self.levels.retain_goals(|goal| atom(&mut goal.atom));
        self.levels.doubts().for_each(Doubt::commit);
        let call = |call: &mut Call| new.same_call(old, call).map(|same| *call = same).is_some();
        for level in &mut self.levels.0 {
            level.verdict.take_if(|verdict| !verdict.goals.as_mut().is_none_or(goals));
            level.shelved.retain_mut(|step| call(&mut step.call));
            level.failures.retain(call);
            let count = level.aim.len();
            level.aim.retain_mut(|goal| atom(&mut goal.atom));
            level.grounds.may_improve |= level.aim.len() < count;
        }
        for step in &mut self.running {
            let args = step.action.args.iter().enumerate();
            for (at, _) in args.filter(|(_, arg)| new.find_object(&arg.identity).is_none()) {
                let loss = step.loss.get_or_insert(Loss { args: vec![], after: self.ids.last() });
                loss.args.extend((!loss.args.contains(&at)).then_some(at));
            }
            step.call.take_if(|it| !call(it));
            step.footprint.0.retain_mut(|(claimed, _)| atom(claimed));
        }
        self.schedule = promised.map(Schedule::empty);
        self.is_settled = false;
    }
}

/// The objects of `own` that `other` lacks, or has under another id.
fn displaced(own: &Instance, other: &Instance) -> Vec<ObjectId> {
    own.objects().filter(|&id| other.same_object(own, id) != Some(id)).collect()
}

/// Facts of `own`, among which is every one that `other` lacks or has with another cost.
fn differing_facts(own: &Instance, other: &Instance, displaced: &[ObjectId]) -> BTreeSet<Atom> {
    own.facts_not_in(other).chain(displaced.iter().flat_map(|&id| own.facts_about(id))).collect()
}
