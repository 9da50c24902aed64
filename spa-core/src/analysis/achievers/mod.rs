//! The achievers of a ground condition are the steps that make it true. They are found on demand,
//! backward from the condition, so nothing is grounded that a repair does not ask about.

mod candidates;
mod focus;
mod join;
mod run;

use std::ops::Range;

use self::candidates::Candidates;
use self::focus::Focus;
use self::join::Join;
use self::run::{Finds, Run};
use super::{Catalog, Lit, OpId};
use crate::meter::Meter;
use crate::model::{ActionId, Instance, ObjectId, Pattern, Schema};

/// The work of entering one step in the catalog.
const OP_WORK: usize = 30;

/// Which of a condition's achievers to list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Those with the fewest needs that neither the initial state nor the plan makes true. Of all
    /// the ways to load a parcel, these are the ones along the routes that vehicles take anyway.
    #[default]
    Familiar,
    All,
}

#[derive(Clone, Debug)]
struct List {
    ops: Range<u32>,
    /// The size of the focus when the list was made, if the focus narrowed it.
    narrowed_at: Option<u32>,
    /// The number of familiar conditions then, if a strange achiever was left out.
    filtered_at: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// For each scope, a position in `Achievers::lists`.
    lists: [Option<u32>; 2],
    has_effect: Option<bool>,
    is_familiar: bool,
}

/// What runs read and add to.
#[derive(Debug, Default)]
struct Knowledge {
    focus: Focus,
    candidates: Candidates,
    entries: Vec<Entry>,
    /// The candidates of the stages that are under way.
    trail: Vec<ObjectId>,
    finds: Finds,
}

impl Knowledge {
    #[inline]
    fn entry(&mut self, lit: Lit) -> &mut Entry {
        if self.entries.len() <= lit.index() {
            self.entries.resize(lit.index() + 64, Entry::default());
        }
        &mut self.entries[lit.index()]
    }
}

#[derive(Debug, Default)]
pub(crate) struct Achievers {
    /// For each action, the joins of its deletes and of its adds. They outlive a search.
    joins: Vec<[Vec<Join>; 2]>,
    stage_count: u32,
    schema: Option<Schema>,
    known: Knowledge,
    familiar_count: u32,
    lists: Vec<List>,
    ops: Vec<OpId>,
    /// Whether any list may lack an achiever that a wider focus would find.
    is_partial: bool,
}

impl Achievers {
    /// Forgets the last problem. Types of more than `breadth` objects are narrowed to the focus.
    pub fn reset(&mut self, problem: &Instance, breadth: usize) {
        if self.schema.as_ref() != Some(problem.schema()) {
            self.schema = Some(problem.schema().clone());
            self.joins.clear();
            self.joins.resize_with(problem.schema().actions.len(), Default::default);
            self.stage_count = 0;
        }
        self.known.focus.reset(breadth);
        for constant in 0..problem.schema().constants.len().min(breadth) {
            self.focus_on(&[ObjectId::new(constant)]);
        }
        self.known.candidates.clear();
        self.known.entries.clear();
        self.lists.clear();
        self.ops.clear();
        (self.familiar_count, self.is_partial) = (0, false);
    }

    pub fn focus_on(&mut self, objects: &[ObjectId]) {
        self.known.focus.include(objects);
    }

    /// Takes in a step of the plan: its objects come into focus, and its effects become familiar.
    pub fn meet(&mut self, catalog: &Catalog, op: OpId) {
        self.focus_on(catalog.step(op).1);
        for &lit in catalog.effects(op).iter().filter(|&&lit| !catalog.holds_initially(lit)) {
            let was_familiar = std::mem::replace(&mut self.known.entry(lit).is_familiar, true);
            self.familiar_count += u32::from(!was_familiar);
        }
    }

    /// Widens the focus to what is cheap to reach from it.
    pub async fn focus_on_nearest(&mut self, problem: &Instance, meter: &Meter) {
        let focus = &mut self.known.focus;
        let has_tables = || problem.schema().predicates.iter().any(|table| table.is_cost_table);
        if problem.object_count() > focus.breadth && has_tables() {
            for object in focus.objects().to_vec() {
                meter.tick(focus.include_nearest(problem, object)).await;
            }
        }
    }

    pub fn is_partial(&self) -> bool {
        self.is_partial
    }

    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&*self.lists) + size_of_val(&*self.ops);
        size_of_val(&*self.known.entries) + self.known.candidates.bytes() + lists
    }

    /// The steps that make `lit` true and are not plainly impossible.
    pub fn of(
        &mut self,
        problem: &Instance,
        catalog: &mut Catalog,
        (lit, scope): (Lit, Scope),
        meter: &Meter,
    ) -> &[OpId] {
        let known = self.known.entry(lit).lists[scope as usize].filter(|&at| {
            let list = &self.lists[at as usize];
            list.narrowed_at.is_none_or(|then| then == self.known.focus.len() as u32)
                && list.filtered_at.is_none_or(|then| then == self.familiar_count)
        });
        let at = known.unwrap_or_else(|| {
            self.find(problem, catalog, (lit, scope), meter);
            self.enter_finds(problem, catalog, (lit, scope), meter)
        });
        let ops = &self.lists[at as usize].ops;
        &self.ops[ops.start as usize..ops.end as usize]
    }

    fn find(
        &mut self,
        problem: &Instance,
        catalog: &mut Catalog,
        (lit, scope): (Lit, Scope),
        meter: &Meter,
    ) {
        let schema = problem.schema();
        self.known.finds.start(scope);
        for &(id, at) in schema.effects_on(catalog.atom(lit).0, lit.is_positive()) {
            let Some(run) = Run::new(problem, meter, catalog, &mut self.known, (id, at), lit)
            else {
                continue;
            };
            let joins = &mut self.joins[id.index()][usize::from(lit.is_positive())];
            if joins.is_empty() {
                let join = |effect| Join::new(schema, id, effect, &mut self.stage_count);
                joins.extend(effects(problem, id, lit).iter().map(join));
            }
            run.through(&joins[at]);
        }
    }

    /// Makes a list of what was found, and gives its position.
    fn enter_finds(
        &mut self,
        problem: &Instance,
        catalog: &mut Catalog,
        (lit, scope): (Lit, Scope),
        meter: &Meter,
    ) -> u32 {
        let (finds, start, ops) = (&mut self.known.finds, self.ops.len(), catalog.op_count());
        finds.each(problem, |id, args, needs| self.ops.push(catalog.op(problem, id, args, needs)));
        meter.charge(8 * (self.ops.len() - start) + OP_WORK * (catalog.op_count() - ops));
        self.is_partial |= finds.is_narrowed || finds.is_cut;
        let (at, is_whole) = (self.lists.len() as u32, !finds.is_filtered);
        self.lists.push(List {
            ops: start as u32..self.ops.len() as u32,
            narrowed_at: finds.is_narrowed.then_some(self.known.focus.len() as u32),
            filtered_at: finds.is_filtered.then_some(self.familiar_count),
        });
        let lists = &mut self.known.entry(lit).lists;
        lists[scope as usize] = Some(at);
        if is_whole {
            lists[Scope::All as usize] = Some(at);
        }
        at
    }
}

/// An action's effects that have the sign of `lit`.
fn effects(problem: &Instance, id: ActionId, lit: Lit) -> &[Pattern] {
    let action = problem.schema().action(id);
    if lit.is_positive() { &action.adds } else { &action.deletes }
}
