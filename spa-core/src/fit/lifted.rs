//! Fitting rebuilds a list of actions as decisions that refinement might have made (section 6.2.2).
//!
//! The steps are lifted again: a variable is bound only where a link or a separation binds it. So
//! a link that the new problem breaks takes its bindings and protections with it, and the fitted
//! plan is a true node of the search tree, from which retraction reaches the null plan.

use std::collections::BTreeSet;

use super::outline::Outline;
use crate::collections::sort_by_key;
use crate::model::Call;
use crate::plan::{Cursor, Decision, Need, Protection, Source, StepId, Symbol, Threat};

impl Cursor<'_> {
    /// Moves from the null plan to the fitted plan. With no old step to keep, the two are the same.
    pub async fn fit(&mut self, outline: &Outline, old: &[Call]) {
        if outline.steps.is_empty() {
            return;
        }
        self.reserve(outline.steps.len()).await;
        let mut links = outline.links.iter().peekable();
        for (origin, step) in outline.steps.iter().zip((1..).map(StepId)) {
            let action = old[origin.index()].action;
            self.must_decide(Decision::AddStep { step, action, origin: Some(*origin) });
            while let Some((need, source)) = links.next_if(|link| link.1.step() == Some(step)) {
                self.must_decide(Decision::Establish(*need, source.clone()));
                self.tick().await;
            }
            self.tick().await;
        }
        for (need, source) in links {
            self.must_decide(Decision::Establish(*need, source.clone()));
            self.tick().await;
        }
        self.protect_as_before(&outline.links, old).await;
        self.mark_fitted();
    }

    pub(super) fn must_decide(&mut self, decision: Decision) {
        let is_consistent = self.decide(decision);
        debug_assert!(is_consistent, "the old steps, in their old order, meet every constraint");
    }

    /// Resolves each threat as the old plan did, and notes the rest, which saves the search a scan.
    async fn protect_as_before(&mut self, links: &[(Need, Source)], old: &[Call]) {
        let args = self.open().iter().flat_map(|&need| &self.condition(need).args);
        let unsettled: BTreeSet<Symbol> =
            args.map(|&arg| self.resolve(arg)).filter(|arg| arg.as_object().is_none()).collect();
        let (mut threats, mut left, mut held) = (Vec::new(), Vec::new(), self.meter.hold());
        for &(link, _) in links {
            self.threats_to(link, &mut threats);
            // Ids follow the old order, and ordering the nearest step often settles the others.
            sort_by_key(&mut threats, |threat| threat.step.0.abs_diff(link.step.0));
            for threat in threats.drain(..) {
                if !self.is_threat(threat) {
                    continue;
                }
                if let Some(protection) = self.old_protection(threat, old, &unsettled) {
                    self.must_decide(Decision::Protect(threat, protection));
                    self.tick().await;
                } else {
                    left.push(threat);
                }
            }
            held.set(size_of_val(&*left));
            self.tick().await;
        }
        self.settle_scan(left).await;
    }

    /// `None` if the threat is there only because an open condition has yet to bind a variable.
    pub(super) fn old_protection(
        &self,
        Threat { link, step, effect }: Threat,
        old: &[Call],
        unsettled: &BTreeSet<Symbol>,
    ) -> Option<Protection> {
        let old_args = |step| self.step(step).origin.map(|origin| &old[origin.index()].args);
        let (needed, touched) = (&self.condition(link).args, self.effect_args(step, effect));
        let was_touched = self.effect_pattern(step, effect).bind(old_args(step)?).args;
        let was_needed = match old_args(link.step) {
            Some(args) => {
                self.action(link.step).preconditions[link.index as usize].pattern.bind(args).args
            }
            None => needed.iter().filter_map(|arg| arg.as_object()).collect(),
        };
        let difference = was_touched.iter().zip(&was_needed).position(|(a, b)| a != b);
        let is_unsettled = |&arg: &Symbol| unsettled.contains(&self.resolve(arg));
        let is_later = |a, b| self.step(b).origin.is_some_and(|it| Some(it) < self.step(a).origin);
        if difference.is_some() && needed.iter().chain(&touched).any(is_unsettled) {
            None
        } else if is_later(step, link.step) {
            Some(Protection::Promote)
        } else if self.producer(link).is_some_and(|producer| is_later(producer, step)) {
            Some(Protection::Demote)
        } else {
            difference
                .map(|at| Protection::Separate(at as u8))
                .or(self.case_of(step, effect).map(|_| Protection::Confront))
        }
    }
}
