//! The insertion heuristic says what it costs to support a condition at each place in a ground plan.
//!
//! It is h_add (Bonet and Geffner 2001), stretched over the plan: what the plan already makes true is
//! free, and a new step pays for itself, its conditions, and the links that it cuts. Its graph grows
//! backward from the open condition, only as far as the cheapest supports lead.

mod estimate;
mod graph;
mod lanes;
mod mutex_groups;
mod rows;
mod support;
mod tabu;

pub(crate) use graph::Graph as InsertionCosts;
pub(crate) use support::Choice;
