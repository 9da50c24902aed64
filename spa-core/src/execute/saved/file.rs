//! The parts of a saved executor, and what makes one damaged under any domain.
//!
//! These types are the format, so none of them is shared with the executor's own state.

use crate::library::saved::formula::FormulaRecord;
use std::collections::{BTreeSet, HashSet};

use serde::{Deserialize, Serialize};

use crate::library::saved::comparison::{ComparisonRecord, Value, ValueRecord, from_value};
use crate::library::saved::envelope::OtherFields;
use crate::library::saved::{ObjectRecord, StepRecord, beyond};

pub(super) const FORMAT: &str = "spa-executor";

/// The largest count that every reader of JSON keeps exact. No run gets from here to an overflow.
const LARGEST_COUNT: u64 = (1 << 53) - 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct File {
    pub format: String,
    pub version: u64,
    pub options: OptionsRecord,
    pub last_id: u64,
    pub searches: u64,
    pub objects: Vec<ObjectRecord>,
    pub levels: Vec<LevelRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pursued: Option<TargetRecord>,
    pub running: Vec<RunningRecord>,
    pub bars: Vec<StepRecord>,
    #[serde(flatten)]
    pub other: OtherFields,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct OptionsRecord {
    pub senses_effects: bool,
    pub reconsiders: bool,
    pub interrupts: bool,
    pub acts_while_planning: bool,
    pub max_tries: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged, expecting = "a goal is no fact, comparison or formula")]
pub(super) enum GoalRecord {
    Fact {
        predicate: String,
        args: Vec<u32>,
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        not: bool,
    },
    Comparison(ComparisonRecord),
    Formula(FormulaRecord),
}

impl GoalRecord {
    fn flaw(&self) -> Option<String> {
        match self {
            Self::Fact { .. } => None,
            Self::Comparison(it) => it.flaw(),
            Self::Formula(it) => it.flaw(),
        }
    }

    fn arguments(&self) -> Vec<&Vec<u32>> {
        match self {
            Self::Fact { args, .. } => vec![args],
            Self::Comparison(it) => it.arguments().collect(),
            Self::Formula(it) => vec![&it.objects],
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct LevelRecord {
    pub priority: i32,
    pub goals: Vec<GoalRecord>,
    pub steps: Vec<WaitingRecord>,
    pub planned_for: Vec<GoalRecord>,
    /// With the mark `no_plan`, the goals that had none, unless they have moved since.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub no_plan_for: Option<Vec<GoalRecord>>,
    pub failures: Vec<FailureRecord>,
    pub avoided: Vec<StepRecord>,
    /// Text, so that a reader can pass over one that a later release has added.
    pub marks: BTreeSet<String>,
}

pub(super) mod marks {
    pub const NO_PLAN: &str = "no_plan";
    pub const REPLAN: &str = "replan";
    pub const STRAYED: &str = "strayed";
    pub const OUTRUN: &str = "outrun";
    pub const MAY_IMPROVE: &str = "may_improve";
    pub const MAY_INTERRUPT: &str = "may_interrupt";
    pub const COSTS_CHANGED: &str = "costs_changed";
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct TargetRecord {
    pub priority: i32,
    pub goals: Vec<GoalRecord>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct WaitingRecord {
    pub id: u64,
    #[serde(flatten)]
    pub step: StepRecord,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct FailureRecord {
    #[serde(flatten)]
    pub step: StepRecord,
    pub count: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct RunningRecord {
    pub id: u64,
    #[serde(flatten)]
    pub step: StepRecord,
    pub priority: i32,
    pub doomed: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lost: Option<LossRecord>,
    /// The numbers of whose change sensors have shown a part, each with the part that is to come.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rest: Vec<ValueRecord>,
    /// For a step with formulas or conditional effects, the facts that decided those and have changed since.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumes: Vec<GoalRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub progress: Option<ProgressRecord>,
}

/// Of a durative step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct ProgressRecord {
    pub duration: Value,
    pub time_left: Value,
    /// The facts that its start has changed, and what that has added to each number.
    pub facts: Vec<GoalRecord>,
    pub shifts: Vec<ValueRecord>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct LossRecord {
    pub args: Vec<u32>,
    pub after: u64,
}

impl File {
    pub fn flaw(&self) -> Option<String> {
        if self.last_id.max(self.searches) > LARGEST_COUNT {
            return Some(format!("a count is above {LARGEST_COUNT}"));
        }
        let waiting = self.levels.iter().flat_map(|level| &level.steps);
        let mut ids = waiting.map(|step| step.id).chain(self.running.iter().map(|step| step.id));
        let mut seen = BTreeSet::new();
        if let Some(id) = ids.find(|&id| !(1..=self.last_id).contains(&id) || !seen.insert(id)) {
            return Some(format!("the step id {id} is repeated, or was never given out"));
        }
        if !self.levels.is_sorted_by(|higher, lower| higher.priority > lower.priority) {
            return Some("the levels are not in falling order of priority".into());
        }
        let (mut goals, mut seen) = (self.levels.iter().flat_map(|it| &it.goals), HashSet::new());
        match goals.find(|&it| !seen.insert(it)) {
            Some(GoalRecord::Fact { predicate, .. }) => {
                return Some(format!("a goal of `{}` is repeated", predicate.escape_debug()));
            }
            Some(_) => return Some("a comparison or formula is repeated".into()),
            None => {}
        }
        beyond(self.arguments().flatten().copied(), self.objects.len(), "object")
            .or_else(|| self.running.iter().find_map(RunningRecord::flaw))
            .or_else(|| self.goals().find_map(GoalRecord::flaw))
    }

    pub fn needs_second_version(&self) -> bool {
        self.goals().any(|goal| !matches!(goal, GoalRecord::Fact { .. }))
            || self
                .running
                .iter()
                .any(|it| !(it.rest.is_empty() && it.assumes.is_empty() && it.progress.is_none()))
    }

    fn goals(&self) -> impl Iterator<Item = &GoalRecord> {
        let goals = self.levels.iter().flat_map(|level| {
            level.goals.iter().chain(&level.planned_for).chain(level.no_plan_for.iter().flatten())
        });
        goals
            .chain(self.pursued.iter().flat_map(|it| &it.goals))
            .chain(self.running.iter().flat_map(|it| &it.assumes))
            .chain(self.running.iter().flat_map(|it| &it.progress).flat_map(|it| &it.facts))
    }

    /// The arguments of every step and goal.
    fn arguments(&self) -> impl Iterator<Item = &Vec<u32>> {
        let steps = self.levels.iter().flat_map(|level| {
            let failed = level.failures.iter().map(|it| &it.step).chain(&level.avoided);
            level.steps.iter().map(|it| &it.step).chain(failed)
        });
        let steps = steps.chain(self.running.iter().map(|it| &it.step)).chain(&self.bars);
        let shifts = self.running.iter().flat_map(|it| &it.progress).flat_map(|it| &it.shifts);
        let numbers =
            self.running.iter().flat_map(|it| &it.rest).chain(shifts).map(|it| &it.number.args);
        steps
            .map(|step| &step.args)
            .chain(self.goals().flat_map(GoalRecord::arguments))
            .chain(numbers)
    }
}

impl RunningRecord {
    fn flaw(&self) -> Option<String> {
        if self
            .progress
            .iter()
            .any(|it| !(0.0..=from_value(&it.duration)).contains(&from_value(&it.time_left)))
        {
            return Some(format!(
                "the time that step {} has left is not within its duration",
                self.id
            ));
        }
        match &self.lost.as_ref()?.args[..] {
            [] => Some(format!("step {} is said to have lost objects, but names none", self.id)),
            lost => beyond(lost.iter().copied(), self.step.args.len(), "argument"),
        }
    }
}
