//! The candidates of a stage are the objects that its parameter may take. A join asks for the same
//! ones again and again, so they are kept.

use std::ops::Range;

use super::focus::Focus;
use super::join::{Stage, is_bound};
use super::run::MOST_TRIES;
use crate::analysis::Interner;
use crate::meter::Meter;
use crate::model::{Action, Instance, ObjectId, Pattern, Term};

/// Unrelated objects that are tried in a large type, for steps where any object will do.
const SPARES: usize = 3;
/// The work of one look into the problem's facts, and of reading each.
const LOOK_WORK: usize = 40;
const FACT_WORK: usize = 10;

#[derive(Clone, Debug)]
struct List {
    objects: Range<usize>,
    /// The size of the focus when the list was made, if the focus narrowed it.
    narrowed_at: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Candidates {
    /// A stage with the values of its inputs. They number `lists`.
    keys: Interner,
    lists: Vec<List>,
    objects: Vec<ObjectId>,
}

/// A stage of a join that is under way.
#[derive(Clone, Copy)]
pub(super) struct Asking<'a> {
    pub problem: &'a Instance,
    pub meter: &'a Meter,
    pub action: &'a Action,
    pub stage: &'a Stage,
    pub args: &'a [ObjectId],
}

impl Candidates {
    pub fn clear(&mut self) {
        self.keys.clear();
        self.lists.clear();
        self.objects.clear();
    }

    pub fn bytes(&self) -> usize {
        self.keys.bytes() + size_of_val(&*self.lists) + size_of_val(&*self.objects)
    }

    /// Appends the values to try, sorted, and says whether some were left out.
    pub fn append(&mut self, asking: Asking<'_>, focus: &Focus, out: &mut Vec<ObjectId>) -> bool {
        let inputs = asking.stage.inputs.iter().map(|term| term.bind(asking.args));
        let (id, is_new) = self.keys.intern(asking.stage.id, inputs);
        if is_new {
            let list = self.list(asking, focus);
            self.lists.push(list);
        } else if self.lists[id as usize].narrowed_at.is_some_and(|then| then != focus.len()) {
            self.lists[id as usize] = self.list(asking, focus);
        }
        let (list, start) = (&self.lists[id as usize], out.len());
        out.extend(&self.objects[list.objects.clone()]);
        if list.narrowed_at.is_some() {
            asking.add_present(focus, out, start);
        }
        list.narrowed_at.is_some()
    }

    fn list(&mut self, asking: Asking<'_>, focus: &Focus) -> List {
        let Asking { problem, action, stage, .. } = asking;
        let (out, ty) = (&mut self.objects, action.parameters[stage.parameter].ty);
        let (start, mut narrowed_at) = (out.len(), None);
        if let Some(anchor) = stage.anchor {
            out.extend(asking.values(&action.preconditions[anchor].pattern).take(MOST_TRIES));
        } else {
            // In an untyped domain a static predicate of one argument stands for a type.
            match asking.naming(true).find(|need| need.terms.len() == 1) {
                Some(kind) => out.extend(asking.values(kind).take(focus.breadth + 1)),
                None => out.extend(problem.objects_of(ty).take(focus.breadth + 1)),
            }
            if out.len() - start > focus.breadth {
                out.truncate(start + SPARES);
                out.extend(focus.objects());
                narrowed_at = Some(focus.len());
            }
        }
        asking.meter.charge(LOOK_WORK + 4 * (out.len() - start));
        out[start..].sort_unstable();
        let mut kept = start;
        for at in start..out.len() {
            if (kept == start || out[kept - 1] != out[at]) && problem.is_a(out[at], ty) {
                out[kept] = out[at];
                kept += 1;
            }
        }
        out.truncate(kept);
        List { objects: start..kept, narrowed_at }
    }
}

impl<'a> Asking<'a> {
    fn wanted(self) -> Term {
        Term::Parameter(self.stage.parameter as u8)
    }

    /// The positive preconditions that name the parameter: the static ones, or the others.
    fn naming(self, is_static: bool) -> impl Iterator<Item = &'a Pattern> {
        let needs = self.action.preconditions.iter().filter(|need| need.positive);
        needs.map(|need| &need.pattern).filter(move |need| {
            need.terms.contains(&self.wanted())
                && self.problem.schema().is_static(need.predicate) == is_static
        })
    }

    /// Merges into `out[start..]` the objects that make a changeable precondition true now.
    fn add_present(self, focus: &Focus, out: &mut Vec<ObjectId>, start: usize) {
        let ty = self.action.parameters[self.stage.parameter].ty;
        for need in self.naming(false) {
            let is_tied = need.terms.iter().any(|&term| is_bound(term, self.stage.bound));
            self.meter.charge(LOOK_WORK);
            for object in self.values(need).take(if is_tied { focus.breadth } else { SPARES }) {
                if let Err(at) = out[start..].binary_search(&object)
                    && self.problem.is_a(object, ty)
                {
                    out.insert(start + at, object);
                }
            }
        }
    }

    /// The parameter's values in the initial facts that agree with the bound terms of `pattern`.
    fn values(self, pattern: &'a Pattern) -> impl Iterator<Item = ObjectId> {
        let (terms, bound, args) = (&pattern.terms, self.stage.bound, self.args);
        let facts = match terms.iter().position(|&term| is_bound(term, bound)) {
            Some(at) => self.problem.facts_with(pattern.predicate, at, &[terms[at].bind(args)]),
            None => self.problem.facts_with(pattern.predicate, 0, &[]),
        };
        facts.filter_map(move |fact| {
            self.meter.charge(FACT_WORK);
            let mut pairs = terms.iter().zip(&fact);
            let agrees = pairs.clone().all(|(&t, &arg)| !is_bound(t, bound) || t.bind(args) == arg);
            pairs.find(|&(&term, _)| agrees && term == self.wanted()).map(|(_, &arg)| arg)
        })
    }
}
