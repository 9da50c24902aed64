//! Steps that keep failing are left out of a level's plans, for as long as there is another way.

use crate::model::Call;

#[derive(Debug, Default)]
pub(super) struct Failures {
    /// How often each step has failed in a row.
    pub counts: Vec<(Call, u32)>,
    /// The steps that have used up their tries, the latest last.
    pub avoided: Vec<Call>,
}

impl Failures {
    pub fn is_empty(&self) -> bool {
        self.counts.is_empty() && self.avoided.is_empty()
    }

    pub fn count_failure(&mut self, call: Call, max_tries: u32) {
        let count = self.reset(&call).saturating_add(1);
        if count < max_tries {
            self.counts.push((call, count));
        } else if !self.avoided.contains(&call) {
            self.avoided.push(call);
        }
    }

    /// Starts a step's count again, and gives what it was.
    pub fn reset(&mut self, call: &Call) -> u32 {
        let at = self.counts.iter().position(|(failed, _)| failed == call);
        at.map_or(0, |at| self.counts.remove(at).1)
    }

    /// Lets avoided steps back in, and says whether there were any. The latest comes back last, so
    /// that ways which all fail take turns.
    pub fn readmit(&mut self) -> bool {
        let count = self.avoided.len();
        self.avoided.drain(..if count > 1 { count - 1 } else { count });
        count > 0
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&mut Call) -> bool) {
        self.counts.retain_mut(|(call, _)| keep(call));
        self.avoided.retain_mut(keep);
    }
}
