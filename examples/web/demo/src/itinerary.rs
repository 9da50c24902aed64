//! A villager's plan as the player reads it: what its last change kept, dropped and added, and why.

use serde::Serialize;
use spa::explain::{Change, Difference};
use spa::{Plan, Problem};

use crate::map::soup::{self, Action};
use crate::map::{self, number};

const WALL: &str = "a wall is in the way";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Waiting,
    Running,
    Done,
}

struct Row {
    action: Action,
    /// `None` in a plan that has not been changed.
    change: Option<Change>,
    reason: String,
    stage: Stage,
}

#[derive(Default)]
pub struct Itinerary(Vec<Row>);

/// One step, or several steps of a walk that have the same fate and reason.
#[derive(Serialize)]
pub struct Leg {
    text: String,
    reason: String,
    change: String,
    /// The tiles that it leads over, or the one where it is done.
    tiles: Vec<u32>,
    steps: usize,
    /// How many of its steps have ended.
    done: usize,
    running: bool,
}

impl Itinerary {
    fn is_waiting(row: &Row) -> bool {
        row.stage == Stage::Waiting && row.change != Some(Change::Dropped)
    }

    pub fn waiting(&self) -> Vec<Action> {
        self.0.iter().filter(|row| Self::is_waiting(row)).map(|row| row.action.clone()).collect()
    }

    /// Takes in the executor's waiting steps, if they are not the ones that are listed.
    pub fn follow(&mut self, plan: &Plan<soup::Domain>) {
        let (old, is_first) = (self.waiting(), self.0.is_empty());
        if plan.actions().eq(old.iter().cloned()) {
            return;
        }
        self.0.retain(|row| row.stage == Stage::Running);
        self.0
            .iter_mut()
            .for_each(|row| (row.change, row.reason) = (None, "already under way".into()));
        let mut steps = 0..;
        for (change, action) in Difference::from_actions(old, plan).changes() {
            let reason = match change {
                Change::Dropped => obstacle(action, plan.problem()),
                _ => steps.next().and_then(|step| purpose(step, plan)).unwrap_or_default(),
            };
            let change = (!is_first).then_some(change);
            self.0.push(Row { action: action.clone(), change, reason, stage: Stage::Waiting });
        }
    }

    /// Drops the waiting steps, since there is no plan.
    pub fn abandon(&mut self, world: &Problem<soup::Domain>) {
        if self.0.iter().any(Self::is_waiting) {
            self.0.retain(Self::is_waiting);
            for row in &mut self.0 {
                (row.change, row.reason) = (Some(Change::Dropped), obstacle(&row.action, world));
            }
        }
    }

    pub fn start(&mut self, action: &Action) {
        let row = self.0.iter_mut().find(|row| Self::is_waiting(row) && row.action == *action);
        row.into_iter().for_each(|row| row.stage = Stage::Running);
    }

    pub fn finish(&mut self) {
        self.end(Stage::Done);
    }

    /// The running step has been stopped, so the next plan may keep it or drop it.
    pub fn take_back(&mut self) {
        self.end(Stage::Waiting);
    }

    fn end(&mut self, stage: Stage) {
        self.0
            .iter_mut()
            .filter(|row| row.stage == Stage::Running)
            .for_each(|row| row.stage = stage);
    }

    pub fn legs(&self) -> Vec<Leg> {
        let goes_on = |a: &Row, b: &Row| match (&a.action, &b.action) {
            (Action::Walk { to, .. }, Action::Walk { from, .. }) => {
                to == from
                    && a.change == b.change
                    && (a.reason == b.reason || a.change == Some(Change::Dropped))
            }
            _ => false,
        };
        self.0.chunk_by(goes_on).map(Leg::new).collect()
    }
}

impl Leg {
    fn new(rows: &[Row]) -> Self {
        let (first, steps) = (&rows[0], rows.len());
        let mut tiles = Vec::from_iter(rows.iter().map(|row| place(&row.action)));
        let end = map::name(tiles[steps - 1]);
        let text = match &first.action {
            Action::Walk { from, .. } => {
                tiles.insert(0, number(from));
                let unit = if steps == 1 { "step" } else { "steps" };
                format!("Walk {steps} {unit}, {} to {end}", map::name(tiles[0]))
            }
            Action::Pick { .. } => format!("Pick berries at {end}"),
            Action::Draw { .. } => format!("Draw water at {end}"),
            Action::Cook { .. } => "Cook soup at home".into(),
        };
        let reason = rows.iter().find(|row| row.reason == WALL).unwrap_or(first).reason.clone();
        let count = |stage| rows.iter().filter(|row| row.stage == stage).count();
        let change = first.change.map_or("planned".into(), |change| change.to_string());
        let (done, running) = (count(Stage::Done), count(Stage::Running) > 0);
        Self { text, reason, change, tiles, steps, done, running }
    }
}

fn place(action: &Action) -> u32 {
    let (Action::Walk { to: tile, .. }
    | Action::Pick { tile }
    | Action::Draw { tile }
    | Action::Cook { tile }) = action;
    number(tile)
}

/// The first step other than a walk that a step's causal links lead to.
fn purpose(step: usize, plan: &Plan<soup::Domain>) -> Option<String> {
    let why = plan.why(step)?;
    let mut served = why.links().iter().filter_map(|link| plan.action(link.consumer()?));
    let is_walk = |action: &Action| matches!(action, Action::Walk { .. });
    Some(match served.find(|action| !is_walk(action)) {
        Some(Action::Pick { tile }) => {
            format!("to reach the berries at {}", map::name(number(&tile)))
        }
        Some(Action::Draw { tile }) => format!("to reach the well at {}", map::name(number(&tile))),
        Some(_) if is_walk(&plan.action(step)?) => "to get home and cook".into(),
        Some(_) => "for the soup".into(),
        None => "to be fed, which is the goal".into(),
    })
}

/// Why a step has been dropped.
fn obstacle(action: &Action, world: &Problem<soup::Domain>) -> String {
    match action {
        Action::Walk { to, .. } if !world.holds(&soup::open(to)) => WALL,
        Action::Walk { .. } => "no longer on the way",
        Action::Pick { tile } if !world.holds(&soup::ripe(tile)) => "the berries are gone",
        Action::Pick { .. } | Action::Draw { .. } => "out of the way now",
        Action::Cook { .. } => "cannot be done now",
    }
    .into()
}
