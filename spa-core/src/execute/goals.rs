//! Goals by priority.
//!
//! The goals of one priority form a level, and are pursued together. The target of a level is its
//! goals and those of every higher level that is met: were they left out, two levels that exclude
//! each other would undo each other's work for ever.

use super::claims::all_hold;
use super::doubt::Doubt;
use super::failures::Failures;
use super::improvement::{Grounds, Improvement};
use super::repair::Repair;
use super::step::Planned;
use crate::Error;
use crate::collections::sort;
use crate::model::{Condition, Instance, PredicateId};

#[derive(Debug, Default)]
pub(super) struct Level {
    pub priority: i32,
    /// A goal is in one level only. A level that has lost its last goal stays until the next update,
    /// since a host moves a goal by removing one and adding another.
    pub goals: Vec<Condition>,
    /// A plan that is broken or interrupted, from which the next repair starts.
    pub shelved: Vec<Planned>,
    /// The goals that its plan was made for. If one is withdrawn, the plan may have a detour.
    pub aim: Vec<Condition>,
    /// Whether the shelved steps are to be compared with the next plan, but not used for it.
    pub afresh: bool,
    /// It pauses while another level has its turn.
    pub repair: Option<Box<Repair>>,
    /// The agent acted on the old plan during the last repair, and the new one goes another way. It
    /// waits for the next repair, or it could outrun every one.
    pub has_strayed: bool,
    /// A plan has come too late for the world that it was made for, so repairs try an extension first.
    pub is_outrun: bool,
    pub verdict: Option<Verdict>,
    pub failures: Failures,
    pub grounds: Grounds,
    pub improvement: Option<Box<Improvement>>,
    last_withdrawn: Option<PredicateId>,
    /// Whether it was made since the last update.
    is_new: bool,
}

impl Level {
    /// The problem of reaching `target` from `world`, without the steps that keep failing.
    pub fn problem(&self, target: &Target, world: &Instance) -> Instance {
        let mut problem = target.problem(world);
        for call in &self.failures.avoided {
            problem.set_barred(call, true);
        }
        problem
    }

    /// Lets go of all that was done towards goals that are now met.
    fn rest(&mut self) {
        self.shelved.clear();
        self.aim.clear();
        (self.repair, self.improvement, self.is_outrun) = (None, None, false);
    }
}

/// What one plan is to achieve.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Target {
    pub priority: i32,
    /// Sorted.
    pub goals: Vec<Condition>,
}

impl Target {
    fn new(level: &Level, kept: &[Condition]) -> Self {
        let mut goals = [kept, &level.goals].concat();
        sort(&mut goals);
        Self { priority: level.priority, goals }
    }

    pub fn includes(&self, goals: &[Condition]) -> bool {
        goals.iter().all(|goal| self.goals.binary_search(goal).is_ok())
    }

    /// Whether it differs from `goals`, which are sorted, in their objects alone.
    fn is_moved_from(&self, goals: &[Condition]) -> bool {
        self.goals != goals
            && self.goals.iter().map(Condition::kind).eq(goals.iter().map(Condition::kind))
    }

    /// The problem of reaching the target from `world`.
    pub fn problem(&self, world: &Instance) -> Instance {
        let mut problem = world.clone();
        if !world.goals().eq(self.goals.iter().cloned()) {
            problem.clear_goals();
            for goal in &self.goals {
                problem.set_goal(goal, true);
            }
        }
        problem
    }
}

/// The memory of a search that found no plan. The agent's own steps cannot overturn it, since they
/// lead only to states that the search could reach.
#[derive(Debug)]
pub(super) struct Verdict {
    /// `None` if the goals have moved since: it then stands, in doubt, for whatever they are now.
    pub goals: Option<Vec<Condition>>,
    pub error: Error,
    /// A doubted level is passed over all the same until a new search says otherwise, or a stream
    /// of changes would keep the agent from its other goals.
    pub doubt: Doubt,
    /// The number of the search, so that doubted verdicts take turns.
    pub search: u64,
}

impl Verdict {
    pub fn is_doubted(&self) -> bool {
        self.goals.is_none() || self.doubt.is_raised()
    }

    fn applies_to(&self, target: &Target, world: &Instance) -> bool {
        let goals = self.goals.as_ref().unwrap_or(&target.goals);
        target.includes(goals) && !all_hold(world, goals)
    }
}

/// What to work on.
#[derive(Debug, Default)]
pub(super) struct Choice {
    /// The most important level that is not met and has no verdict against it.
    pub wanted: Option<Target>,
    /// The more important levels that have one, from the top.
    pub passed_over: Vec<Target>,
}

/// The levels, from the most important down.
#[derive(Debug, Default)]
pub(super) struct Levels(pub Vec<Level>);

impl Levels {
    pub fn get(&self, priority: i32) -> Option<&Level> {
        self.0.iter().find(|level| level.priority == priority)
    }

    pub fn get_mut(&mut self, priority: i32) -> Option<&mut Level> {
        self.0.iter_mut().find(|level| level.priority == priority)
    }

    /// The level of a priority, which is made if there is none.
    pub fn entry(&mut self, priority: i32) -> &mut Level {
        let at = self.0.partition_point(|level| level.priority > priority);
        if self.0.get(at).is_none_or(|level| level.priority != priority) {
            self.0.insert(at, Level { priority, is_new: true, ..Level::default() });
        }
        &mut self.0[at]
    }

    pub fn with_goals(&self) -> impl Iterator<Item = &Level> {
        self.0.iter().filter(|level| !level.goals.is_empty())
    }

    /// What a plan for one level has to achieve, going by the higher levels that are met in `world`.
    pub fn target(&self, priority: i32, world: &Instance) -> Option<Target> {
        let level = self.with_goals().find(|level| level.priority == priority)?;
        let met = self.0.iter().filter(|it| it.priority > priority && all_hold(world, &it.goals));
        Some(Target::new(level, &Vec::from_iter(met.flat_map(|it| &it.goals).cloned())))
    }

    pub fn priority_of(&self, goal: &Condition) -> Option<i32> {
        self.0.iter().find(|level| level.goals.contains(goal)).map(|level| level.priority)
    }

    pub fn retain_goals(&mut self, mut keep: impl FnMut(&mut Condition) -> bool) {
        for level in &mut self.0 {
            if let Some(goal) = level.goals.extract_if(.., |goal| !keep(goal)).last() {
                level.last_withdrawn = Some(goal.kind().0);
            }
        }
    }

    /// The priorities of a level that has lost its last goal, and of a new one that has a goal like it.
    pub fn moved_goal(&self) -> Option<(i32, i32)> {
        self.0.iter().filter(|level| level.goals.is_empty()).find_map(|old| {
            let is_like = |goal: &Condition| Some(goal.kind().0) == old.last_withdrawn;
            let mut new = self.0.iter().filter(|level| level.is_new && level.shelved.is_empty());
            Some((old.priority, new.find(|level| level.goals.iter().any(is_like))?.priority))
        })
    }

    /// Hands all that was done for a level that has no goal left to another.
    pub fn merge(&mut self, from: i32, into: i32) {
        let Some(at) = self.0.iter().position(|level| level.priority == from) else { return };
        let (old, level) = (self.0.remove(at), self.entry(into));
        level.shelved.extend(old.shelved);
        level.aim.extend(old.aim);
        level.afresh |= old.afresh;
        level.is_outrun |= old.is_outrun;
        level.repair = level.repair.take().or(old.repair);
        level.verdict = level.verdict.take().or(old.verdict);
        level.improvement = level.improvement.take().or(old.improvement);
        level.failures.counts.extend(old.failures.counts);
        level.failures.avoided.extend(old.failures.avoided);
        if std::mem::replace(&mut level.is_new, false) {
            (level.grounds, level.has_strayed) = (old.grounds, old.has_strayed);
            level.is_new = old.is_new;
        }
    }

    /// Drops the levels whose goals were withdrawn and not replaced.
    pub fn drop_empty(&mut self) {
        self.0.retain(|level| !level.goals.is_empty());
        self.0.iter_mut().for_each(|level| level.is_new = false);
    }

    pub fn doubts(&mut self) -> impl Iterator<Item = &mut Doubt> {
        self.0.iter_mut().flat_map(|Level { verdict, repair, .. }| {
            let searches = repair.iter_mut().flat_map(|repair| repair.doubts());
            searches.chain(verdict.iter_mut().map(|verdict| &mut verdict.doubt))
        })
    }

    /// `promised` is the target of a plan that holds and has steps left. That plan may undo a higher
    /// level for a while, or meet its own before the end, and neither is a reason to leave it.
    pub fn choose(&mut self, world: &Instance, promised: Option<&Target>) -> Choice {
        let (mut kept, mut choice) = (Vec::new(), Choice::default());
        let lowest = self.with_goals().last().map(|level| level.priority);
        for level in self.0.iter_mut().filter(|level| !level.goals.is_empty()) {
            let target = Target::new(level, &kept);
            // A goal that moves about out of reach must not hold up the lower levels at each move.
            if let Some(verdict) = level.verdict.as_mut().filter(|_| Some(level.priority) != lowest)
            {
                verdict.goals.take_if(|goals| target.is_moved_from(goals));
            }
            level.verdict.take_if(|verdict| !verdict.applies_to(&target, world));
            let is_met = match promised {
                Some(promised) if promised.priority == level.priority => false,
                Some(promised) if promised.includes(&level.goals) => true,
                _ => all_hold(world, &level.goals),
            };
            if level.verdict.is_some() {
                choice.passed_over.push(target);
            } else if is_met {
                level.rest();
                kept = target.goals;
            } else {
                choice.wanted = Some(target);
                break;
            }
        }
        choice
    }
}
