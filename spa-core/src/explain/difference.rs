//! A difference lines up an old list of actions with a new plan.

use std::collections::HashMap;
use std::fmt;

use crate::collections::sort_by_key;
use crate::model::{Call, Instance};
use crate::{Domain, Plan};

/// What became of a step in a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Change {
    /// It is in both plans, though perhaps in another place.
    Kept,
    /// It is in the old plan only.
    Dropped,
    /// It is in the new plan only.
    Added,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Kept => "kept",
            Self::Dropped => "dropped",
            Self::Added => "added",
        })
    }
}

/// One line of a difference, with the step's position in each plan that has it.
#[derive(Clone, Debug)]
pub(super) struct Row<A> {
    pub action: A,
    pub old: Option<usize>,
    pub new: Option<usize>,
}

type Staged<'a, A> = (&'a Row<A>, Option<Call>);

impl<A> Row<A> {
    pub fn change(&self) -> Change {
        match (self.old, self.new) {
            (Some(_), Some(_)) => Change::Kept,
            (Some(_), None) => Change::Dropped,
            (None, _) => Change::Added,
        }
    }
}

/// What a repair kept, dropped and added.
///
/// Steps are the same if their actions and objects are, and an action that occurs twice counts
/// twice. It prints like a patch: the counts, then each step behind `-`, `+` or a space.
///
/// ```
/// # use spa_core as spa;
/// use spa::explain::Difference;
///
/// fn report<D: spa::Domain>(old: &spa::Plan<D>, new: &spa::Plan<D>) -> std::io::Result<()> {
///     let repair = Difference::between(old, new);
///     for action in repair.dropped() {
///         println!("no longer needed: {action}");
///     }
///     std::fs::write("repair.dot", repair.picture().dot())
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Difference<D: Domain> {
    pub(super) rows: Vec<Row<D::Action>>,
    pub(super) plan: Plan<D>,
    /// If the old steps came as a plan.
    pub(super) old: Option<Plan<D>>,
}

impl<D: Domain> Difference<D> {
    /// Compares two plans, in time linear in their lengths.
    pub fn between(old: &Plan<D>, new: &Plan<D>) -> Self {
        Self { old: Some(old.clone()), ..Self::from_actions(old.actions(), new) }
    }

    /// Compares any list of actions with a plan.
    pub fn from_actions(old: impl IntoIterator<Item = D::Action>, new: &Plan<D>) -> Self {
        let old: Vec<D::Action> = old.into_iter().collect();
        let mut unmatched: HashMap<&D::Action, Vec<usize>> = HashMap::new();
        for (step, action) in old.iter().enumerate() {
            unmatched.entry(action).or_default().push(step);
        }
        // Matching runs from the end, since it is the early steps of an old plan that have run.
        let mut is_kept = vec![false; old.len()];
        let mut steps = Vec::new();
        for (step, action) in new.actions().enumerate().rev() {
            let twin = unmatched.get_mut(&action).and_then(Vec::pop);
            twin.inspect(|&twin| is_kept[twin] = true);
            steps.push(Row { action, old: twin, new: Some(step) });
        }
        let dropped = old.into_iter().enumerate().filter(|&(step, _)| !is_kept[step]);
        let dropped = dropped.map(|(step, action)| Row { action, old: Some(step), new: None });
        Self { rows: interleave(steps.into_iter().rev(), dropped), plan: new.clone(), old: None }
    }

    /// Every step of either plan: the new plan in order, with dropped steps about where they stood.
    pub fn changes(&self) -> impl Iterator<Item = (Change, &D::Action)> {
        self.rows.iter().map(|row| (row.change(), &row.action))
    }

    fn with(&self, wanted: Change) -> impl Iterator<Item = &D::Action> {
        self.changes().filter(move |&(change, _)| change == wanted).map(|(_, action)| action)
    }

    /// The steps that are in both plans.
    pub fn kept(&self) -> impl Iterator<Item = &D::Action> {
        self.with(Change::Kept)
    }

    /// The steps that are in the old plan only.
    pub fn dropped(&self) -> impl Iterator<Item = &D::Action> {
        self.with(Change::Dropped)
    }

    /// The steps that are in the new plan only.
    pub fn added(&self) -> impl Iterator<Item = &D::Action> {
        self.with(Change::Added)
    }

    /// The number of steps dropped plus the number added.
    pub fn distance(&self) -> usize {
        self.rows.len() - self.kept().count()
    }

    /// The old steps in order. They may name objects that are gone, so they get a problem of their own.
    /// Past the limit on objects, a step has no call in that.
    pub(super) fn old_steps(&self) -> (Instance, Vec<Staged<'_, D::Action>>) {
        let mut rows: Vec<_> = self.rows.iter().filter(|row| row.old.is_some()).collect();
        sort_by_key(&mut rows, |row| row.old);
        let mut stage = self.plan.instance().clone();
        for object in rows.iter().flat_map(|row| D::__unpack(&row.action).args) {
            stage.add_object(object).ok();
        }
        let rows =
            rows.into_iter().map(|row| (row, stage.to_call::<D>(&row.action).ok())).collect();
        (stage, rows)
    }

    /// The new plan.
    pub fn plan(&self) -> &Plan<D> {
        &self.plan
    }
}

/// Puts each dropped step after the kept step that came before it, ahead of what replaces it.
fn interleave<A>(
    steps: impl Iterator<Item = Row<A>>,
    dropped: impl Iterator<Item = Row<A>>,
) -> Vec<Row<A>> {
    let (mut rows, mut dropped, mut added) = (Vec::new(), dropped.peekable(), Vec::new());
    for step in steps {
        if step.old.is_none() {
            added.push(step);
            continue;
        }
        rows.extend(std::iter::from_fn(|| dropped.next_if(|row| row.old < step.old)));
        rows.append(&mut added);
        rows.push(step);
    }
    rows.extend(dropped.chain(added));
    rows
}

impl<D: Domain> fmt::Display for Difference<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [kept, dropped, added] =
            [Change::Kept, Change::Dropped, Change::Added].map(|change| self.with(change).count());
        write!(f, "kept {kept}, dropped {dropped}, added {added}")?;
        for (change, action) in self.changes() {
            let mark = match change {
                Change::Kept => ' ',
                Change::Dropped => '-',
                Change::Added => '+',
            };
            write!(f, "\n{mark} {action}")?;
        }
        Ok(())
    }
}
