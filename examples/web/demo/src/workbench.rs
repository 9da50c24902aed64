//! The repair of pasted PDDL, a slice at a time.

use std::task::Poll;
use std::time::Duration;

use serde_json::{Value, json};
use spa::explain::{Change, Difference};
use spa::pddl::{self, OldPlan, Source};
use spa::{Budget, Dynamic, Plan, Planner, Search};
use wasm_bindgen::prelude::wasm_bindgen;

/// What a phone's browser can be expected to give.
const MEMORY_LIMIT: usize = 256 << 20;
/// The page lists no more steps than this.
const MOST_ROWS: usize = 2000;

#[wasm_bindgen]
pub struct Workbench {
    old: OldPlan<Dynamic>,
    search: Search<Dynamic>,
}

fn located(error: &pddl::Error) -> Value {
    json!({ "file": error.file(), "line": error.line(), "column": error.column(), "message": error.message() })
}

#[wasm_bindgen]
impl Workbench {
    /// Reads the three texts, or throws the error and its place as JSON.
    #[wasm_bindgen(constructor)]
    pub fn new(domain: &str, problem: &str, old: &str) -> Result<Self, String> {
        let read = || {
            let problem = pddl::read_problem(
                &Source::new("domain", domain)?,
                &Source::new("problem", problem)?,
            )?;
            let old = pddl::read_old_plan(&problem, &Source::new("old plan", old)?)?;
            let search = Planner::new()
                .memory_limit(MEMORY_LIMIT)
                .start_adapt_actions(old.actions(), &problem);
            Ok(Self { old, search })
        };
        read().map_err(|error| located(&error).to_string())
    }

    /// The units of work so far.
    pub fn work(&self) -> f64 {
        self.search.statistics().work() as f64
    }

    /// Searches for so many milliseconds. Gives the outcome as JSON once there is one.
    pub fn run(&mut self, milliseconds: u32) -> Option<String> {
        let Poll::Ready(result) =
            self.search.run(Budget::time(Duration::from_millis(milliseconds.into())))
        else {
            return None;
        };
        let outcome = result.map_or_else(
            |error| json!({ "failure": error.to_string() }),
            |plan| self.describe(&plan),
        );
        Some(outcome.to_string())
    }

    fn describe(&self, plan: &Plan<Dynamic>) -> Value {
        let (repair, mut steps) = (Difference::from_actions(self.old.actions(), plan), 0..);
        let mut links = vec![None; plan.len()];
        plan.links().for_each(|link| {
            link.producer().into_iter().for_each(|at| _ = links[at].get_or_insert(link.clone()))
        });
        let rows = repair.changes().take(MOST_ROWS).map(|(change, action)| {
            let step = (change != Change::Dropped).then(|| steps.next()).flatten();
            let link = step.and_then(|at: usize| links[at].as_ref());
            let reason = link.map(|link| match link.consumer() {
                Some(next) => format!("gives {} to step {}", link.condition(), next + 1),
                None => format!("gives the goal {}", link.condition()),
            });
            json!({ "change": change.to_string(), "text": action.to_string(), "number": step.map(|at| at + 1), "reason": reason })
        });
        json!({
            "rows": Vec::from_iter(rows),
            "unlisted": repair.changes().count().saturating_sub(MOST_ROWS),
            "kept": repair.kept().count(),
            "dropped": repair.dropped().count() + self.old.dropped(),
            "added": repair.added().count(),
            "cost": plan.cost(),
            "notes": Vec::from_iter(self.old.notes().take(MOST_ROWS).map(located)),
        })
    }
}
