//! What an agent is up to, as text: in a component, and in the log.

use std::collections::BTreeMap;
use std::fmt;

use bevy_ecs::prelude::*;
use spa::Domain;
use spa::execute::Status;

use crate::agent::Agent;

/// Put this beside an [`Agent`], and the plugin keeps it up to date. It prints, and with the `reflect`
/// feature it shows in inspectors.
#[derive(Component, Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[non_exhaustive]
pub struct Inspection {
    /// The entity's agents, by the Rust path of their domain.
    pub agents: BTreeMap<String, Snapshot>,
}

/// One agent in an [`Inspection`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub struct Snapshot {
    /// Its [`Status`].
    pub status: String,
    /// The goals of every priority.
    pub goals: Vec<String>,
    /// The steps that have started.
    pub running: Vec<String>,
    /// The steps that are waiting.
    pub plan: Vec<String>,
    /// The lines of its latest [`Difference`](spa::explain::Difference).
    pub last_repair: Vec<String>,
}

fn texts(items: impl IntoIterator<Item: ToString>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

impl Snapshot {
    fn of<D: Domain>(agent: &mut Agent<D>) -> Self {
        let repair = agent.last_repair().map(ToString::to_string).unwrap_or_default();
        Self {
            status: agent.status.to_string(),
            goals: texts(agent.problem().goals()),
            running: texts(agent.running()),
            plan: agent.plan().map_or_else(Vec::new, |plan| texts(plan.actions())),
            last_repair: texts(repair.lines()),
        }
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.status)?;
        for (name, items) in
            [("goals", &self.goals), ("running", &self.running), ("plan", &self.plan)]
        {
            if !items.is_empty() {
                write!(f, "\n{name}: {}", items.join(", "))?;
            }
        }
        if !self.last_repair.is_empty() {
            write!(f, "\nlast repair: {}", self.last_repair.join("\n  "))?;
        }
        Ok(())
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let agents = self.agents.iter().map(|(domain, agent)| format!("{domain}: {agent}"));
        f.write_str(&Vec::from_iter(agents).join("\n"))
    }
}

pub(crate) fn inspect<D: Domain>(mut inspected: Query<(Option<&mut Agent<D>>, &mut Inspection)>) {
    let domain = std::any::type_name::<D>();
    for (agent, mut inspection) in &mut inspected {
        let snapshot = agent.map(|mut agent| Snapshot::of(agent.bypass_change_detection()));
        if inspection.agents.get(domain) != snapshot.as_ref() {
            inspection.agents.remove(domain);
            inspection.agents.extend(snapshot.map(|it| (domain.into(), it)));
        }
    }
}

/// Takes in and logs a new status, repair or plan, and says whether there was one.
pub(crate) fn log_changes<D: Domain>(entity: Entity, agent: &mut Agent<D>) -> bool {
    let status = agent.executor.status();
    let is_new_status = status != agent.status;
    let is_new_plan = status == Status::Acting
        && (agent.status == Status::Planning || agent.searches() != agent.logged_searches);
    let is_new_repair = agent.new_repair.is_some();
    (agent.status, agent.logged_searches) = (status, agent.searches());
    if let Some(repair) = agent.new_repair.take() {
        tracing::debug!(agent = %entity, %repair, "plan repaired");
        agent.last_repair = Some(repair);
    }
    if is_new_plan && tracing::enabled!(tracing::Level::DEBUG) {
        let Snapshot { goals, running, plan, .. } = Snapshot::of(agent);
        let (goals, plan) = (goals.join(", "), [running, plan].concat().join(", "));
        tracing::debug!(agent = %entity, %goals, %plan, "new plan");
    }
    match &agent.status {
        Status::NoPlan(error) if is_new_status => {
            tracing::info!(agent = %entity, %error, "no plan")
        }
        status if is_new_status => tracing::debug!(agent = %entity, %status, "new status"),
        _ => {}
    }
    is_new_status || is_new_plan || is_new_repair
}
