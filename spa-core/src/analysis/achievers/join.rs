//! A join is the order in which to bind an action's parameters once one of its effects is given.

use crate::model::{ActionId, Pattern, Tables, Term};

/// Binds one parameter.
#[derive(Debug)]
pub(super) struct Stage {
    /// Tells the stage from all others of its domain.
    pub id: u32,
    pub parameter: usize,
    /// The parameters that are bound before this stage, as bits.
    pub bound: u64,
    /// A static precondition that ties the parameter to something bound, and so lists its values.
    pub anchor: Option<usize>,
    /// The anchor's terms that are bound.
    pub inputs: Vec<Term>,
    /// The preconditions that become ground here, static ones first.
    pub tests: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Join {
    /// The preconditions that the effect alone makes ground, static ones first.
    pub tests: Vec<usize>,
    pub stages: Vec<Stage>,
}

pub(super) fn is_bound(term: Term, bound: u64) -> bool {
    Term::parameters(&[term]) & !bound == 0
}

impl Join {
    /// `stage_count` numbers the stages.
    pub fn new(tables: &Tables, action: ActionId, effect: &Pattern, stage_count: &mut u32) -> Self {
        let action = tables.action(action);
        let needs = &action.preconditions;
        let masks: Vec<u64> =
            needs.iter().map(|need| Term::parameters(&need.pattern.terms)).collect();
        let is_static = |at: usize| tables.is_static(needs[at].pattern.predicate);
        let ground = |bound: u64, fresh: Option<u64>| {
            let is_due = |mask: u64| mask & !bound == 0 && fresh.is_none_or(|bit| mask & bit != 0);
            let mut tests: Vec<usize> = (0..needs.len()).filter(|&at| is_due(masks[at])).collect();
            tests.sort_by_key(|&at| !is_static(at));
            tests
        };
        let stage = |parameter: usize, bound: u64| {
            let anchor = (0..needs.len()).find(|&at| {
                let tied = needs[at].pattern.terms.iter().any(|&term| is_bound(term, bound));
                needs[at].positive && is_static(at) && masks[at] >> parameter & 1 == 1 && tied
            });
            let tests = ground(bound | 1 << parameter, Some(1 << parameter));
            let terms = anchor.iter().flat_map(|&at| &needs[at].pattern.terms);
            let inputs = terms.copied().filter(|&term| is_bound(term, bound)).collect();
            Stage { id: 0, parameter, bound, anchor, inputs, tests }
        };
        let mut bound = Term::parameters(&effect.terms);
        let mut join = Self { tests: ground(bound, None), stages: Vec::new() };
        loop {
            let free = (0..action.parameters.len()).rev().filter(|at| bound >> at & 1 == 0);
            let stages = free.map(|parameter| stage(parameter, bound));
            let Some(best) = stages.max_by_key(|s| (s.anchor.is_some(), s.tests.len())) else {
                return join;
            };
            bound |= 1 << best.parameter;
            join.stages.push(Stage { id: *stage_count, ..best });
            *stage_count += 1;
        }
    }
}
