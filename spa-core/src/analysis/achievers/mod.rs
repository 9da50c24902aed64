//! The achievers of a ground condition are the steps that make it true. They are found on demand,
//! backward from the condition, so nothing is grounded that a repair does not ask about.

mod focus;
mod join;

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use self::focus::Focus;
use self::join::{Join, Stage};
use super::{Catalog, Lit, OpId};
use crate::meter::Meter;
use crate::model::{ActionId, Args, Instance, ObjectId, Pattern, Schema, Term};

/// Bindings tried for one effect: more finds rarer achievers, and pauses less often.
const MOST_TRIES: usize = 4096;

type Bindings = SmallVec<[ObjectId; 8]>;

#[derive(Clone, Debug, Default)]
struct Entry {
    ops: Option<Range<u32>>,
    /// The size of the focus when the list was made, if the focus narrowed it.
    narrowed_at: Option<u32>,
    has_effect: Option<bool>,
}

#[derive(Debug, Default)]
pub(crate) struct Achievers {
    /// For each action, the joins of its deletes and of its adds. They outlive a search.
    joins: Vec<[Vec<Join>; 2]>,
    schema: Option<Schema>,
    focus: Focus,
    entries: Vec<Entry>,
    ops: Vec<OpId>,
    candidates: Vec<ObjectId>,
    /// Whether any list may lack an achiever.
    is_partial: bool,
}

impl Achievers {
    /// Forgets the last problem. Types of more than `breadth` objects are narrowed to the focus.
    pub fn reset(&mut self, problem: &Instance, breadth: usize) {
        if self.schema.as_ref() != Some(problem.schema()) {
            self.schema = Some(problem.schema().clone());
            self.joins.clear();
            self.joins.resize_with(problem.schema().actions.len(), Default::default);
        }
        self.focus.reset(breadth);
        for constant in 0..problem.schema().constants.len().min(breadth) {
            self.focus.include(&[ObjectId::new(constant)]);
        }
        self.entries.clear();
        self.ops.clear();
        self.is_partial = false;
    }

    pub fn focus_on(&mut self, objects: &[ObjectId]) {
        self.focus.include(objects);
    }

    /// Widens the focus to what is cheap to reach from it.
    pub async fn focus_on_nearest(&mut self, problem: &Instance, meter: &Meter) {
        let has_tables = || problem.schema().predicates.iter().any(|table| table.is_cost_table);
        if problem.object_count() > self.focus.breadth && has_tables() {
            for object in self.focus.objects.clone() {
                meter.tick(self.focus.include_nearest(problem, object)).await;
            }
        }
    }

    pub fn is_partial(&self) -> bool {
        self.is_partial
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.entries) + size_of_val(&*self.ops)
    }

    /// The steps that make `lit` true and are not plainly impossible.
    pub fn of(
        &mut self,
        problem: &Instance,
        catalog: &mut Catalog,
        lit: Lit,
        meter: &Meter,
    ) -> &[OpId] {
        let size = self.focus.len() as u32;
        let known = entry(&mut self.entries, lit);
        let range = match &known.ops {
            Some(range) if known.narrowed_at.is_none_or(|then| then == size) => range.clone(),
            _ => self.list(problem, catalog, lit, meter),
        };
        &self.ops[range.start as usize..range.end as usize]
    }

    fn list(
        &mut self,
        problem: &Instance,
        catalog: &mut Catalog,
        lit: Lit,
        meter: &Meter,
    ) -> Range<u32> {
        let (schema, start) = (problem.schema(), self.ops.len() as u32);
        let (predicate, objects) = catalog.atom(lit);
        let (objects, mut is_narrowed) = (Args::from_slice(objects), false);
        for &(id, at) in schema.effects_on(predicate, lit.is_positive()) {
            let effects = effects(problem, id, lit);
            let Some(args) = unify(problem, id, &effects[at], &objects) else { continue };
            let joins = &mut self.joins[id.index()][usize::from(lit.is_positive())];
            if joins.is_empty() {
                joins.extend(effects.iter().map(|e| Join::new(schema, schema.action(id), e)));
            }
            let mut run = Run {
                problem,
                catalog,
                focus: &self.focus,
                entries: &mut self.entries,
                candidates: &mut self.candidates,
                found: &mut self.ops,
                wanted: lit,
                action: id,
                args,
                tries: 0,
                is_narrowed: false,
            };
            let (facts, ops) = (run.catalog.fact_count(), run.found.len());
            if run.passes(&joins[at].tests) {
                run.extend(&joins[at].stages);
            }
            let made = (run.catalog.fact_count() - facts) * 30 + (run.found.len() - ops) * 60;
            meter.charge(100 + run.tries * 15 + made);
            is_narrowed |= run.is_narrowed;
            self.is_partial |= run.is_narrowed || run.tries >= MOST_TRIES;
        }
        let known = entry(&mut self.entries, lit);
        known.narrowed_at = is_narrowed.then_some(self.focus.len() as u32);
        known.ops.insert(start..self.ops.len() as u32).clone()
    }
}

fn entry(entries: &mut Vec<Entry>, lit: Lit) -> &mut Entry {
    if entries.len() <= lit.index() {
        entries.resize(lit.index() + 1, Entry::default());
    }
    &mut entries[lit.index()]
}

/// An action's effects that have the sign of `lit`.
fn effects(problem: &Instance, id: ActionId, lit: Lit) -> &[Pattern] {
    let action = problem.schema().action(id);
    if lit.is_positive() { &action.adds } else { &action.deletes }
}

/// Arguments for the action under which `effect` names `objects`. The others are arbitrary.
fn unify(
    problem: &Instance,
    id: ActionId,
    effect: &Pattern,
    objects: &[ObjectId],
) -> Option<Bindings> {
    let parameters = &problem.schema().action(id).parameters;
    let mut args: Bindings = smallvec![ObjectId(0); parameters.len()];
    for (&term, &object) in effect.terms.iter().zip(objects) {
        if let Term::Parameter(at) = term {
            if !problem.is_a(object, parameters[usize::from(at)].ty) {
                return None;
            }
            args[usize::from(at)] = object;
        }
    }
    let agrees = effect.terms.iter().zip(objects).all(|(term, &object)| term.bind(&args) == object);
    (agrees && problem.is_enabled(id)).then_some(args)
}

/// One run of a join.
struct Run<'a> {
    problem: &'a Instance,
    catalog: &'a mut Catalog,
    focus: &'a Focus,
    entries: &'a mut Vec<Entry>,
    candidates: &'a mut Vec<ObjectId>,
    found: &'a mut Vec<OpId>,
    wanted: Lit,
    action: ActionId,
    args: Bindings,
    tries: usize,
    is_narrowed: bool,
}

impl Run<'_> {
    fn extend(&mut self, stages: &[Stage]) {
        let Some((stage, rest)) = stages.split_first() else { return self.emit() };
        let (start, action) = (self.candidates.len(), self.problem.schema().action(self.action));
        self.is_narrowed |=
            self.focus.candidates(self.problem, action, stage, &self.args, self.candidates);
        self.tries += 3;
        for at in start..self.candidates.len() {
            if self.tries >= MOST_TRIES {
                break;
            }
            self.tries += 1;
            self.args[stage.parameter] = self.candidates[at];
            if self.passes(&stage.tests) {
                self.extend(rest);
            }
        }
        self.candidates.truncate(start);
    }

    fn emit(&mut self) {
        let equalities = &self.problem.schema().action(self.action).equalities;
        if equalities.iter().all(|equality| equality.holds(&self.args))
            && !self.problem.is_barred(self.action, &self.args)
        {
            let op = self.catalog.op(self.problem, self.action, &self.args);
            if self.catalog.effects(op).contains(&self.wanted) {
                self.found.push(op);
            }
        }
    }

    /// Whether each of these preconditions is true now, or some effect might make it so.
    fn passes(&mut self, tests: &[usize]) -> bool {
        let needs = &self.problem.schema().action(self.action).preconditions;
        tests.iter().map(|&at| &needs[at]).all(|need| {
            let lit = self.catalog.lit(self.problem, &need.pattern.bind(&self.args), need.positive);
            self.catalog.holds_initially(lit) || self.has_effect(lit)
        })
    }

    /// Whether an effect matches `lit` without making one of its action's static needs false.
    fn has_effect(&mut self, lit: Lit) -> bool {
        if let Some(known) = entry(self.entries, lit).has_effect {
            return known;
        }
        let (problem, schema) = (self.problem, self.problem.schema());
        let (predicate, objects) = self.catalog.atom(lit);
        let objects = Args::from_slice(objects);
        let found = schema.effects_on(predicate, lit.is_positive()).iter().any(|&(id, at)| {
            let effect = &effects(problem, id, lit)[at];
            let Some(args) = unify(problem, id, effect, &objects) else { return false };
            let bound = join::parameters_of(effect);
            schema.action(id).preconditions.iter().all(|need| {
                !schema.is_static(need.pattern.predicate)
                    || join::parameters_of(&need.pattern) & !bound != 0
                    || {
                        let lit =
                            self.catalog.lit(problem, &need.pattern.bind(&args), need.positive);
                        self.catalog.holds_initially(lit)
                    }
            })
        });
        *entry(self.entries, lit).has_effect.insert(found)
    }
}
