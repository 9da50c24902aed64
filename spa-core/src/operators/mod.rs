//! Operators are actions with objects for their parameters. A step is an operator in a plan.

mod achievers;
mod facts;
mod grounder;
mod interner;
mod join;
mod store;

pub(crate) use achievers::{Achievers, Scope};
pub(crate) use facts::{Facts, Lit};
pub(crate) use grounder::{Reach, World};
pub(crate) use interner::Interner;
pub(crate) use join::{Binder, Bindings, Join, Stage, unify};
pub(crate) use store::{Detail, OpId, Operator, Operators};
