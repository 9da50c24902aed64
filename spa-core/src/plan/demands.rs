//! The conditions that a decision opens beyond STRIPS, as in UCPOP.
//!
//! | Decision | Demands |
//! |---|---|
//! | A link from a conditional effect | That the effect's condition holds |
//! | A confrontation | That it does not |
//! | A part of a disjunction | That the part holds, and in a systematic search that no earlier one does |
//!
//! Each condition counts the decisions that demand it, so the order in which they were made does not
//! matter. Demands run from a step to itself or an earlier one, so none rests on itself.

use std::borrow::Cow;

use super::closure::symbol;
use super::expansion::{Demand, Expansion};
use super::{Closure, Decision, Effect, Need, Protection, Source, StepId, Threat, Threats};
use crate::model::Equality;

/// A step, one of its cases, and whether that is taken to hold.
pub(super) type Assumption = (StepId, u32, bool);

pub(crate) struct Demands<'a> {
    pub step: StepId,
    pub demand: Cow<'a, Demand>,
    assumption: Option<Assumption>,
}

impl Demands<'_> {
    fn needs(&self) -> impl Iterator<Item = Need> {
        self.demand.needs.iter().map(|&index| Need { step: self.step, index })
    }
}

impl<'a> Closure<'a> {
    #[inline]
    pub fn expansion(&self, step: StepId) -> Option<&'a Expansion> {
        let goal = self.expansions.goal.as_ref()?;
        Some(if step == StepId::GOAL {
            goal
        } else {
            &self.expansions.actions[self.step(step).action.index()]
        })
    }

    /// The case under which an effect fires, if it is conditional.
    #[inline]
    pub fn case_of(&self, step: StepId, effect: Effect) -> Option<u32> {
        self.expansion(step)?.case_of[usize::from(effect.index)]
    }

    /// How many parts a disjunction has.
    pub fn parts(&self, Need { step, index }: Need) -> usize {
        self.expansion(step).and_then(|it| it.parts.get(index as usize)).map_or(0, Vec::len)
    }

    /// Whether some decision keeps an effect from firing.
    #[inline]
    pub(super) fn is_confronted(&self, step: StepId, effect: Effect) -> bool {
        self.case_of(step, effect)
            .is_some_and(|case| self.assumptions.contains_key(&(step, case, false)))
    }

    /// Those of a link or a protection, whose steps must be in the plan.
    #[inline]
    pub fn demands(&self, decision: &Decision) -> Option<Demands<'a>> {
        self.expansions.goal.as_ref()?;
        let (step, effect, holds) = match *decision {
            Decision::Establish(_, Source::Step(step, effect)) => (step, effect, true),
            Decision::Protect(Threat { step, effect, .. }, Protection::Confront) => {
                (step, effect, false)
            }
            Decision::Establish(Need { step, index }, Source::Part(at)) => {
                let parts = self.expansion(step)?.parts.get(index as usize)?;
                let earlier =
                    parts.iter().take(if self.counted == Threats::All { at as usize } else { 0 });
                let demand =
                    Demand::all(earlier.map(|part| &part[0]).chain([&parts.get(at as usize)?[1]]));
                return Some(Demands { step, demand: Cow::Owned(demand), assumption: None });
            }
            _ => return None,
        };
        let case = self.case_of(step, effect)?;
        let demand = Cow::Borrowed(&self.expansion(step)?.cases[case as usize][usize::from(holds)]);
        Some(Demands { step, demand, assumption: Some((step, case, holds)) })
    }

    /// Makes the bindings that are demanded, and says whether all is consistent.
    pub(super) fn bind_demands(&mut self, Demands { step, demand, assumption }: &Demands) -> bool {
        !demand.is_false
            && assumption.is_none_or(|(step, case, holds)| {
                !self.assumptions.contains_key(&(step, case, !holds))
            })
            && self.bind_equalities(self.step(*step).variables.start, &demand.equalities)
    }

    pub(super) fn bind_equalities(&mut self, first_variable: u32, equalities: &[Equality]) -> bool {
        equalities.iter().all(|test| {
            let [left, right] = [test.left, test.right].map(|term| symbol(first_variable, term));
            if test.equal {
                self.bindings.equate(left, right)
            } else {
                self.bindings.separate(&[left], &[right])
            }
        })
    }

    /// Counts one decision more that has these demands, or one fewer.
    pub(super) fn count_demands(&mut self, demands: &Demands, change: i32) {
        for need in demands.needs() {
            let slot = self.slot(need);
            self.conditions[slot].demands =
                self.conditions[slot].demands.wrapping_add_signed(change);
            self.update_open(need);
        }
        if let Some(assumption) = demands.assumption {
            let count =
                self.assumptions.remove(&assumption).unwrap_or(0).wrapping_add_signed(change);
            self.assumptions.extend((count > 0).then_some((assumption, count)));
        }
        self.bindings.work += 10 * demands.demand.needs.len();
    }

    #[inline]
    pub(super) fn update_open(&mut self, need: Need) {
        match (self.open.binary_search(&need), self.is_open(need)) {
            (Ok(at), false) => _ = self.open.remove(at),
            (Err(at), true) => self.open.insert(at, need),
            _ => {}
        }
    }

    #[inline]
    pub fn is_open(&self, need: Need) -> bool {
        self.condition(need).link.is_none() && self.condition(need).demands > 0
    }

    /// Whether a condition that only this decision demands has a link.
    pub fn has_dependants(&self, decision: &Decision) -> bool {
        let depends =
            |need| self.condition(need).demands == 1 && self.condition(need).link.is_some();
        self.demands(decision).is_some_and(|it| it.needs().any(depends))
    }
}
