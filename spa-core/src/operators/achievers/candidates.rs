//! The candidates of a stage are the objects that its parameter may take. A join asks for the same
//! ones again and again, so they are kept.

use std::ops::Range;

use smallvec::SmallVec;

use super::focus::Focus;
use crate::collections::sort;
use crate::meter::Meter;
use crate::model::{ActionId, Instance, NormalAction, ObjectId, Pattern, Term, limits};
use crate::operators::{Interner, Stage};

/// Objects tried for one effect: more finds rarer achievers, and takes longer where there are none.
pub(super) const MOST_TRIES: usize = 4096;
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
    /// An action, a parameter, and any anchor with its bound terms. They number `lists`.
    keys: Interner,
    lists: Vec<List>,
    objects: Vec<ObjectId>,
}

/// A stage of a join that is under way.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub problem: &'a Instance,
    pub meter: &'a Meter,
    pub id: ActionId,
    pub action: &'a NormalAction,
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
    pub fn append(&mut self, query: Query<'_>, focus: &Focus, out: &mut Vec<ObjectId>) -> bool {
        let Query { action, stage, .. } = query;
        let anchor = stage.anchor.iter().flat_map(|&at| &action.preconditions[at].pattern.terms);
        let mut key = SmallVec::<[ObjectId; 6]>::new();
        key.extend([stage.parameter, stage.anchor.map_or(0, |at| at + 1)].map(ObjectId::new));
        for &term in anchor {
            key.push(ObjectId(if stage.is_bound(term) { term.bind(query.args).0 + 1 } else { 0 }));
        }
        let head = query.id.0 * (limits::ARITY as u32 + 3) + key.len() as u32;
        let (id, is_new) = self.keys.intern(head, key.iter().copied());
        if is_new {
            let list = self.list(query, focus);
            self.lists.push(list);
        } else if self.lists[id as usize].narrowed_at.is_some_and(|then| then != focus.len()) {
            self.lists[id as usize] = self.list(query, focus);
        }
        let (list, start) = (&self.lists[id as usize], out.len());
        out.extend(&self.objects[list.objects.clone()]);
        if list.narrowed_at.is_some() {
            query.add_present(focus, out, start);
        }
        list.narrowed_at.is_some()
    }

    fn list(&mut self, query: Query<'_>, focus: &Focus) -> List {
        let Query { problem, action, stage, .. } = query;
        let (out, ty) = (&mut self.objects, action.types[stage.parameter]);
        let (start, mut narrowed_at) = (out.len(), None);
        if let Some(anchor) = stage.anchor {
            out.extend(query.values(&action.preconditions[anchor].pattern));
        } else {
            // In an untyped domain a static predicate of one argument stands for a type.
            match query.naming(true).find(|need| need.terms.len() == 1) {
                Some(kind) => out.extend(query.values(kind).take(focus.breadth + 1)),
                None => out.extend(problem.objects_of(ty).take(focus.breadth + 1)),
            }
            if out.len() - start > focus.breadth {
                out.truncate(start + SPARES);
                out.extend(focus.objects());
                narrowed_at = Some(focus.len());
            }
        }
        query.meter.charge(LOOK_WORK + 4 * (out.len() - start));
        sort(&mut out[start..]);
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

impl<'a> Query<'a> {
    /// The positive preconditions that name the parameter: the static ones, or the others.
    fn naming(self, is_static: bool) -> impl Iterator<Item = &'a Pattern> {
        let wanted = Term::Parameter(self.stage.parameter as u8);
        let needs = self.action.preconditions.iter();
        let needs = needs.filter(move |need| need.positive && need.is_static == is_static);
        let needs = needs.map(|need| &need.pattern).filter(move |it| it.terms.contains(&wanted));
        needs.filter(move |need| !self.problem.is_computed(need.predicate))
    }

    /// Merges into `out[start..]` the objects that make a changeable precondition true now.
    fn add_present(self, focus: &Focus, out: &mut Vec<ObjectId>, start: usize) {
        let ty = self.action.types[self.stage.parameter];
        for need in self.naming(false) {
            let is_tied = need.terms.iter().any(|&term| self.stage.is_bound(term));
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

    fn values(self, pattern: &'a Pattern) -> impl Iterator<Item = ObjectId> {
        let facts = self.stage.values(self.problem, pattern, self.args).take(MOST_TRIES);
        facts.inspect(|_| self.meter.charge(FACT_WORK)).flatten()
    }
}
