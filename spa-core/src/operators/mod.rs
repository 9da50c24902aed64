//! Operators are actions with objects for their parameters. A step is an operator in a plan.

mod achievers;
mod circuit;
mod extension;
mod facts;
mod grounder;
mod interner;
mod join;
mod numeric;
mod relevance;
mod store;

pub(crate) use achievers::{Achievers, Scope};
pub(crate) use circuit::{Connective, GateId, Node};
pub(crate) use extension::{Extension, Extensions};
pub(crate) use facts::{Facts, Lit};
pub(crate) use grounder::{Cache, Extent, Reach, Successors, World};
pub(crate) use interner::Interner;
pub(crate) use join::{Binder, Bindings, Join, Stage, filled, is_anchor, is_listed, unify};
pub(crate) use numeric::{Arithmetic, ComparisonId, Numbers, Update, Variable, apply};
pub(crate) use relevance::{Change, Relevance};
pub(crate) use store::{Detail, OpId, Operator, Operators};
