//! Threat detection (section 3.1).
//!
//! Constraints only ever end threats, so the threats of a plan are those of an ancestor that are
//! still alive, and those that involve a step or link added since.

use super::closure::{Closure, Scan, Threats, effects};
use super::{Decision, Effect, Flaw, Need, Source, StepId, Threat};
use crate::collections::sort;

impl Closure<'_> {
    /// The threats of the plan. [`find_threats`](Self::find_threats) must have run since it changed.
    pub fn threats(&self) -> &[Threat] {
        debug_assert_eq!(self.scans.last().map(|scan| scan.frames), Some(self.frames.len()));
        self.scans.last().map_or(&[], |scan| &scan.threats)
    }

    /// The threats and then the open conditions, on the same terms as [`threats`](Self::threats).
    pub fn flaws(&self) -> impl Iterator<Item = Flaw> {
        let threats = self.threats().iter().copied().map(Flaw::Threat);
        threats.chain(self.open.iter().copied().map(Flaw::Open))
    }

    /// Brings [`threats`](Self::threats) up to date.
    pub fn find_threats(&mut self) {
        if self.scans.last().is_none_or(|scan| scan.frames < self.frames.len()) {
            let mut threats = self.surviving_threats();
            for frame in self.scanned()..self.frames.len() {
                self.threats_of_frame(frame, &mut threats);
            }
            self.record_scan(threats);
        }
    }

    /// How many frames the last scan covers.
    pub(super) fn scanned(&self) -> usize {
        self.scans.last().map_or(0, |scan| scan.frames)
    }

    /// The threats of the last scan that no decision has ended since.
    pub(super) fn surviving_threats(&mut self) -> Vec<Threat> {
        let mut threats = std::mem::take(&mut self.spare_threats);
        threats.clear();
        threats.extend(self.scans.last().map_or(&[][..], |scan| &scan.threats));
        threats.retain(|&threat| self.is_threat(threat));
        threats
    }

    /// Adds the threats that a frame brings, which the last scan does not cover.
    pub(super) fn threats_of_frame(&mut self, frame: usize, threats: &mut Vec<Threat>) {
        match self.frames[frame].decision {
            Decision::Establish(_, Source::Part(_)) | Decision::Protect(..) => {}
            Decision::Establish(link, _) => self.threats_to(link, threats),
            Decision::AddStep { step, .. } => self.threats_by(step, self.scanned(), threats),
        }
    }

    pub(super) fn record_scan(&mut self, mut threats: Vec<Threat>) {
        sort(&mut threats);
        let bytes = self.scan_bytes() + size_of::<Scan>() + size_of_val(&*threats);
        self.scans.push(Scan { frames: self.frames.len(), threats: threats[..].into(), bytes });
        self.spare_threats = threats;
    }

    /// Whether the effect is of a kind that counts, and the step can fall inside the link.
    #[inline]
    fn may_intrude(&self, link: Need, step: StepId, effect: Effect) -> bool {
        (self.counted == Threats::All || effect.adds != self.condition(link).positive)
            && self.may_precede(step, link.step)
            && self.condition(link).link.and_then(|it| it.producer).is_none_or(|(producer, own)| {
                self.may_precede(producer, step)
                    || producer == step
                        && effect.index < own.index
                        && self.case_of(step, effect).is_some()
            })
            && !self.is_confronted(step, effect)
    }

    /// Whether a step of the plan threatens a link of the plan.
    pub fn is_threat(&mut self, Threat { link, step, effect }: Threat) -> bool {
        self.order.work += 3;
        self.may_intrude(link, step, effect) && {
            let (effect, slot) = (self.effect_args(step, effect), self.slot(link));
            self.bindings.may_unify(&effect, &self.conditions[slot].args)
        }
    }

    /// Adds the threats to one link.
    pub fn threats_to(&mut self, link: Need, threats: &mut Vec<Threat>) {
        let predicate = self.condition(link).predicate;
        self.order.work += 2 * self.effects_on(predicate).len();
        for at in 0..self.effects_on(predicate).len() {
            let other = &self.effects_on(predicate)[at];
            let (step, effect) = (other.step, other.effect);
            if self.may_intrude(link, step, effect) && self.may_touch(at, link) {
                threats.push(Threat { link, step, effect });
            }
        }
    }

    /// Adds the threats by one step to the links of the first `known` frames.
    fn threats_by(&mut self, step: StepId, known: usize, threats: &mut Vec<Threat>) {
        let first_unknown = self.frames[known].position;
        for (effect, pattern) in effects(self.action(step)) {
            let args = self.effect_args(step, effect);
            for &link in &self.mentions[pattern.predicate.index()].links {
                let condition = &self.conditions[self.slot(link)];
                if condition.link.is_some_and(|link| link.position >= first_unknown) {
                    break;
                }
                self.order.work += 3;
                if self.may_intrude(link, step, effect)
                    && self.bindings.may_unify(&args, &condition.args)
                {
                    threats.push(Threat { link, step, effect });
                }
            }
        }
    }

    /// Whether no binding can end the threat.
    pub fn is_definite(&self, threat: Threat) -> bool {
        self.same(&self.effect_args(threat.step, threat.effect), &self.condition(threat.link).args)
    }
}
