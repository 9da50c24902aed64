//! A migration moves an agenda to another problem, in which ids may stand for other objects.

use std::collections::BTreeSet;

use super::agenda::Agenda;
use super::doubt::Doubt;
use super::goals::Level;
use super::running::Loss;
use super::schedule::Schedule;
use crate::collections::sort;
use crate::model::{Atom, Call, Condition, Edit, Instance};
use crate::operators::Change;

impl Agenda {
    /// Takes in every difference between two problems of one domain.
    pub fn migrate(&mut self, old: &Instance, new: &Instance) {
        if old.displaced_in(new).next().is_some() {
            self.levels.doubts().for_each(Doubt::commit);
            let call = |call: &mut Call| renumber_call(call, old, new);
            self.levels.0.iter_mut().for_each(|level| level.failures.retain(call));
            if !self.is_untouched_by_removals(old, new) {
                self.renumber(old, new);
            }
        }
        // An agent that has just joined a world need not read all that is in it.
        let is_blank = self.is_blank();
        self.is_settled &= !is_blank;
        for edit in if is_blank { Vec::new() } else { new.edits_since(old) } {
            match edit {
                Edit::Added(id) => self.notice(Change::NewObject(new.object(id).ty)),
                Edit::Removed(_) => {}
                Edit::Function { predicate, is_cost_only } => {
                    if !is_cost_only || new.reads(predicate) {
                        self.notice(Change::Stale(predicate));
                    }
                    if new.schema().predicate(predicate).is_cost_table() {
                        self.notice_cost();
                    }
                }
                Edit::Fact(atom, value) => {
                    self.notice(Change::Fact(&atom, value));
                    if value && new.schema().predicate(atom.predicate).is_cost_table() {
                        self.notice_cost();
                    }
                }
                Edit::Cost(entry) if !new.reads(entry.predicate) => self.notice_cost(),
                Edit::Cost(number) | Edit::Number(number) => {
                    let was = old.same_atom(new, &number).map_or(f64::NAN, |it| old.value(&it));
                    let (mut before, value) = (new.clone(), new.value(&number));
                    if new.schema().predicate(number.predicate).is_number() {
                        before.put_number(&number, Some(was).filter(|it| it.is_finite()));
                    }
                    self.notice_number(&before, &number, value - was);
                }
                Edit::Enabled(action, true) => self.notice(Change::Allowed(action)),
                Edit::Enabled(_, false) => self.is_settled = false,
            }
        }
        self.is_settled &= old.barred().eq(new.barred());
        self.take_goals(new);
    }

    /// Whether it has no search, step or verdict that a change could bear on.
    fn is_blank(&self) -> bool {
        let is_blank = |level: &Level| level.shelved.is_empty() && level.verdict.is_none();
        self.searches == 0
            && self.running.is_empty()
            && self.schedule.as_ref().is_none_or(Schedule::is_empty)
            && self.levels.0.iter().all(is_blank)
    }

    /// Whether objects have only been removed, and no goal or step names one, so that the plan needs no pass.
    fn is_untouched_by_removals(&self, old: &Instance, new: &Instance) -> bool {
        let levels = || self.levels.0.iter();
        let disproved = levels().flat_map(|it| &it.verdict).flat_map(|it| &it.goals).flatten();
        let mut goals = levels().flat_map(|it| it.goals.iter().chain(&it.aim)).chain(disproved);
        let scheduled = self.schedule.iter().chain(&self.prefix).flat_map(Schedule::steps);
        let waiting =
            levels().flat_map(|it| &it.shelved).chain(scheduled).map(|step| Some(&step.call));
        let mut calls = waiting.chain(self.running.iter().map(|step| step.call.as_ref()));
        // A formula may read objects that its step does not name.
        self.is_settled
            && !old.is_adl()
            && old.displaced_in(new).all(|id| new.same_object(old, id).is_none())
            && goals.all(|goal| new.same_atom(old, &goal.atom).is_some())
            && calls.all(|call| call.is_some_and(|call| new.same_call(old, call).is_some()))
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

    /// Rewrites the ids in goals and steps, and lets go of whatever names an object that is gone.
    fn renumber(&mut self, old: &Instance, new: &Instance) {
        let atom = |atom: &mut Atom| new.same_atom(old, atom).map(|same| *atom = same).is_some();
        let goals = |goals: &mut Vec<Condition>| {
            let is_whole = goals.iter_mut().all(|goal| atom(&mut goal.atom));
            sort(goals);
            is_whole
        };
        let promised = self.shelve().and_then(|mut it| goals(&mut it.goals).then_some(it));
        self.levels.retain_goals(|goal| atom(&mut goal.atom));
        let call = |call: &mut Call| renumber_call(call, old, new);
        for level in &mut self.levels.0 {
            level.verdict.take_if(|verdict| !verdict.goals.as_mut().is_none_or(goals));
            level.shelved.retain_mut(|step| call(&mut step.call));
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
            step.progress
                .iter_mut()
                .for_each(|it| it.retain(|object| new.same_object(old, object)));
            step.footprint.retain(|object| new.same_object(old, object));
        }
        self.schedule = promised.map(Schedule::empty);
        self.is_settled = false;
    }
}

/// Puts a step in the ids of `new`, and says whether its objects are all there.
fn renumber_call(call: &mut Call, old: &Instance, new: &Instance) -> bool {
    new.same_call(old, call).map(|same| *call = same).is_some()
}
