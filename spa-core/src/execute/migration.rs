//! A migration moves an agenda to another problem, in which ids may stand for other objects.

use std::collections::BTreeSet;

use super::agenda::Agenda;
use super::schedule::Schedule;
use crate::model::{Atom, Condition, Instance};

impl Agenda {
    /// Takes in every difference between two problems of one domain.
    pub fn migrate(&mut self, old: &Instance, new: &Instance) {
        if old.same_world(new) && old.objects().all(|id| new.same_object(old, id) == Some(id)) {
            for (from, to, value) in [(old, new, false), (new, old, true)] {
                for atom in from.fluent_facts().filter(|atom| !to.holds(atom)) {
                    self.notice(&atom, value);
                }
            }
        } else {
            self.renumber(old, new);
            self.doubt_everything();
        }
        let mut goals: BTreeSet<Condition> = new.goals().collect();
        let mut is_same = true;
        self.levels.retain(|goal| {
            let stays = goals.remove(goal);
            is_same &= stays;
            stays
        });
        self.is_settled &= is_same && goals.is_empty();
        for goal in goals {
            self.levels.insert(goal, 0);
        }
    }

    /// Rewrites every id, and lets go of whatever names an object that is gone.
    fn renumber(&mut self, old: &Instance, new: &Instance) {
        let atom = |atom: &mut Atom| {
            atom.args.iter_mut().all(|arg| new.same_object(old, *arg).map(|id| *arg = id).is_some())
        };
        let goals = |goals: &mut Vec<Condition>| {
            let is_whole = goals.iter_mut().all(|goal| atom(&mut goal.atom));
            goals.sort_unstable();
            is_whole
        };
        let promised = self.shelve().and_then(|mut it| goals(&mut it.goals).then_some(it));
        self.levels.retain(|goal| atom(&mut goal.atom));
        for level in &mut self.levels.0 {
            level.verdict.take_if(|verdict| !goals(&mut verdict.goals));
            level.shelved.retain_mut(|step| {
                new.same_call(old, &step.call).map(|call| step.call = call).is_some()
            });
        }
        for step in &mut self.running {
            step.call = step.call.take().and_then(|call| new.same_call(old, &call));
            step.footprint.0.retain_mut(|(claimed, _)| atom(claimed));
        }
        self.repair.take_if(|repair| !goals(&mut repair.target.goals));
        self.schedule = promised.map(Schedule::empty);
    }
}
