//! What `adapt` kept, dropped and added, with the old steps that the problem has no names for.

use spa_core::explain::{Change, Difference};
use spa_core::{Dynamic, Plan};
use spa_pddl::OldPlan;

use crate::input::UnknownSteps;

pub struct Repair {
    /// Of the old steps that are actions of the problem.
    pub difference: Difference<Dynamic>,
    unknown_steps: UnknownSteps,
}

impl Repair {
    pub fn new(old: &OldPlan<Dynamic>, unknown_steps: UnknownSteps, new: &Plan<Dynamic>) -> Self {
        Self { difference: Difference::from_actions(old.actions(), new), unknown_steps }
    }

    /// Kept, dropped and added.
    pub fn counts(&self) -> [usize; 3] {
        let dropped = self.difference.dropped().count() + self.unknown_steps.len();
        [self.difference.kept().count(), dropped, self.difference.added().count()]
    }

    /// The new plan in order, with the dropped steps about where they stood.
    pub fn rows(&self) -> Vec<(Change, String)> {
        let dropped = |(_, step): &(usize, String)| (Change::Dropped, step.clone());
        let (mut rows, mut unknown, mut old) =
            (Vec::new(), self.unknown_steps.iter().peekable(), 0);
        for (change, action) in self.difference.changes() {
            rows.extend(std::iter::from_fn(|| unknown.next_if(|step| step.0 <= old)).map(dropped));
            rows.push((change, action.to_string()));
            old += usize::from(change != Change::Added);
        }
        rows.extend(unknown.map(dropped));
        rows
    }

    /// The plan reader knows this line and the rows of [`patch`](Self::patch), and takes them for
    /// no steps.
    pub fn summary(&self) -> String {
        let [kept, dropped, added] = self.counts();
        format!("kept {kept}, dropped {dropped}, added {added}")
    }

    pub fn patch(&self) -> String {
        self.rows().iter().fold(self.summary(), |text, (change, step)| {
            let mark = match change {
                Change::Dropped => "\n- ",
                Change::Added => "\n+ ",
                _ => "\n  ",
            };
            text + mark + step
        })
    }
}
