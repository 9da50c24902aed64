//! The algorithm as published: breadth-first, and no plan but the fitted one visited twice.

use std::collections::VecDeque;

use super::Adaptation;
use crate::meter::with_outgrown;
use crate::model::Call;
use crate::plan::Direction::{self, Down, Up};
use crate::plan::PartialPlan;

impl Adaptation<'_> {
    /// The paper's `AdaptationLoop`. From the null plan it is `RefinementLoop`.
    pub(super) async fn breadth_first(&mut self) -> Option<Vec<Call>> {
        let mut frontier = VecDeque::from([Up, Down].map(|way| (self.cursor.plan(), way)));
        let mut held = self.cursor.meter.hold();
        while let Some((plan, direction)) = frontier.pop_front() {
            if let Some(calls) = self.visit(plan, direction).await {
                return Some(calls);
            }
            frontier.extend(self.neighbours(direction).await);
            held.set(with_outgrown(frontier.len() * size_of::<(PartialPlan, Direction)>()));
        }
        None
    }

    /// The paper's `RefinePlan` or `RetractRefinement`, for the plan under the cursor.
    pub(super) async fn neighbours(
        &mut self,
        direction: Direction,
    ) -> Vec<(PartialPlan, Direction)> {
        let down = |plans: Vec<PartialPlan>| plans.into_iter().map(|plan| (plan, Down));
        match direction {
            Down => {
                let Some(flaw) = self.select_flaw().await else { return Vec::new() };
                down(self.cursor.correct_flaw(flaw, |_| true).await).collect()
            }
            Up => {
                let Some(reason) = self.select_reason() else { return Vec::new() };
                let retraction = self.cursor.retract_refinement(reason).await;
                down(retraction.siblings).chain([(retraction.parent, Up)]).collect()
            }
        }
    }
}
