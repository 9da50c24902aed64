//! An excerpt is the problem that a stretch of a plan solves.

use std::ops::Range;

use super::record::Trace;
use crate::meter::{Meter, each};
use crate::model::Instance;

/// The work of changing one fact or goal of a problem.
const SET_WORK: usize = 40;

impl Trace {
    /// It starts in the state before `steps`, and its goals are what the rest of the plan needs
    /// from the state after them. So any plan for it can take their place.
    pub async fn excerpt(
        &self,
        problem: &Instance,
        steps: Range<usize>,
        meter: &Meter,
    ) -> Instance {
        let (mut part, facts) = (problem.clone(), &self.operators.facts);
        part.clear_goals();
        each(meter, steps.start, |position| {
            let lasting = self.writes(position).filter(|write| {
                let next = self.after(write).find(|access| access.is_write);
                next.is_none_or(|next| self.position(next) >= steps.start)
                    && !facts.holds_initially(write.lit)
            });
            let changes = lasting.map(|write| facts.condition(write.lit));
            4 + SET_WORK * changes.filter(|it| part.set(&it.atom, it.positive)).count()
        })
        .await;
        each(meter, self.len() + 1 - steps.end, |nth| {
            let inherited = self.reads(steps.end + nth).filter(|read| {
                self.writes_before(read).next().is_none_or(|write| self.position(write) < steps.end)
            });
            let goals = inherited.map(|read| facts.condition(read.lit));
            4 + SET_WORK * goals.filter(|goal| part.set_goal(goal, true)).count()
        })
        .await;
        part
    }
}
